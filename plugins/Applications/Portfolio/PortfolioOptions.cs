using PluginSparse.Applications.Portfolio.Bellman;
using PluginSparse.Applications.Portfolio.Markets;

namespace PluginSparse.Applications.Portfolio;

/// <summary>The table <c>[portfolio]</c>. The defaults are those of the thesis' section 8.4.1.</summary>
internal sealed record PortfolioOptions : ModelOptions
{
    public const int MostGridPoints = 200_000;

    [Description("The number of stocks, 1 to 5, of the thesis' market. Leave it out for a market of your own.")]
    [Range(1, Market.MostStocks)]
    public int? Stocks { get; init; }

    [Description("Your own market: the mean of each stock's log return over one period. Up to 8 stocks.")]
    public double[] Means { get; init; } = [];

    [Description("With means: the covariance matrix of the log returns, as a list of rows.")]
    public double[][] Covariance { get; init; } = [];

    [Description(
        "Your own market: a CSV of past returns with a column for each of names, from which means and "
            + "covariance are estimated."
    )]
    public string? Returns { get; init; }

    [Description("The names of the stocks, for the report. With returns, they choose its columns.")]
    public string[] Names { get; init; } = [];

    [Description(
        "How the file writes a gain of 5%: simple is 0.05 or 5%, percent 5, gross 1.05, log 0.0488; "
            + "prices are levels, in order of their dates or else oldest first."
    )]
    public ReturnKind ReturnsAs { get; init; } = ReturnKind.Simple;

    [Description("How many rows of the file make one period, such as 12 for monthly returns and yearly decisions.")]
    [Range(0.01, 100_000.0)]
    public double RowsPerPeriod { get; init; } = 1;

    [Description("The gross return of the bond over one period; 1.02 is an interest of 2%.")]
    [Range(0.5, 2.0)]
    public double BondReturn { get; init; } = 1.0408;

    [Description("The relative risk aversion γ; 1 is logarithmic utility.")]
    [Range(0.1, 30.0)]
    public double RiskAversion { get; init; } = 3.5;

    [Description("The factor by which the next period's utility is discounted.")]
    [Range(0.1, 1.0)]
    public double Discount { get; init; } = 0.97;

    [Description(
        "The cost of buying or selling, as a share of the amount. Times the number of stocks it may be at most 0.5."
    )]
    [Range(0.0, 0.5)]
    public double TransactionCost { get; init; } = 0.01;

    [Description("The least consumption in a period, as a share of wealth.")]
    [Range(0.0, 0.25)]
    public double MinimumConsumption { get; init; } = 0.001;

    [Description("The last period T, in which all is consumed. Decisions are made in periods 0 to T - 1.")]
    [Range(1, 1000)]
    public int Horizon { get; init; } = 6;

    [Description(
        "A CSV with the stock fractions s1, s2, … for which to write the policy; up to 100,000 rows. "
            + "The default is a lattice."
    )]
    public string? States { get; init; }

    [Description("The points of the grid of each policy. The default grows with the number of stocks.")]
    [Range(1, MostGridPoints)]
    public int? PolicyPoints { get; init; }

    [Description("The points of the grid of the value function. The default grows with the number of stocks.")]
    [Range(1, MostGridPoints)]
    public int? ValuePoints { get; init; }

    [Description(
        "The sparse Gauss–Hermite rule for the returns. "
            + "The thesis' is smolyak, whose negative weights can make the iteration diverge from three stocks "
            + "on."
    )]
    public QuadratureRule Quadrature { get; init; } = QuadratureRule.Positive;

    [Description(
        "The level n of that rule, which is exact to degree 2n - 1. "
            + "The default falls from 9 for one stock to 4 for three to five."
    )]
    [Range(2, 20)]
    public int? QuadratureLevel { get; init; }

    [Description(
        "The largest stock fraction that the grids cover; 1 is the thesis' cube. "
            + "By default it is fitted to the no-trade region, for each stock and period."
    )]
    [Range(0.01, 1.0)]
    public double? StateLimit { get; init; }

    [Description("How the value function is continued beyond its grid.")]
    public Extrapolation Extrapolation { get; init; } = Extrapolation.Linear;

    [Description(
        "How stocks are sold at grid points whose fractions add up to more than 1: "
            + "as the optimizer finds best, or all by one factor as in the thesis."
    )]
    public Cropping Cropping { get; init; } = Cropping.Optimal;

    [Description("The number of states over which the Euler error of each period is averaged.")]
    [Range(10, 1_000_000)]
    public int ErrorSamples { get; init; } = 2000;

    [Description("The number of individuals in the Monte Carlo simulation.")]
    [Range(1, 1_000_000)]
    public int Individuals { get; init; } = 10_000;

    [Description(
        "The stock fractions with which every simulated individual starts. The default is no stocks, as in the thesis."
    )]
    public double[] InitialState { get; init; } = [];

    public override Model Describe(string folder) =>
        new([.. StateTable.Columns(Market.CountStocks(this)).Select(name => new Parameter(name, 0, 1))], []);
}
