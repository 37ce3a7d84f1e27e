using System.Text.RegularExpressions;
using PluginSparse.Files;
using PluginSparse.Simulators.Reading;

namespace PluginSparse.Host.Simulators;

/// <summary>Lists what names a number in a file: words before it, a table's header or title, or a path in JSON.</summary>
internal sealed partial class LabelFinder : IJsonListener
{
    private const int MostLabels = 2000;
    private const int LongestLine = 1000;
    private const int WidestUntitledTable = 12;

    private readonly OrderedDictionary<ReadRule, string> _labels = [];
    private readonly JsonWalker _json;
    private string? _heading;

    private LabelFinder()
    {
        _json = new JsonWalker(this);
    }

    [GeneratedRegex(
        @"(?<label>\p{L}[\w()/.\[\]-]*( \p{L}[\w()/.\[\]-]*){0,3})(?<mark>['""]?\s*[=:]|\s)\s*[-+]?\.?[0-9]"
    )]
    private static partial Regex Labelled { get; }

    [GeneratedRegex(@"\p{L}[\p{L} ]*\p{L}")]
    private static partial Regex Title { get; }

    /// <summary>Each label by the rule that reads its number.</summary>
    public static OrderedDictionary<ReadRule, string> In(string path)
    {
        var finder = new LabelFinder();
        var lines = new LineSplitter(finder.Scan);
        using Stream stream = InputFile.Open(path);
        TextReader text = InputFile.Decode(stream);
        char[] piece = new char[1 << 14];
        for (int count = text.Read(piece); count > 0; count = text.Read(piece))
        {
            if (piece.AsSpan(0, count).Contains('\0'))
            {
                return [];
            }

            lines.Add(piece.AsSpan(0, count));
        }

        lines.End();
        return finder._labels;
    }

    public void OnValue(IReadOnlyList<JsonStep> path, string text, long line)
    {
        string? key = path.LastOrDefault(step => !step.IsIndex).Key;
        if (key is not null && NumberToken.StartsLikeNumber(text))
        {
            IEnumerable<JsonStep> toLast = path.Select(step => step.IsIndex ? step with { Key = "-1" } : step);
            Add(new ReadRule { Path = JsonWalker.Describe(toLast) }, key);
        }
    }

    public void OnEnd(bool isWhole, long line) { }

    private void Scan(TextLine line)
    {
        bool isJson = _json.IsInDocument || line.Text.TrimStart().StartsWith("{\"");
        _json.Scan(line);
        if (isJson || line.Text.Length > LongestLine || TableCells.IsRuler(line.Text))
        {
            return;
        }

        char delimiter = TableCells.DelimiterOf(line.Text, new NumberStyle());
        string[] cells = TableCells.OfRow(line.Text, delimiter);
        if (2 * cells.Count(cell => NumberToken.StartsLikeNumber(cell)) > cells.Length)
        {
            AddColumns(cells.Length, delimiter);
            _heading = null;
            return;
        }

        _heading = line.Text.ToString();
        foreach (Match match in Labelled.Matches(_heading))
        {
            AddPattern(_heading, match);
        }
    }

    private void AddPattern(string line, Match match)
    {
        string label = match.Groups["label"].Value;
        string mark = match.Groups["mark"].Value;
        string start = line.AsSpan(0, match.Index).IsWhiteSpace() ? @"^\s*" : @"\b";
        string words = Regex.Escape(label).Replace(@"\ ", " ", StringComparison.Ordinal);
        string quote = mark[0] is '\'' or '"' ? "." : "";
        string gap = string.IsNullOrWhiteSpace(mark) ? @"\s+" : $@"{quote}\s*{mark[^1]}\s*";
        Add(new ReadRule { Pattern = $@"{start}{words}{gap}([^\s,;]+)" }, label);
    }

    private void AddColumns(int width, char delimiter)
    {
        if (_heading is null)
        {
            return;
        }

        string[]? header = TableCells.OfHeader(_heading, delimiter).FirstOrDefault(names => names.Length == width);
        foreach (string name in header ?? [])
        {
            Add(new ReadRule { Column = name }, name);
        }

        string title = Title.Match(_heading).Value;
        for (
            int column = 1;
            header is null && title.Length > 0 && column <= Math.Min(width, WidestUntitledTable);
            column++
        )
        {
            Add(new ReadRule { After = title, Column = Invariant($"{column}") }, title);
        }
    }

    private void Add(ReadRule rule, string label)
    {
        if (_labels.Count < MostLabels && label.Length > 0)
        {
            _labels.TryAdd(rule, label);
        }
    }
}
