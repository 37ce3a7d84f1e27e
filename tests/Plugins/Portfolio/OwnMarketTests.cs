using static PluginSparse.Tests.Plugins.Portfolio.Portfolios;

namespace PluginSparse.Tests.Plugins.Portfolio;

/// <summary>Markets other than the thesis', whose answers are known.</summary>
public class OwnMarketTests
{
    [Fact]
    public async Task A_stock_that_earns_less_than_the_bond_is_left_alone_and_wealth_is_spent_as_an_annuity()
    {
        Dictionary<string, double> row = await FromNoStocksAsync(
            "means=[-0.01]",
            "covariance=[[0.04]]",
            "bond_return=1.03",
            "risk_aversion=2",
            "horizon=5"
        );
        double consumption = 1 / Enumerable.Range(0, 6).Sum(k => Math.Pow(0.97 / 1.03, k / 2.0));
        Assert.Equal(0, row["buy1"]);
        Assert.Equal(1 - consumption, row["bond"], 1e-5);
    }

    // Merton (1969): over short periods, the share of each of two equal stocks is (μ − r) / (γ σ² (1 + correlation)).
    [Fact]
    public async Task Weekly_trades_without_costs_hold_Mertons_shares()
    {
        Dictionary<string, double> row = await FromNoStocksAsync(
            "means=[0.001, 0.001]",
            "covariance=[[0.0008, 0.0004], [0.0004, 0.0008]]",
            "bond_return=1.0004",
            "discount=0.999",
            "risk_aversion=4",
            "transaction_cost=0"
        );
        double share = (0.001 + (0.0008 / 2) - 0.0004) / (4 * 0.0008 * 1.5);
        double saved = row["buy1"] + row["buy2"] + row["bond"];
        Assert.Equal(share, row["buy1"] / saved, 5e-4);
        Assert.Equal(share, row["buy2"] / saved, 5e-4);
    }

    // The first unit pays if its mean return, less the costs of buying and of selling, beats the bond.
    [Theory]
    [InlineData(0.98, true)]
    [InlineData(1.02, false)]
    public async Task For_one_period_a_stock_is_bought_just_if_it_earns_its_costs(double shareOfLimit, bool buys)
    {
        double ratio = Math.Exp(0.06 + (0.04 / 2)) / 1.02;
        double cost = shareOfLimit * (ratio - 1) / (ratio + 1);
        Dictionary<string, double> row = await FromNoStocksAsync(
            "means=[0.06]",
            "covariance=[[0.04]]",
            "bond_return=1.02",
            "horizon=1",
            FormattableString.Invariant($"transaction_cost={cost}")
        );
        Assert.Equal(buys, row["buy1"] > 1e-6);
    }

    // From a dynamic program without grids, in which a polynomial of degree 8 in the invested shares stands for the future.
    [Fact]
    public async Task Three_stocks_of_the_thesis_have_the_fractions_of_an_independent_solver()
    {
        Dictionary<string, double> row = await FromNoStocksAsync("stocks=3", "horizon=6", "value_points=500");
        double[] bought = [row["buy1"], row["buy2"], row["buy3"]];
        Assert.Equal([0.292, 0.299, 0.410], bought, (share, own) => Math.Abs(share - (own / bought.Sum())) < 0.005);
    }

    private static async Task<Dictionary<string, double>> FromNoStocksAsync(params string[] settings) =>
        Rows((await Small(settings).RunAsync()).Text())[0];
}
