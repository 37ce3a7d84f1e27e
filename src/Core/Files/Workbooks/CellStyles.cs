using System.Globalization;
using System.Text.RegularExpressions;

namespace PluginSparse.Files.Workbooks;

/// <summary>Tells plain numbers from dates and percentages, which a workbook stores alike and only shows differently.</summary>
internal sealed partial class CellStyles
{
    private const int DaysFrom1900To1904 = 1462;
    private const double LastDate = 2_958_465;

    private readonly List<Shown> _styles = [];
    private readonly int _dayOffset;

    /// <param name="styles">The part that has the styles, if there is one.</param>
    /// <param name="countsFrom1904">Whether day 0 is in 1904, as on old Macs.</param>
    public CellStyles(WorkbookPart? styles, bool countsFrom1904)
    {
        _dayOffset = countsFrom1904 ? DaysFrom1900To1904 : 0;
        Dictionary<string, Shown> formats = [];
        foreach (string element in styles?.Elements() ?? [])
        {
            if (element == "numFmts")
            {
                foreach (string _ in styles!.Children())
                {
                    formats[styles["numFmtId"] ?? ""] = OfCode(styles["formatCode"] ?? "");
                }
            }
            else if (element == "cellXfs")
            {
                IEnumerable<string> ids = styles!.Children().Select(_ => styles["numFmtId"] ?? "0");
                _styles.AddRange(ids.Select(id => formats.GetValueOrDefault(id, OfBuiltIn(id))));
            }
        }
    }

    private enum Shown
    {
        Number,
        Percentage,
        Date,
    }

    // Quoted and escaped text, padding, colours, conditions and locales.
    [GeneratedRegex(""" "[^"]*" | [\\_*]. | \[(?![hms]+\])[^\]]*\] | General """, IgnoringCaseAndSpaces)]
    private static partial Regex Decoration { get; }

    private const RegexOptions IgnoringCaseAndSpaces = RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace;

    /// <summary>A cell's number as text, with all its digits however few are shown.</summary>
    public string Write(double value, string? style)
    {
        bool isKnown = uint.TryParse(style, CultureInfo.InvariantCulture, out uint index) && index < _styles.Count;
        return (isKnown ? _styles[(int)index] : Shown.Number) switch
        {
            Shown.Date => Date(value + _dayOffset),
            Shown.Percentage => Percentage(value),
            _ => Unmistakable(value.ToString("R", CultureInfo.InvariantCulture)),
        };
    }

    // ECMA-376, part 1, 18.8.30.
    private static Shown OfBuiltIn(string id) =>
        (int.TryParse(id, CultureInfo.InvariantCulture, out int number) ? number : 0) switch
        {
            9 or 10 => Shown.Percentage,
            (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 45 and <= 47) or (>= 50 and <= 58) => Shown.Date,
            _ => Shown.Number,
        };

    private static Shown OfCode(string code)
    {
        const int LongestCode = 255;
        string bare = Decoration.Replace(code[..Math.Min(code.Length, LongestCode)], "");
        if (bare.Contains('%', StringComparison.Ordinal))
        {
            return Shown.Percentage;
        }

        return bare.ToLowerInvariant().AsSpan().ContainsAny("ymdhs") ? Shown.Date : Shown.Number;
    }

    // The point of 1.234 must not be taken for a thousands separator.
    private static string Unmistakable(string number) => CsvLayout.Ambiguous.IsMatch(number) ? number + "0" : number;

    // The point is moved in the text, since a product with 100 would round.
    private static string Percentage(double value)
    {
        string[] parts = value.ToString("R", CultureInfo.InvariantCulture).Split('E');
        if (parts is [string mantissa, string exponent])
        {
            return Invariant($"{mantissa}E{int.Parse(exponent, CultureInfo.InvariantCulture) + 2}%");
        }

        decimal percent = 100 * decimal.Parse(parts[0], CultureInfo.InvariantCulture);
        return Unmistakable(percent.ToString("0.############################", CultureInfo.InvariantCulture)) + "%";
    }

    private static string Date(double days)
    {
        if (days is < 0 or > LastDate)
        {
            return "(a date)";
        }

        string format = double.IsInteger(days) ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss";
        return DateTime.FromOADate(days).ToString(days < 1 ? "HH:mm:ss" : format, CultureInfo.InvariantCulture);
    }
}
