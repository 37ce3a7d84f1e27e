using System.Globalization;
using System.Text.RegularExpressions;

namespace PluginSparse.Applications.Portfolio.Markets;

/// <summary>Reads a column of dates as spreadsheets and data services write them.</summary>
internal static partial class Dates
{
    // A spreadsheet's count of days, from 1954 to 2119.
    private const int FirstSerial = 20_000;
    private const int LastSerial = 80_000;

    // Years that prices can be from.
    private const int FirstYear = 1600;
    private const int LastYear = 2200;

    private static readonly string[] s_plainForms =
    [
        "yyyy-M-d",
        "yyyy-M",
        "yyyyMMdd",
        "yyyyMM",
        "yyyy",
        "M-yyyy",
        "MMM-yyyy",
        "MMMM-yyyy",
        "MMM-yy",
        "yyyy-MMM",
        "MMM-d-yyyy",
        "MMMM-d-yyyy",
        "d-MMM-yyyy",
        "d-MMMM-yyyy",
        "d-MMM-yy",
    ];

    // 01/02/2020 is a day in January or in February. Only the whole column can tell.
    private static readonly string[][] s_conventions =
    [
        [.. s_plainForms, "d-M-yyyy", "d-M-yy"],
        [.. s_plainForms, "M-d-yyyy", "M-d-yy"],
    ];

    [GeneratedRegex(@"date|datum|fecha|day|week|month|monat|quarter|year|jahr|period|time", RegexOptions.IgnoreCase)]
    private static partial Regex DateHeading { get; }

    [GeneratedRegex(@"[T ](?<time>\d{1,2}:\d\d(:\d\d)?)\S*(?<half> [AP]M)?$")]
    private static partial Regex TimeOfDay { get; }

    [GeneratedRegex(
        @"^(?<year>\d{4})-?Q(?<quarter>[1-4])$|^Q(?<quarter>[1-4])-?(?<year>\d{4})$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Quarter { get; }

    [GeneratedRegex(@"[\s,./]+")]
    private static partial Regex Separators { get; }

    /// <summary>
    /// Whether a cell is a date. A plain number is one only in the first column, or under a heading that says so.
    /// </summary>
    public static bool IsDate(string cell, string heading, bool isFirstColumn)
    {
        bool isAnnounced = DateHeading.IsMatch(heading);
        if (cell.All(c => char.IsAsciiDigit(c) || c == '.') && cell.Count('.') < 2)
        {
            bool isSerial = cell.Length == 5;
            return (isAnnounced || (isFirstColumn && !isSerial)) && IsDate(cell);
        }

        return IsDate(cell);
    }

    public static bool IsDate(string cell) => s_conventions.Any(forms => Parse(cell, forms) is not null);

    /// <summary>
    /// The dates in the convention that reads them all and spaces them most evenly; null if none reads all.
    /// </summary>
    public static DateTime[]? Read(IReadOnlyList<string> cells)
    {
        List<DateTime[]> readings = [];
        foreach (string[] forms in s_conventions)
        {
            DateTime[] dates = [.. cells.Select(cell => Parse(cell, forms)).OfType<DateTime>()];
            if (dates.Length == cells.Count)
            {
                readings.Add(dates);
            }
        }

        return readings.MinBy(LongestJump);
    }

    private static TimeSpan LongestJump(DateTime[] dates) =>
        dates.Zip(dates.Skip(1), (before, after) => (after - before).Duration()).DefaultIfEmpty().Max();

    private static DateTime? Parse(string cell, string[] forms)
    {
        if (
            int.TryParse(cell, CultureInfo.InvariantCulture, out int serial)
            && serial is >= FirstSerial and <= LastSerial
        )
        {
            return DateTime.FromOADate(serial);
        }

        Match time = TimeOfDay.Match(cell);
        string day = Separators.Replace(time.Success ? cell[..time.Index] : cell, "-");
        if (Quarter.Match(day) is { Success: true } quarter)
        {
            day = $"{quarter.Groups["year"].Value}-{3 * (quarter.Groups["quarter"].Value[0] - '0')}";
        }

        bool isDay = DateTime.TryParseExact(
            day,
            forms,
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out DateTime date
        );
        if (!isDay || date.Year is < FirstYear or > LastYear)
        {
            return null;
        }

        string clock = time.Groups["time"].Value + time.Groups["half"].Value;
        return TimeOnly.TryParse(clock, CultureInfo.InvariantCulture, out TimeOnly hour)
            ? date + hour.ToTimeSpan()
            : date;
    }
}
