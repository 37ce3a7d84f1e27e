using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;

namespace PluginSparse.Applications.Portfolio.Markets;

/// <summary>A bond, and stocks whose log returns are jointly normal and independent from period to period.</summary>
internal sealed class Market
{
    public const int MostStocks = 8;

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
        Names = names;
        Means = means;
        Covariance = covariance;
        BondReturn = bondReturn;
        _factor = Matrix<double>.Build.DenseOfRowArrays(covariance).Cholesky().Factor.ToRowMajorArray();
    }

    public string[] Names { get; }

    public double[] Means { get; }

    public double[][] Covariance { get; }

    public double BondReturn { get; }

    public int Stocks => Means.Length;

    /// <summary>The table that it was estimated from, if any.</summary>
    public PastReturns? Past { get; private init; }

    /// <summary>Checks that the options describe exactly one market, without reading a file.</summary>
    public static int CountStocks(PortfolioOptions options)
    {
        MarketChecks.CheckSource(options);
        int stocks = options switch
        {
            { Returns: not null } => options.Names.Length,
            { Means.Length: > 0 } => options.Means.Length,
            _ => options.Stocks ?? 0,
        };
        MarketChecks.CheckCount(options, stocks, s_thesisMeans.Length);
        return stocks;
    }

    public static Market Of(PortfolioOptions options, string folder)
    {
        int stocks = CountStocks(options);
        string[] names = options.Names is []
            ? [.. Enumerable.Range(1, stocks).Select(stock => $"stock {stock}")]
            : options.Names;
        if (options.Returns is { } file)
        {
            var past = new PastReturns(Path.Combine(folder, file), options);
            MarketChecks.CheckMoments(names, past.Means, past.Covariance, isEstimated: true);
            return new Market(names, past.Means, past.Covariance, options.BondReturn) { Past = past };
        }

        if (options.Means is [])
        {
            double[][] covariance = Array.ConvertAll(s_thesisCovariance[..stocks], row => row[..stocks]);
            return new Market(names, s_thesisMeans[..stocks], covariance, options.BondReturn);
        }

        MarketChecks.CheckMoments(names, options.Means, options.Covariance, isEstimated: false);
        return new Market(names, options.Means, options.Covariance, options.BondReturn);
    }

    /// <summary>The gross returns of the stocks for a draw of independent standard normal numbers.</summary>
    public double[] Returns(ReadOnlySpan<double> normal) =>
        Array.ConvertAll(Vectors.Add(Means, 1, Vectors.Multiply(_factor, normal)), Math.Exp);
}
