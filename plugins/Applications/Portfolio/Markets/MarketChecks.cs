using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;
using PluginSparse.Files;

namespace PluginSparse.Applications.Portfolio.Markets;

/// <summary>Refuses a market that is ambiguous, impossible or in the wrong units.</summary>
internal static class MarketChecks
{
    // Beyond these, the units are wrong. The mean is below log 2, which gross returns show if they are read as simple
    // ones.
    private const double LargestMean = 0.6;
    private const double LargestVariance = 1;

    // A correlation matrix with an eigenvalue below this is singular, up to the rounding of its entries.
    private const double LeastEigenvalue = 1e-8;

    /// <summary>Checks that the market is given in one way.</summary>
    public static void CheckSource(PortfolioOptions options)
    {
        bool hasFile = options.Returns is not null;
        bool hasMoments = options.Means.Length + options.Covariance.Length > 0;
        if (hasFile && hasMoments)
        {
            throw Fault("The market is given twice. Keep either returns, or means and covariance.", "returns");
        }

        if (hasFile && options.Names is [])
        {
            throw Fault(
                "Say which columns of this file are the stocks, as in names = [\"Acme\", \"Globex\"].",
                "returns"
            );
        }

        bool describesFile = options.ReturnsAs != ReturnKind.Simple || options.RowsPerPeriod != 1;
        if (!hasFile && describesFile)
        {
            throw Fault(
                "This describes a file of past returns, and there is none. "
                    + "Add returns = \"FILE.csv\", or remove the key.",
                options.RowsPerPeriod == 1 ? "returns_as" : "rows_per_period"
            );
        }

        if (hasMoments && options.Means is [])
        {
            throw Fault(
                "A covariance needs means beside it: the mean log return of each stock, as in means = [0.06, 0.07].",
                "covariance"
            );
        }
    }

    /// <summary>Checks that all keys agree on the number of stocks.</summary>
    public static void CheckCount(PortfolioOptions options, int stocks, int stocksOfThesis)
    {
        if (stocks == 0)
        {
            throw Fault(
                "Choose a market below [portfolio]: "
                    + "stocks = 2 for the thesis', or means and covariance, or returns and names.",
                "stocks"
            );
        }

        if (stocks > Market.MostStocks)
        {
            throw Fault(
                $"There are {stocks} stocks; the limit is {Market.MostStocks}. Group some into funds.",
                options.Means is [] ? "names" : "means"
            );
        }

        if (options.Stocks is int stated && stated != stocks)
        {
            throw Fault($"Your market has {stocks} stocks, not {stated}. Remove this key.", "stocks");
        }

        if (options is { Returns: null, Means: [] } && stocks > stocksOfThesis)
        {
            throw Fault(
                $"The thesis' market has {stocksOfThesis} stocks. For more, give means and covariance, or returns.",
                "stocks"
            );
        }

        string[] names = options.Names;
        int usable = names.Distinct().Count(name => !string.IsNullOrWhiteSpace(name));
        if (names.Length > 0 && (names.Length != stocks || usable != stocks))
        {
            throw Fault($"Give one name for each of the {stocks} stocks, all different.", "names");
        }
    }

    public static void CheckMoments(string[] names, double[] means, double[][] covariance, bool isEstimated)
    {
        string units = isEstimated
            ? "Check returns_as and rows_per_period"
            : "Give log returns over one period as decimals: "
                + "6% with a volatility of 20% is a mean of 0.06 and a variance of 0.04";
        int wild = Array.FindIndex(means, mean => !(Math.Abs(mean) < LargestMean));
        if (wild >= 0)
        {
            throw Fault(
                Invariant($"The mean log return of {names[wild]} is {means[wild]:g3} per period; ")
                    + Invariant($"the limit is ±{LargestMean}. {units}."),
                isEstimated ? "returns" : "means"
            );
        }

        string remedy = isEstimated
            ? "Leave out a stock, or give more rows"
            : "Check the entries, or leave out a stock";
        if ((ShapeFault(covariance, names, units) ?? DefinitenessFault(covariance, names, remedy)) is { } fault)
        {
            throw Fault(fault, isEstimated ? "returns" : "covariance");
        }
    }

    private static InputException Fault(string message, string key) => new(message, $"portfolio.{key}");

    private static string? ShapeFault(double[][] covariance, string[] names, string units)
    {
        if (covariance.Length != names.Length || covariance.Any(row => row.Length != names.Length))
        {
            return $"The covariance needs {names.Length} rows of {names.Length} numbers, one for each mean. "
                + "For two stocks, write covariance = [[0.04, 0.01], [0.01, 0.09]].";
        }

        for (int i = 0; i < names.Length; i++)
        {
            string variance = Numbers.Rounded(covariance[i][i], 3);
            if (covariance[i][i] >= LargestVariance)
            {
                return $"The variance of {names[i]} is {variance} per period; it must be below {LargestVariance}. "
                    + $"{units}.";
            }

            if (!(covariance[i][i] > 0))
            {
                return $"The covariance is not positive definite: the variance of {names[i]} is {variance}. "
                    + "Every stock needs a positive one; a safe asset is the bond.";
            }

            for (int j = 0; j < i; j++)
            {
                double rounding = LeastEigenvalue * Math.Sqrt(covariance[i][i] * covariance[j][j]);
                if (Math.Abs(covariance[i][j] - covariance[j][i]) > rounding)
                {
                    return "The covariance is not symmetric: "
                        + Invariant($"row {i + 1} has {covariance[i][j]} in column {j + 1}, and row {j + 1} has ")
                        + Invariant($"{covariance[j][i]} in column {i + 1}. Make them equal.");
                }
            }
        }

        return null;
    }

    // Names the first stock that does not fit those before it.
    private static string? DefinitenessFault(double[][] covariance, string[] names, string remedy)
    {
        const string Opening = "The covariance is not positive definite";
        double Correlation(int i, int j) =>
            covariance[i][j] / Math.Sqrt(covariance[i][i]) / Math.Sqrt(covariance[j][j]);
        for (int last = 1; last < names.Length; last++)
        {
            double[] block = Matrix<double>.Build.Dense(last + 1, last + 1, Correlation).ToRowMajorArray();
            if (Cholesky.Of(block, -LeastEigenvalue) is not null)
            {
                continue;
            }

            int closest = Enumerable.Range(0, last).MaxBy(other => Math.Abs(Correlation(last, other)));
            double correlation = Correlation(last, closest);
            if (Math.Abs(correlation) > 1 - LeastEigenvalue)
            {
                return $"{Opening}: it gives {names[closest]} and {names[last]} a correlation of "
                    + $"{Numbers.Rounded(correlation, 4)}, which must lie strictly between -1 and 1. {remedy}.";
            }

            string risk = Cholesky.Of(block, LeastEigenvalue) is null ? "a negative variance" : "no risk";
            return $"{Opening}: a mix of {string.Join(", ", names[..last])} and {names[last]} would have {risk}. "
                + $"{remedy}.";
        }

        return null;
    }
}
