using System.Runtime.CompilerServices;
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

    // Spreadsheets let a heading wrap, such as a name above its unit. A quote that stays open longer is a stray one.
    private const int MostHeaderLines = 200;

    // This many rows below the header show what its columns hold.
    private const int SampledRows = 20;

    // A title may be the name of a column too.
    private bool MayBeTitle => Header.Count(cell => cell.Length > 0) < 2;

    /// <summary>The first row that, under some separator, has the most of the wanted names.</summary>
    public static CsvLayout Find(string head, IReadOnlyList<string> names, bool hasTabs)
    {
        var best = new CsvLayout(0, 0, ',', []);
        int bestScore = -1;
        int offset = 0;
        for (int line = 0; line <= MostTitleLines && offset < head.Length; line++)
        {
            string row = head[offset..RowEnd(head, offset)];
            foreach (char separator in Separators(row).Where(separator => separator == '\t' || !hasTabs))
            {
                var layout = new CsvLayout(offset, line, separator, Split(row, separator));
                int score = layout.Score(names);
                bool winsTie = best.MayBeTitle && !layout.MayBeTitle;
                if (score > bestScore || (score == bestScore && winsTie))
                {
                    best = layout;
                    bestScore = score;
                }
            }

            if (bestScore == names.Count && !best.MayBeTitle)
            {
                break;
            }

            offset = NextLine(head, LineEnd(head, offset));
        }

        return best;
    }

    public static SepReaderOptions Options(char separator) =>
        new(Sep.New(separator)) { HasHeader = false, DisableColCountCheck = true };

    /// <summary>A cell without the spaces and quotes round it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> Bare(ReadOnlySpan<char> cell)
    {
        bool isBareAlready = cell is [> '"' and <= '~', .., > '"' and <= '~'];
        return isBareAlready ? cell : Unwrapped(cell.Trim());

        static ReadOnlySpan<char> Unwrapped(ReadOnlySpan<char> trimmed) =>
            trimmed is ['"', .. var inner, '"'] ? inner.Trim() : trimmed;
    }

    /// <summary>A bare cell as a name or a label: on one line, without doubled quotes and invisible characters.</summary>
    public static string Cleaned(ReadOnlySpan<char> cell)
    {
        string text = LineBreak.Replace(cell.ToString().Replace("\"\"", "\"", StringComparison.Ordinal), " ");
        string visible = string.Concat(
            text.EnumerateRunes().Where(rune => rune.Value is not (0xFEFF or 0x200B or 0xFFFE))
        );
        return Accents.Composed(visible.Trim());
    }

    /// <summary>Whether a number such as 1,234 or 1.234 could have a thousands separator as well as a decimal mark.</summary>
    [GeneratedRegex(@"^[+-]?[1-9]\d{0,2}[.,]\d{3}$")]
    public static partial Regex Ambiguous { get; }

    [GeneratedRegex(@"^[+-]?[\d.,]*\d[.,]?([eEdD][+-]?\d+)?$")]
    public static partial Regex Numeric { get; }

    [GeneratedRegex(@"\s*[\r\n]\s*")]
    private static partial Regex LineBreak { get; }

    /// <summary>How many of the names head a column.</summary>
    public int Score(IReadOnlyList<string> names) => names.Count(name => Columns(name, names).Length > 0);

    /// <summary>The columns with this name. Letter case and units count only where they tell columns or names apart.</summary>
    public int[] Columns(string name, IReadOnlyList<string> wanted)
    {
        int[] Matches(Func<string, bool> test) => [.. Enumerable.Range(0, Header.Length).Where(k => test(Header[k]))];
        string normal = Accents.Composed(name.Trim());
        int[] exact = Matches(cell => cell == normal || cell == "'" + normal);
        if (exact.Length > 0)
        {
            return exact;
        }

        int[] inAnyCase = Matches(cell =>
            cell.TrimStart('\'').Equals(normal, StringComparison.OrdinalIgnoreCase) && !wanted.Contains(cell)
        );
        if (inAnyCase.Length > 0)
        {
            return inAnyCase;
        }

        // "T [K]" is T and not t, where both are wanted.
        bool IsClaimed(string cell, StringComparison comparison) =>
            wanted.Any(other => other != name && Headings.Means(cell, Accents.Composed(other), comparison));
        int[] Meaning(StringComparison comparison) =>
            Matches(cell => Headings.Means(cell, normal, comparison) && !IsClaimed(cell, comparison));
        int[] inSameCase = Meaning(StringComparison.Ordinal);
        return inSameCase.Length > 0 ? inSameCase : Meaning(StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>The cells of the first rows below the header that are not empty.</summary>
    public string[][] FirstRows(string head)
    {
        using SepReader reader = Options(Separator).FromText(head[Offset..]);
        reader.MoveNext();
        List<string[]> rows = [];
        while (rows.Count < SampledRows && reader.MoveNext())
        {
            string[] cells = CellsOf(reader.Current);
            if (cells.Any(cell => cell.Length > 0))
            {
                rows.Add(cells);
            }
        }

        return [.. rows];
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
                int last = cell.LastIndexOfAny('.', ',');
                bool hasOneMark = last >= 0 && cell.Count(cell[last]) == 1;
                if (hasOneMark && Numeric.IsMatch(cell) && !Ambiguous.IsMatch(cell))
                {
                    return cell[last];
                }
            }
        }

        return null;
    }

    private static int LineEnd(string head, int offset)
    {
        int length = head.AsSpan(offset).IndexOfAny('\r', '\n');
        return length < 0 ? head.Length : offset + length;
    }

    private static int NextLine(string head, int lineEnd) =>
        Math.Min(lineEnd + (head.AsSpan(lineEnd).StartsWith("\r\n") ? 2 : 1), head.Length);

    // A row goes on over the line breaks that are inside quotation marks.
    private static int RowEnd(string head, int offset)
    {
        int end = LineEnd(head, offset);
        for (int lines = 0; lines < MostHeaderLines; lines++)
        {
            if (head.AsSpan(offset..end).Count('"') % 2 == 0)
            {
                return end;
            }

            end = LineEnd(head, NextLine(head, end));
        }

        return LineEnd(head, offset);
    }

    // A single column goes to the tab, which leaves commas free to be decimal marks.
    private static IEnumerable<char> Separators(string row) =>
        string.IsNullOrWhiteSpace(row) ? [] : ",;|".Where(row.Contains).Append('\t');

    private static string[] Split(string row, char separator)
    {
        using SepReader reader = Options(separator).FromText(row);
        return reader.MoveNext() ? CellsOf(reader.Current) : [];
    }

    private static string[] CellsOf(SepReader.Row row)
    {
        string[] cells = new string[row.ColCount];
        for (int k = 0; k < cells.Length; k++)
        {
            cells[k] = Cleaned(Bare(row[k].Span));
        }

        return cells;
    }
}
