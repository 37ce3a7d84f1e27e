using PluginSparse.Algebra;

namespace PluginSparse.Applications.Portfolio.Markets;

internal enum ReturnKind
{
    Simple,
    Percent,
    Gross,
    Log,
    Prices,
}

/// <summary>
/// The sample mean and the unbiased sample covariance of past log returns, scaled from one row to one period.
/// </summary>
internal sealed class PastReturns
{
    private const double DaysPerYear = 365.25;

    // Dates this many usual spacings apart have rows missing between them, unless that is only a long weekend.
    private const double GapFactor = 1.8;
    private const double LongWeekend = 5;

    // A bond that earns more than this in a year means that rows and periods were mixed up.
    private const double LargestYearlyInterest = 0.15;

    private readonly PortfolioOptions _options;

    public PastReturns(string path, PortfolioOptions options)
    {
        _options = options;
        FileName = Path.GetFileName(path);
        Table = new ReturnTable(path, options.Names, options.ReturnsAs);
        int stocks = options.Names.Length;
        double[] mean = new double[stocks];
        double[] squares = new double[stocks * stocks];
        foreach (double[] sample in LogReturns())
        {
            // Welford's update.
            Count++;
            double[] deviation = Vectors.Subtract(sample, mean);
            Vectors.AddTo(mean, 1.0 / Count, deviation);
            Vectors.AddOuter(squares, (Count - 1.0) / Count, deviation);
        }

        if (Count <= stocks)
        {
            throw new InputException(
                $"{path}: the table gives {Count} returns, and a covariance of {stocks} stocks needs at "
                    + $"least {stocks + 1}. Add rows."
            );
        }

        Means = Vectors.Scale(options.RowsPerPeriod, mean);
        Covariance = [.. Vectors.Scale(options.RowsPerPeriod / (Count - 1), squares).Chunk(stocks)];
    }

    public string FileName { get; }

    public ReturnTable Table { get; }

    /// <summary>The number of returns, which for prices is one less than that of the rows.</summary>
    public int Count { get; }

    public double[] Means { get; }

    public double[][] Covariance { get; }

    /// <summary>The logarithm of a gross return or a price.</summary>
    public static double Logarithm(double value, ReturnKind kind) =>
        kind switch
        {
            ReturnKind.Log => value,
            ReturnKind.Gross or ReturnKind.Prices => Math.Log(value),
            _ => Math.Log(1 + value),
        };

    public double StandardErrorOfMean(int stock) =>
        Math.Sqrt(Covariance[stock][stock] * _options.RowsPerPeriod / Count);

    /// <summary>What was left out of the table, and what about it could make the estimate wrong.</summary>
    public IEnumerable<string> Warnings() =>
        Table.Notes.Concat(Table.HasDates ? DateDoubts() : OrderDoubts()).Select(text => $"{FileName}: {text}");

    private IEnumerable<string> OrderDoubts()
    {
        if (_options.ReturnsAs == ReturnKind.Prices)
        {
            yield return "No column has dates, so the prices were taken as oldest first. "
                + "If they are not, every mean has the wrong sign: add dates such as 2024-12-31.";
        }
    }

    private IEnumerable<string> DateDoubts()
    {
        List<ReturnRow> rows = Table.Rows;
        double[] spacings = [.. rows.Zip(rows.Skip(1), (before, after) => (after.Date - before.Date)!.Value.TotalDays)];
        double usual = spacings.Order().ElementAt((spacings.Length - 1) / 2);
        int longest = Array.IndexOf(spacings, spacings.Max());
        bool hasGap = usual > 0 && spacings[longest] > Math.Max(GapFactor * usual, LongWeekend);
        if (hasGap && _options.ReturnsAs == ReturnKind.Prices)
        {
            yield return $"Prices are missing between {rows[longest].Label} and {rows[longest + 1].Label}. "
                + "That change counts as one row's, which overstates the returns and their spread. Add the rows.";
        }

        double days = spacings.Average() * _options.RowsPerPeriod;
        if (days > 0 && Math.Log(_options.BondReturn) * DaysPerYear / days > Math.Log(1 + LargestYearlyInterest))
        {
            yield return Invariant($"By the dates, a period lasts {days:0.#} days, in which the bond is to earn ")
                + Invariant($"{_options.BondReturn - 1:0.##%}. ")
                + Invariant($"For yearly decisions, set rows_per_period = {DaysPerYear / spacings.Average():0}; ")
                + "or lower bond_return.";
        }
    }

    /// <summary>The log returns of all stocks, oldest first.</summary>
    public IEnumerable<double[]> LogReturns()
    {
        IEnumerable<double[]> logs = Table.Rows.Select(row =>
            Array.ConvertAll(row.Values, value => Logarithm(value, _options.ReturnsAs))
        );
        return _options.ReturnsAs == ReturnKind.Prices
            ? logs.Zip(logs.Skip(1), (before, after) => Vectors.Subtract(after, before))
            : logs;
    }
}
