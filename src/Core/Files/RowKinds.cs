using System.Text.RegularExpressions;

namespace PluginSparse.Files;

/// <summary>Knows the rows that people put into a table beside its data: units and remarks.</summary>
internal static partial class RowKinds
{
    private const int LongestUnit = 40;

    private const string Prefix = "[pnuµμmcdhkMGT]?";
    private const string Symbol =
        "m|g|s|A|K|mol|M|Hz|N|Pa|J|W|Wh|Ah|C|V|F|S|T|H|Ω|Ω|[Oo]hm|[lL]|t|bar|eV|rad|Nm|cal|B|P|St|Gy";
    private const string Word =
        "%|‰|[°º] ?[CF]?|deg ?[CF]?|degrees?|min|h|hrs?|sec|d|yr|(second|minute|hour|day|week|month|year)s?|rpm|pp[mb]"
        + "|(wt|vol|mol|at)[.-]* ?%|percent|in|ft|lb[fs]?|psi|ksi|atm|[Tt]orr|mph|kn|hp|gal|dB|pcs|[$€£]|USD|EUR|GBP";
    private const string Factor = $@"({Prefix}({Symbol})|{Word})(\^?-?\d|[⁻¹²³⁴]+)?";

    [GeneratedRegex($@"^(1?/)?{Factor}([ ./*·-]+\(?{Factor}\)?)*$", RegexOptions.ExplicitCapture)]
    private static partial Regex Unit { get; }

    // "Source: the lab", "* measured twice", or three words.
    [GeneratedRegex(@"^(\p{L}+: |[*†] ?\p{L}|\p{L}+\W+\p{L}+\W+\p{L})")]
    private static partial Regex Sentence { get; }

    public static bool IsUnit(string text) => text.Length <= LongestUnit && Unit.IsMatch(text);

    public static bool HasNumberAt(string[] row, int column) =>
        column < row.Length && CsvLayout.Numeric.IsMatch(row[column].TrimEnd('%', ' ').TrimStart('\u2212'));

    /// <summary>Whether the first row has no number, and a unit in one of these columns above a number.</summary>
    public static bool StartWithUnits(string[][] rows, int[] columns)
    {
        if (rows is not [string[] first, .. string[][] below])
        {
            return false;
        }

        int[] filled = [.. columns.Where(column => column >= 0 && column < first.Length)];
        bool isRun = filled.Any(k =>
            HasNumberAt(first, k) || Cells.SaysFailed(first[k]) || Cells.SaysMissing(first[k])
        );
        return !isRun && filled.Any(k => NamesUnit(first[k]) && below.Any(row => HasNumberAt(row, k)));
    }

    /// <summary>Whether the only text of a row reads as a remark, and not as a value that went wrong.</summary>
    public static bool IsRemark(ReadOnlySpan<char> text) => Sentence.IsMatch(text);

    // Accountants put negative numbers in brackets.
    private static bool NamesUnit(string cell) =>
        cell is ['[' or '(', .. string inner, ']' or ')'] ? !CsvLayout.Numeric.IsMatch(inner) : IsUnit(cell);
}
