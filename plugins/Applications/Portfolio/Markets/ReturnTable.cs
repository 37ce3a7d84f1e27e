using System.Globalization;
using System.Text.RegularExpressions;
using PluginSparse.Files;

namespace PluginSparse.Applications.Portfolio.Markets;

/// <summary>A row of past returns or prices.</summary>
/// <param name="Number">Its number among the rows of data.</param>
/// <param name="Label">Its date as it is written; empty if the table has none.</param>
/// <param name="Values">One for each stock, with percentages as fractions.</param>
internal sealed record ReturnRow(long Number, string Label, double[] Values)
{
    public DateTime? Date { get; init; }

    /// <summary>If it lacks some stock, the error that says so.</summary>
    public InputException? Gap { get; init; }
}

/// <summary>
/// The rows of a file that are returns or prices, oldest first, and a note on each kind that was set aside.
/// </summary>
internal sealed partial class ReturnTable
{
    private const int MostRows = 10_000_000;

    // A last row that is this near to the sums of all columns, as a share of each, is a spreadsheet's row of totals.
    private const double TotalRounding = 1e-3;

    // A note names this many rows.
    private const int MostNamed = 5;

    private readonly string _path;
    private readonly string[] _names;
    private readonly ReturnKind _kind;
    private readonly OrderedDictionary<string, List<long>> _setAside = [];

    // The place of the dates in the header; -1 if there are none, and null until the first row has shown it.
    private int? _datePlace;

    public ReturnTable(string path, string[] names, ReturnKind kind)
    {
        _path = path;
        _names = names;
        _kind = kind;
        ReadRows();
        if (HasDates)
        {
            OrderByDate();
        }
        else if (EndsInTotals())
        {
            SetAside(Rows[^1].Number, "the sum of the rows above");
            Rows.RemoveAt(Rows.Count - 1);
        }

        DropEarlyGaps();
    }

    public List<ReturnRow> Rows { get; private set; } = [];

    public bool HasDates => _datePlace >= 0;

    /// <summary>Whether the file had its rows in another order than oldest first.</summary>
    public bool WasReordered { get; private set; }

    public IEnumerable<long> RowsSetAside => _setAside.Values.SelectMany(rows => rows).Order();
    public IEnumerable<string> Notes => _setAside.Select(kind => Note(kind.Key, kind.Value));

    [GeneratedRegex(
        @"^(grand |sub-?)?(totals?|sum|summe|gesamt|average|avg|mean|median|std|stdev|standard dev|variance|volatility|min|minimum|max|maximum|count|cumulative|annuali[sz]ed|ytd)\b|\btotal$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SummaryWord { get; }

    [GeneratedRegex(@"^(|-+|—|\.|null|nan|#?n/?a)$", RegexOptions.IgnoreCase)]
    private static partial Regex NoValue { get; }

    private static string Note(string reason, List<long> rows)
    {
        string named =
            string.Join(", ", rows.Take(MostNamed))
            + (rows.Count > MostNamed ? $" and {rows.Count - MostNamed} more" : "");
        return $"{(rows.Count == 1 ? "Row" : "Rows")} {named} set aside: {reason}.";
    }

    private void ReadRows()
    {
        using var table = new CsvReader(_path, _names);
        IEnumerable<int> stocks = Enumerable.Range(0, _names.Length);
        table.Require(stocks);
        int[] otherPlaces = [.. Enumerable.Range(0, table.Header.Count).Except(stocks.Select(table.PlaceOf))];
        InputException? undated = null;
        while (table.Read())
        {
            if (table.Row > MostRows)
            {
                throw table.Error(Invariant($"the limit is {MostRows:N0} rows. Give returns over longer intervals."));
            }

            if (stocks.All(stock => NoValue.IsMatch(table.Text(stock))))
            {
                SetAside(table.Row, "no values");
            }
            else if (IsSummary(table, otherPlaces))
            {
                SetAside(table.Row, "a total or another summary");
            }
            else if (LabelOf(table, otherPlaces) is { } label)
            {
                // Only below the last date is a row without one a footer.
                if (undated is not null)
                {
                    throw undated;
                }

                Rows.Add(ReadRow(table, label));
            }
            else
            {
                SetAside(table.Row, "no date");
                undated ??= table.Error(
                    $"the column '{table.Header[_datePlace!.Value]}' has no date here. "
                        + "Write one such as 2024-12-31, or remove the row."
                );
            }
        }
    }

    // A dated row is data, whatever a comment beside it says.
    private bool IsSummary(CsvReader table, int[] otherPlaces)
    {
        bool isDated = HasDates && Dates.IsDate(table.TextAt(_datePlace!.Value).ToString());
        return !isDated && otherPlaces.Any(place => SummaryWord.IsMatch(table.TextAt(place)));
    }

    // Null if the table has dates and this row has none.
    private string? LabelOf(CsvReader table, int[] otherPlaces)
    {
        _datePlace ??= otherPlaces.FirstOrDefault(
            place => Dates.IsDate(table.TextAt(place).ToString(), table.Header[place], place == 0),
            -1
        );
        string label = table.TextAt(_datePlace.Value).ToString();
        return !HasDates || Dates.IsDate(label) ? label : null;
    }

    private ReturnRow ReadRow(CsvReader table, string label)
    {
        int missing = Enumerable
            .Range(0, _names.Length)
            .FirstOrDefault(stock => NoValue.IsMatch(table.Text(stock)), -1);
        if (missing >= 0)
        {
            return new ReturnRow(table.Row, label, [])
            {
                Gap = table.Error($"column '{_names[missing]}' is empty. Fill in a number, or remove the row."),
            };
        }

        return new ReturnRow(table.Row, label, [.. _names.Select((_, stock) => Value(table, stock))]);
    }

    private double Value(CsvReader table, int stock)
    {
        double scale = _kind == ReturnKind.Percent ? 100 : 1;
        double value = Percentage(table.Text(stock)) ?? table.Number(stock) / scale;
        if (!double.IsFinite(PastReturns.Logarithm(value, _kind)))
        {
            throw table.Error(
                $"{Numbers.Rounded(scale * value)} in column '{_names[stock]}' means a loss of 100% or "
                    + "more. Mend it, or set returns_as to simple, percent, gross, log or prices."
            );
        }

        return value;
    }

    // A spreadsheet saves a cell that it shows as a percentage with its sign.
    private double? Percentage(ReadOnlySpan<char> cell)
    {
        if (_kind == ReturnKind.Prices || !cell.EndsWith('%'))
        {
            return null;
        }

        string digits = cell[..^1].Trim().ToString().Replace(',', '.').Replace('\u2212', '-');
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double percent)
            ? percent / 100
            : null;
    }

    private void OrderByDate()
    {
        DateTime[]? dates = Dates.Read(Rows.ConvertAll(row => row.Label));
        if (dates is null)
        {
            throw new InputException(
                $"{_path}: some dates have the day first and some the month. Write all as 2024-12-31."
            );
        }

        List<ReturnRow> dated = [.. Rows.Select((row, k) => row with { Date = dates[k] })];

        // Rows of one year keep their order, so a table that runs backwards is turned round before it is sorted.
        IEnumerable<ReturnRow> forwards = dates[0] > dates[^1] ? Enumerable.Reverse(dated) : dated;
        Rows = [.. forwards.OrderBy(row => row.Date)];
        WasReordered = !Rows.SequenceEqual(dated);
        foreach ((ReturnRow first, ReturnRow second) in Rows.Zip(Rows.Skip(1)))
        {
            bool isOnlyYear = first.Label.Length == 4;
            if (first.Date == second.Date && !isOnlyYear)
            {
                throw new InputException(
                    $"{_path}: rows {first.Number} and {second.Number} both have the date {first.Label}. Remove one."
                );
            }
        }
    }

    private bool EndsInTotals()
    {
        List<ReturnRow> whole = Rows.FindAll(row => row.Gap is null);
        if (whole.Count < 3 || whole[^1] != Rows[^1])
        {
            return false;
        }

        bool IsSum(double last, int stock)
        {
            double sum = whole.SkipLast(1).Sum(row => row.Values[stock]);
            return Math.Abs(last - sum) < TotalRounding * Math.Abs(sum);
        }

        return whole[^1].Values.Where(IsSum).Count() == _names.Length;
    }

    // A stock may have been listed later than the others. Any other gap is a fault.
    private void DropEarlyGaps()
    {
        int early = Rows.TakeWhile(row => row.Gap is not null).Count();
        Rows[..early].ForEach(row => SetAside(row.Number, "from before all stocks have values"));
        Rows.RemoveRange(0, early);
        if (Rows.Find(row => row.Gap is not null) is { Gap: { } gap })
        {
            throw gap;
        }
    }

    private void SetAside(long row, string reason)
    {
        _setAside.TryAdd(reason, []);
        _setAside[reason].Add(row);
    }
}
