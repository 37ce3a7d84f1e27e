using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace PluginSparse.Files;

/// <summary>How a table was saved: where its header is, what separates its cells, and which decimal mark it shows.</summary>
/// <param name="Offset">Where the header starts in the text.</param>
/// <param name="LinesAbove">The number of lines above the header.</param>
/// <param name="Separator">The separator of cells.</param>
/// <param name="Header">The names of the columns.</param>
internal sealed partial record CsvLayout(int Offset, int LinesAbove, char Separator, string[] Header)
{
    public const int MostTitleLines = 100;

    /// <summary>The first line that, under some separator, has the most of the wanted names.</summary>
    public static CsvLayout Find(string head, IReadOnlyList<string> names)
    {
        (CsvLayout best, int bestScore) = (new CsvLayout(0, 0, ',', []), -1);
        for (
            int line = 0, offset = 0;
            line <= MostTitleLines && offset < head.Length && bestScore < names.Count;
            line++
        )
        {
            int length = head.AsSpan(offset).IndexOfAny('\r', '\n') is int found and >= 0
                ? found
                : head.Length - offset;
            string text = head.Substring(offset, length);

            // A single column goes to the tab, which leaves commas free to be decimal marks.
            foreach (
                char separator in string.IsNullOrWhiteSpace(text)
                    ? []
                    : ",;|\t".Where(c => c == '\t' || text.Contains(c, StringComparison.Ordinal))
            )
            {
                var layout = new CsvLayout(offset, line, separator, Split(text, separator));
                int score = names.Count(name => layout.Columns(name, names).Length > 0);
                (best, bestScore) = score > bestScore ? (layout, score) : (best, bestScore);
            }

            offset += length + (head.AsSpan(offset + length) is ['\r', '\n', ..] ? 2 : 1);
        }

        return best;
    }

    public static SepReaderOptions Options(char separator) =>
        new(Sep.New(separator)) { HasHeader = false, DisableColCountCheck = true };

    /// <summary>A cell without the spaces and quotes round it.</summary>
    public static ReadOnlySpan<char> Bare(ReadOnlySpan<char> cell) =>
        cell.Trim() is ['"', .. var inner, '"'] ? inner.Trim() : cell.Trim();

    /// <summary>Whether a number such as 1,234 or 1.234 could have a thousands separator as well as a decimal mark.</summary>
    [GeneratedRegex(@"^[+-]?[1-9]\d{0,2}[.,]\d{3}$")]
    public static partial Regex Ambiguous { get; }

    [GeneratedRegex(@"^[+-]?[\d.,]*\d[.,]?([eEdD][+-]?\d+)?$")]
    private static partial Regex Numeric { get; }

    /// <summary>The columns with this name. Letter case counts only where it tells columns or wanted names apart.</summary>
    public int[] Columns(string name, IReadOnlyList<string> wanted)
    {
        int[] Matches(Func<string, bool> test) => [.. Enumerable.Range(0, Header.Length).Where(k => test(Header[k]))];
        string normal = name.Trim().Normalize();
        return Matches(cell => cell == normal || cell == "'" + normal) is { Length: > 0 } exact
            ? exact
            : Matches(cell =>
                !wanted.Contains(cell) && cell.TrimStart('\'').Equals(normal, StringComparison.OrdinalIgnoreCase)
            );
    }

    /// <summary>The decimal mark of the first number in these columns that leaves no doubt; null if there is none.</summary>
    public char? DecimalMark(string head, int[] columns)
    {
        using SepReader reader = Options(Separator).FromText(head[Offset..]);
        foreach (SepReader.Row row in reader)
        {
            foreach (int column in columns)
            {
                ReadOnlySpan<char> cell = column >= 0 && column < row.ColCount ? Bare(row[column].Span) : [];
                if (
                    cell.LastIndexOfAny('.', ',') is int last and >= 0
                    && cell.Count(cell[last]) == 1
                    && Numeric.IsMatch(cell)
                    && !Ambiguous.IsMatch(cell)
                )
                {
                    return cell[last];
                }
            }
        }

        return null;
    }

    private static string[] Split(string line, char separator)
    {
        using SepReader reader = Options(separator).FromText(line);
        string[] cells = new string[reader.MoveNext() ? reader.Current.ColCount : 0];
        for (int k = 0; k < cells.Length; k++)
        {
            string cell = Bare(reader.Current[k].Span).ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
            cells[k] = string.Concat(
                    cell.EnumerateRunes().Where(rune => rune.Value is not (0xFEFF or 0x200B or 0xFFFE))
                )
                .Trim()
                .Normalize();
        }

        return cells;
    }
}
