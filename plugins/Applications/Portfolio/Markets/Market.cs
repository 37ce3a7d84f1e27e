using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;
using PluginSparse.Files;

namespace PluginSparse.Applications.Portfolio.Markets;

/// <summary>A bond, and stocks whose log returns are jointly normal and independent from period to period.</summary>
internal sealed class Market
{
    public const int MostStocks = 8;

    // Beyond these, the units are wrong. The mean is below log 2, which gross returns show if they are read as simple ones.
    private const double LargestMean = 0.6;
    private const double LargestVariance = 1;

    // A correlation matrix with an eigenvalue below this is singular, up to the rounding of its entries.
    private const double LeastEigenvalue = 1e-8;

    // The thesis' section 8.4.1.
    private static readonly double[] s_thesisMeans = [0.0572, 0.0638, 0.07, 0.0764, 0.0828];
    private static readonly double[][] s_thesisCovariance =
    [
        [0.0256, 0.00576, 0.00288, 0.00176, 0.00096],
        [0.00576, 0.0324, 0.0090432, 0.010692, 0.01296],
        [0.00288, 0.0090432, 0.04, 0.0132, 0.0168],
        [0.00176, 0.010692, 0.0132, 0.0484, 0.02112],
        [0.00096, 0.01296, 0.0168, 0.02112, 0.0576],
    ];

    private readonly double[] _factor;

    private Market(string[] names, double[] means, double[][] covariance, double bondReturn)
    {
        (Names, Means, Covariance, BondReturn) = (names, means, covariance, bondReturn);
        _factor = Matrix<double>.Build.DenseOfRowArrays(covariance).Cholesky().Factor.ToRowMajorArray();
    }

    public string[] Names { get; }

    public double[] Means { get; }

    public double[][] Covariance { get; }

    public double BondReturn { get; }

    public int Stocks => Means.Length;

    /// <summary>Checks that the options describe exactly one market, without reading a file.</summary>
    public static int CountStocks(PortfolioOptions options)
    {
        bool hasMoments = options.Means.Length + options.Covariance.Length > 0;
        int stocks =
            options.Returns is not null ? options.Names.Length
            : hasMoments ? options.Means.Length
            : options.Stocks ?? 0;
        (string Fault, string Key)? fault = options switch
        {
            { Returns: not null } when hasMoments => (
                "The market is given twice. Keep either returns, or means and covariance.",
                "returns"
            ),
            { Returns: not null, Names: [] } => (
                "Say which columns of this file are the stocks, as in names = [\"Acme\", \"Globex\"].",
                "returns"
            ),
            { Returns: null } and ({ ReturnsAs: not ReturnKind.Simple } or { RowsPerPeriod: not 1 }) => (
                "This describes a file of past returns, and there is none. Add returns = \"FILE.csv\", or remove the key.",
                options.RowsPerPeriod == 1 ? "returns_as" : "rows_per_period"
            ),
            { Means: [] } when hasMoments => (
                "A covariance needs means beside it: the mean log return of each stock, as in means = [0.06, 0.07].",
                "covariance"
            ),
            _ when stocks == 0 => (
                "Choose a market below [portfolio]: stocks = 2 for the thesis', or means and covariance, or returns and names.",
                "stocks"
            ),
            _ when stocks > MostStocks => (
                Invariant($"There are {stocks} stocks; the limit is {MostStocks}. Group some into funds."),
                hasMoments ? "means" : "names"
            ),
            { Stocks: int stated } when stated != stocks => (
                Invariant($"Your market has {stocks} stocks, not {stated}. Remove this key."),
                "stocks"
            ),
            { Returns: null } when !hasMoments && stocks > s_thesisMeans.Length => (
                "The thesis' market has 5 stocks. For more, give means and covariance, or returns.",
                "stocks"
            ),
            { Names: [_, ..] names }
                when names.Length != stocks
                    || names.Distinct().Count() != stocks
                    || names.Any(string.IsNullOrWhiteSpace) => (
                Invariant($"Give one name for each of the {stocks} stocks, all different."),
                "names"
            ),
            _ => null,
        };
        return fault is var (message, key) ? throw new InputException(message, $"portfolio.{key}") : stocks;
    }

    public static Market Of(PortfolioOptions options, string folder)
    {
        int stocks = CountStocks(options);
        string[] names = options.Names is []
            ? [.. Enumerable.Range(1, stocks).Select(stock => Invariant($"stock {stock}"))]
            : options.Names;
        (double[] means, double[][] covariance) =
            options.Returns is { } file
                ? PastReturns.Estimate(Path.Combine(folder, file), names, options.ReturnsAs, options.RowsPerPeriod)
            : options.Means is []
                ? (s_thesisMeans[..stocks], Array.ConvertAll(s_thesisCovariance[..stocks], row => row[..stocks]))
            : (options.Means, options.Covariance);
        bool isEstimated = options.Returns is not null;
        string units = isEstimated
            ? "Check returns_as and rows_per_period"
            : "Give log returns over one period as decimals: 6% with a volatility of 20% is a mean of 0.06 and a variance of 0.04";
        if (Array.FindIndex(means, mean => !(Math.Abs(mean) < LargestMean)) is int wild and >= 0)
        {
            throw new InputException(
                Invariant(
                    $"The mean log return of {names[wild]} is {means[wild]:g3} per period; the limit is ±{LargestMean}. {units}."
                ),
                isEstimated ? "portfolio.returns" : "portfolio.means"
            );
        }

        string remedy = isEstimated
            ? "Leave out a stock, or give more rows"
            : "Check the entries, or leave out a stock";
        return (ShapeFault(covariance, names, units) ?? DefinitenessFault(covariance, names, remedy)) is { } fault
            ? throw new InputException(fault, isEstimated ? "portfolio.returns" : "portfolio.covariance")
            : new Market(names, means, covariance, options.BondReturn);
    }

    /// <summary>The gross returns of the stocks for a draw of independent standard normal numbers.</summary>
    public double[] Returns(ReadOnlySpan<double> normal) =>
        Array.ConvertAll(Vectors.Add(Means, 1, Vectors.Multiply(_factor, normal)), Math.Exp);

    private static string? ShapeFault(double[][] covariance, string[] names, string units)
    {
        if (covariance.Length != names.Length || covariance.Any(row => row.Length != names.Length))
        {
            return Invariant(
                $"The covariance needs {names.Length} rows of {names.Length} numbers, one for each mean. For two stocks, write covariance = [[0.04, 0.01], [0.01, 0.09]]."
            );
        }

        for (int i = 0; i < names.Length; i++)
        {
            if (covariance[i][i] is not (> 0 and < LargestVariance))
            {
                return covariance[i][i] > 0
                    ? Invariant(
                        $"The variance of {names[i]} is {Numbers.Rounded(covariance[i][i], 3)} per period; it must be below {LargestVariance}. {units}."
                    )
                    : $"The covariance is not positive definite: the variance of {names[i]} is {Numbers.Rounded(covariance[i][i], 3)}. Every stock needs a positive one; a safe asset is the bond.";
            }

            for (int j = 0; j < i; j++)
            {
                if (
                    Math.Abs(covariance[i][j] - covariance[j][i])
                    > LeastEigenvalue * Math.Sqrt(covariance[i][i] * covariance[j][j])
                )
                {
                    return Invariant(
                        $"The covariance is not symmetric: row {i + 1} has {covariance[i][j]} in column {j + 1}, and row {j + 1} has {covariance[j][i]} in column {i + 1}. Make them equal."
                    );
                }
            }
        }

        return null;
    }

    // Names the first stock that does not fit those before it.
    private static string? DefinitenessFault(double[][] covariance, string[] names, string remedy)
    {
        double Correlation(int i, int j) =>
            covariance[i][j] / Math.Sqrt(covariance[i][i]) / Math.Sqrt(covariance[j][j]);
        for (int last = 1; last < names.Length; last++)
        {
            double[] block = Matrix<double>.Build.Dense(last + 1, last + 1, Correlation).ToRowMajorArray();
            if (Cholesky.Of(block, -LeastEigenvalue) is null)
            {
                int closest = Enumerable.Range(0, last).MaxBy(other => Math.Abs(Correlation(last, other)));
                string cause =
                    Math.Abs(Correlation(last, closest)) > 1 - LeastEigenvalue
                        ? $"it gives {names[closest]} and {names[last]} a correlation of {Numbers.Rounded(Correlation(last, closest), 4)}, which must lie strictly between -1 and 1"
                        : $"a mix of {string.Join(", ", names[..last])} and {names[last]} would have {(Cholesky.Of(block, LeastEigenvalue) is null ? "a negative variance" : "no risk")}";
                return $"The covariance is not positive definite: {cause}. {remedy}.";
            }
        }

        return null;
    }
}
