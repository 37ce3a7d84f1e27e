using PluginSparse.Applications.Portfolio;
using PluginSparse.Applications.Portfolio.Markets;
using static PluginSparse.Tests.Plugins.Portfolio.Portfolios;

namespace PluginSparse.Tests.Plugins.Portfolio;

public sealed class InputTests : IDisposable
{
    private const string Two = "means=[0.05, 0.06]";
    private const string Three = "means=[0.05, 0.06, 0.07]";

    private readonly Workspace _workspace = new();

    [Theory]
    [InlineData("Choose a market")]
    [InlineData("portfolio.stocks: The thesis' market has 5 stocks", "stocks=6")]
    [InlineData("Your market has 2 stocks, not 3", Two, "stocks=3")]
    [InlineData("needs 2 rows of 2 numbers", Two)]
    [InlineData("needs means beside it", "covariance=[[0.04]]")]
    [InlineData("not symmetric: row 2 has 0.02 in column 1", Two, "covariance=[[0.04, 0.01], [0.02, 0.04]]")]
    [InlineData("not positive definite: the variance of stock 2 is 0", Two, "covariance=[[0.04, 0], [0, 0]]")]
    [InlineData(
        "not positive definite: it gives A and B a correlation of 1.25",
        Two,
        "names=['A', 'B']",
        "covariance=[[0.04, 0.05], [0.05, 0.04]]"
    )]
    [InlineData(
        "stock 3 would have a negative variance",
        Three,
        "covariance=[[0.04, -0.03, -0.03], [-0.03, 0.04, -0.03], [-0.03, -0.03, 0.04]]"
    )]
    [InlineData(
        "stock 3 would have no risk",
        Three,
        "covariance=[[0.04, 0, 0.02], [0, 0.04, 0.02], [0.02, 0.02, 0.02]]"
    )]
    [InlineData("as decimals", "means=[6]", "covariance=[[0.04]]")]
    [InlineData("The variance of stock 1 is 400", "means=[0.06]", "covariance=[[400]]")]
    [InlineData("given twice", Two, "returns=past.csv")]
    [InlineData("Say which columns", "returns=past.csv")]
    [InlineData("portfolio.rows_per_period: This describes a file", "stocks=1", "rows_per_period=12")]
    [InlineData("one name for each of the 2 stocks", "stocks=2", "names=['A', 'A']")]
    [InlineData("must be from 0.5 to 2", "stocks=1", "bond_return=0.04")]
    [InlineData("Write 1 for logarithmic utility", "stocks=1", "risk_aversion=1.001")]
    [InlineData("With 5 stocks the limit is 0.1", "stocks=5", "transaction_cost=0.2")]
    [InlineData("add up to 1.2", "stocks=2", "initial_state=[0.6, 0.6]")]
    [InlineData("portfolio.quadrature_level: For 5 stocks", "stocks=5", "quadrature_level=20")]
    [InlineData("'bfgs' cannot keep to the budget", "stocks=1", "optimizer.name=bfgs")]
    [InlineData("'lu-sweeps' cannot be used", "stocks=2", "hierarchizer.name=lu-sweeps")]
    [InlineData("grid.level: This grid has more than the limit", "stocks=5", "grid.level=20")]
    public async Task A_fault_in_the_study_is_named(string message, params string[] settings) =>
        await AssertRefusedAsync(message, Small(settings));

    [Fact]
    public async Task A_budget_is_refused_with_the_keys_that_set_the_size() =>
        await AssertRefusedAsync("policy_points", Small("stocks=1").Budget(100));

    [Theory]
    [InlineData("s1,s2\n0.1,0.2\n0.7,0.4", ":3: row 2: the stock fractions add up to 1.1")]
    [InlineData("s1,s2\n-0.1,0.2", "cannot be sold short")]
    [InlineData("s1\n0.1", "no column 's2'")]
    [InlineData("s1,s2,s3\n0.1,0.1,0.1", "has a column 's3'")]
    [InlineData("s1,s2\n", "no rows")]
    public async Task A_fault_in_the_states_is_named(string table, string message) =>
        await AssertRefusedAsync(
            message,
            Small("stocks=2").Set("portfolio.states", _workspace.Write("states.csv", table))
        );

    [Theory]
    [InlineData("A,B\n0.1,0.2\n-0.1,0.1", "gives 2 returns, and a covariance of 2 stocks needs at least 3")]
    [InlineData("A,B\n0.1,0.2\n-5,0.1", "row 2: -5 in column 'A' means a loss of 100% or more")]
    [InlineData("A,B\n0.1,0.2\n,0.1", "row 2: column 'A' is empty")]
    [InlineData(
        "Date,A,B\n2020-01-31,0.1,0.2\n2020-02-29,0,0.1\n2020-01-31,0.1,0.2",
        "rows 1 and 3 both have the date"
    )]
    [InlineData(
        "Date,A,B\n2020-01-31,0.1,0.2\n2020-13-29,0,0.1\n2020-03-31,0.1,0.2",
        "row 2: the column 'Date' has no date"
    )]
    [InlineData("Date,A,B\n31/01/2020,0.1,0.2\n02/29/2020,0,0.1\n31/03/2020,0.1,0.2", "some dates have the day first")]
    [InlineData("A,B\n1.1,1.2\n0.9,1.1\n1.05,0.8", "Check returns_as")]
    [InlineData("A,B\n0.1,0.1\n-0.1,-0.1\n0.2,0.2", "gives A and B a correlation of 1")]
    public async Task A_fault_in_past_returns_is_named(string table, string message) =>
        await AssertRefusedAsync(
            message,
            Small("names=['A', 'B']").Set("portfolio.returns", _workspace.Write("past.csv", table))
        );

    [Theory]
    [InlineData("Simple", "Year,B,A\n2001,0,0.1\n2002,0.25,-0.2\n2003,-0.04,0.05")]
    [InlineData("Simple", "Yearly returns\n\nA;B\n10,0%;0%\n-20%;25 %\n5%;-4%")]
    [InlineData("Percent", "A,B\n10,0\n-20,25\n5,-4")]
    [InlineData("Gross", "A,B\n1.1,1\n0.8,1.25\n1.05,0.96")]
    [InlineData("Log", "A,B\n0.0953101798,0\n-0.2231435513,0.2231435513\n0.0487901642,-0.0408219945")]
    [InlineData("Prices", "A,B\n100,40\n110,40\n88,50\n92.4,48")]
    public void Past_returns_give_their_sample_moments_however_they_are_written(string kind, string table)
    {
        _workspace.Write("past.csv", table);
        var market = Market.Of(
            new PortfolioOptions
            {
                Returns = "past.csv",
                Names = ["A", "B"],
                ReturnsAs = Enum.Parse<ReturnKind>(kind),
                RowsPerPeriod = 4,
            },
            _workspace.Folder
        );
        double[][] logs =
        [
            [Math.Log(1.1), Math.Log(0.8), Math.Log(1.05)],
            [0, Math.Log(1.25), Math.Log(0.96)],
        ];
        Assert.All([(0, 0), (0, 1), (1, 0), (1, 1)], ((int I, int J) entry) =>
        {
            Assert.Equal(4 * logs[entry.I].Average(), market.Means[entry.I], 1e-9);
            Assert.Equal(
                4 * MathNet.Numerics.Statistics.Statistics.Covariance(logs[entry.I], logs[entry.J]),
                market.Covariance[entry.I][entry.J],
                1e-9
            );
        });
    }

    [Fact]
    public async Task A_stock_that_earns_less_than_the_bond_is_sold_and_never_bought()
    {
        StudyResult result = await Small("means=[0.07, -0.05]", "covariance=[[0.04, 0], [0, 0.04]]").RunAsync();
        Assert.All(Rows(result.Text()), row => Assert.Equal((0, true), (row.Holding(2), row.Holding(1) > 0.1)));
    }

    public void Dispose() => _workspace.Dispose();

    private static async Task AssertRefusedAsync(string message, StudyDefinition study) =>
        Assert.Contains(message, (await Assert.ThrowsAsync<InputException>(() => study.RunAsync())).Message);
}
