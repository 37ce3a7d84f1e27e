using System.Globalization;
using PluginSparse.Algebra;
using PluginSparse.Files;

namespace PluginSparse.Applications.Portfolio.Markets;

internal enum ReturnKind
{
    Simple,
    Percent,
    Gross,
    Log,
    Prices,
}

/// <summary>Estimates a market from a table of past returns or prices.</summary>
internal static class PastReturns
{
    private const int MostRows = 10_000_000;

    // A last row that is this near to the sums of all columns, as a share of each, is a spreadsheet's row of totals.
    private const double TotalRounding = 1e-3;

    /// <summary>The sample mean and the unbiased sample covariance of the log returns, scaled from one row to one period.</summary>
    public static (double[] Means, double[][] Covariance) Estimate(
        string path,
        string[] names,
        ReturnKind kind,
        double rowsPerPeriod
    )
    {
        using var table = new CsvReader(path, names);
        table.Require(Enumerable.Range(0, names.Length));
        double[] mean = new double[names.Length],
            squares = new double[names.Length * names.Length];
        double[] totals = new double[names.Length];
        double[]? previous = null;
        int count = 0;
        bool isTotal = false;
        while (table.Read())
        {
            double[] numbers =
                table.Row <= MostRows
                    ? [.. names.Select((_, column) => Number(table, column, kind))]
                    : throw table.Error(
                        Invariant($"the limit is {MostRows:N0} rows. Give returns over longer intervals.")
                    );
            isTotal =
                count > 1
                && numbers
                    .Zip(totals)
                    .All(pair => Math.Abs(pair.First - pair.Second) < TotalRounding * Math.Abs(pair.Second));
            Vectors.AddTo(totals, 1, numbers);
            double[] logs = [.. numbers.Zip(names, (number, name) => Logarithm(table, number, name, kind))];
            double[]? sample =
                kind != ReturnKind.Prices ? logs
                : previous is null ? null
                : Vectors.Subtract(logs, previous);
            previous = logs;
            if (sample is not null)
            {
                // Welford's update.
                double[] deviation = Vectors.Subtract(sample, mean);
                Vectors.AddTo(mean, 1.0 / ++count, deviation);
                Vectors.AddOuter(squares, (count - 1.0) / count, deviation);
            }
        }

        return isTotal
                ? throw new InputException($"{path}: the last row is the sum of those above it. Remove the totals.")
            : count > names.Length
                ? (
                    Vectors.Scale(rowsPerPeriod, mean),
                    [.. Vectors.Scale(rowsPerPeriod / (count - 1), squares).Chunk(names.Length)]
                )
            : throw new InputException(
                Invariant(
                    $"{path}: the table gives {count} returns, and a covariance of {names.Length} stocks needs at least {names.Length + 1}. Add rows."
                )
            );
    }

    // A spreadsheet saves a cell that it shows as a percentage with its sign.
    private static double Number(CsvReader table, int column, ReturnKind kind) =>
        kind != ReturnKind.Prices
        && table.Text(column) is [.. var digits, '%']
        && double.TryParse(
            digits.Trim().ToString().Replace(',', '.').Replace('\u2212', '-'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double percent
        )
            ? percent / 100
            : table.Number(column) / (kind == ReturnKind.Percent ? 100 : 1);

    private static double Logarithm(CsvReader table, double number, string name, ReturnKind kind)
    {
        double logarithm = kind switch
        {
            ReturnKind.Log => number,
            ReturnKind.Gross or ReturnKind.Prices => Math.Log(number),
            _ => Math.Log(1 + number),
        };
        return double.IsFinite(logarithm)
            ? logarithm
            : throw table.Error(
                $"{Numbers.Rounded(kind == ReturnKind.Percent ? 100 * number : number)} in column '{name}' means a loss of 100% or more. Mend it, or set returns_as to simple, percent, gross, log or prices."
            );
    }
}
