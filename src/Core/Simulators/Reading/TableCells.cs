using System.Text.RegularExpressions;

namespace PluginSparse.Simulators.Reading;

/// <summary>Splits the lines of a printed table into cells.</summary>
internal static partial class TableCells
{
    public const char Blanks = ' ';

    [GeneratedRegex(@"^\s*(#+|%+|//|!|VARIABLES\s*=)", RegexOptions.IgnoreCase)]
    private static partial Regex CommentMark { get; }

    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex Word { get; }

    [GeneratedRegex(@"\s{2,}|\t")]
    private static partial Regex WideGap { get; }

    [GeneratedRegex(@"\s*(\[[^\]]*\]|(?<=\s)\([^)\s]*\))")]
    private static partial Regex Unit { get; }

    // 1,5 2,5 and "drag 1,5" have blanks between their cells. 1, 5 and "case A,5" and a date with its time do not.
    [GeneratedRegex(@"^[^,]*[^,\s](?>\s+)[-+]?[0-9]*,[0-9]|,[0-9](?>[^,\s]*)(?>\s+)[-+]?[0-9]+(,[0-9]|\s|\z)")]
    private static partial Regex CommaInNumber { get; }

    [GeneratedRegex(@"^[\s\-=+|_#~]*\z")]
    private static partial Regex Ruler { get; }

    /// <summary>Whether a line is blank or only draws a table's frame.</summary>
    public static bool IsRuler(ReadOnlySpan<char> line) => Ruler.IsMatch(line);

    public static bool IsComment(ReadOnlySpan<char> line) => CommentMark.IsMatch(line);

    /// <summary>What stands between the cells of a row.</summary>
    public static char DelimiterOf(ReadOnlySpan<char> row, NumberStyle style)
    {
        int strong = row.IndexOfAny(';', '|');
        if (strong >= 0)
        {
            return row[strong];
        }

        bool commasSeparate = row.Contains(',') && style.DecimalMark != ',' && !CommaInNumber.IsMatch(row);
        return commasSeparate ? ',' : Blanks;
    }

    public static string[] OfRow(ReadOnlySpan<char> line, char delimiter)
    {
        string text = line.Trim().Trim('|').TrimEnd(';').ToString();
        string[] cells =
            delimiter == Blanks
                ? text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                : text.Split(delimiter, StringSplitOptions.TrimEntries);
        for (int k = 0; k < cells.Length; k++)
        {
            // OpenFOAM prints a vector as (x y z).
            cells[k] = cells[k].Trim('(', ')', '"');
        }

        return delimiter == Blanks && cells.Contains("") ? Array.FindAll(cells, cell => cell.Length > 0) : cells;
    }

    /// <summary>The ways in which a header may be meant, since names can hold blanks and have units beside them.</summary>
    public static IEnumerable<string[]> OfHeader(string line, char delimiter)
    {
        string text = CommentMark.Replace(line, "").Trim().Trim('|').TrimEnd(';');
        if (delimiter != Blanks)
        {
            yield return Names(text.Split(delimiter));
        }

        yield return Names(Word.Matches(text).Select(word => word.Value.TrimEnd(',')));
        yield return Names(WideGap.Split(text));
        yield return Names(Word.Matches(Unit.Replace(text, "")).Select(word => word.Value));
    }

    /// <summary>The cells that have this name: exactly, or else in other letter case, or else with a unit after it.</summary>
    public static int[] Find(string[] header, string name)
    {
        Func<string, bool>[] tests =
        [
            cell => cell == name,
            cell => cell.Equals(name, StringComparison.OrdinalIgnoreCase),
            cell => Unit.Replace(cell, "").Equals(name, StringComparison.OrdinalIgnoreCase),
        ];
        return tests
            .Select(test => Enumerable.Range(0, header.Length).Where(k => test(header[k])).ToArray())
            .FirstOrDefault(found => found.Length > 0, []);
    }

    private static string[] Names(IEnumerable<string> cells) => [.. cells.Select(Name)];

    // The brackets of Cd(f) are part of the name, while those round a vector's names are not.
    private static string Name(string cell)
    {
        string name = cell.Trim().Trim('"', '\'').Trim();
        int unclosed = name.AsSpan().Count('(') - name.AsSpan().Count(')');
        return unclosed switch
        {
            > 0 => name.TrimStart('('),
            < 0 => name.TrimEnd(')'),
            _ => name,
        };
    }
}
