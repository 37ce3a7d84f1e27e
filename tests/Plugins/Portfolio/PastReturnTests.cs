using System.Text.Json.Nodes;
using PluginSparse.Applications.Portfolio;
using PluginSparse.Applications.Portfolio.Markets;
using static PluginSparse.Tests.Plugins.Portfolio.Portfolios;

namespace PluginSparse.Tests.Plugins.Portfolio;

/// <summary>Tables as they come from banks and spreadsheets. Each holds the returns 10%, -20% and 50%.</summary>
public sealed class PastReturnTests : IDisposable
{
    private static readonly double s_mean = Math.Log(1.1 * 0.8 * 1.5) / 3;

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("2021-12-31", "2022-12-30", "2023-12-29", "2024-12-31")]
    [InlineData("01/12/2021", "01/01/2022", "01/02/2022", "01/03/2022")]
    [InlineData("11/01/2021", "12/01/2021", "01/01/2022", "02/01/2022")]
    [InlineData("30.11.21", "31.12.21", "31.01.22", "28.02.22")]
    [InlineData("\"Nov 30, 2021\"", "\"Dec 31, 2021\"", "\"Jan 31, 2022\"", "\"Feb 28, 2022\"")]
    [InlineData("Nov-21", "Dec-21", "Jan-22", "Feb-22")]
    [InlineData("Q3 2021", "Q4 2021", "Q1 2022", "Q2 2022")]
    [InlineData("202111", "202112", "202201", "202202")]
    [InlineData("44530", "44561", "44592", "44620")]
    [InlineData("2021", "2022", "2023", "2024")]
    [InlineData("2021-12-31 09:00", "2021-12-31 10:00", "2021-12-31 11:00", "2021-12-31 12:00")]
    [InlineData("2021-11-30 00:00:00-05:00", "2021-12-31 00:00:00-05:00", "2022-01-31T00:00:00Z", "2022-02-28")]
    public void Prices_are_put_in_the_order_of_their_dates(params string[] dates)
    {
        string[] rows = [.. dates.Zip([100, 110, 88, 132], (date, price) => $"{date},{price}")];
        foreach (string[] order in new[] { rows, [.. rows.Reverse()] })
        {
            Assert.Equal(s_mean, Read($"Date,A\n{string.Join('\n', order)}", ReturnKind.Prices).Means[0], 1e-12);
        }
    }

    [Theory]
    [InlineData("Month,A\n2024-01,0.1\n2024-02,-0.2\n2024-03,0.5\nTotal,0.4", "Row 4 set aside: a total")]
    [InlineData("No,A\na,0.1\nb,-0.2\nc,0.5\nAverage,0.13\nStdev,0.35", "Rows 4, 5 set aside: a total")]
    [InlineData("No,A\na,0.1\nb,-0.2\nc,0.5\n,0.4", "Row 4 set aside: the sum of the rows above")]
    [InlineData("Month,A\n2024-01,0.1\n2024-02,-0.2\n2024-03,0.5\nJahr,0.32", "Row 4 set aside: no date")]
    [InlineData("Month,A\n2023-12,\n2024-01,0.1\n2024-02,-0.2\n2024-03,0.5", "Row 1 set aside: no values")]
    [InlineData("Month,A\n2024-03,0.5\n2024-02,-0.2\n2024-01,0.1\n2023-12,#N/A", "Row 4 set aside: no values")]
    public void A_row_that_is_no_return_is_set_aside_with_a_word(string table, string word)
    {
        PastReturns past = Read(table, ReturnKind.Simple);
        Assert.Equal(s_mean, past.Means[0], 1e-12);
        Assert.Contains(past.Warnings(), warning => warning.Contains(word));
    }

    [Theory]
    [InlineData("A\n100\n110\n88\n132", "taken as oldest first")]
    [InlineData("Year,A\n2001,100\n2002,110\n2003,88\n2009,132", "missing between 2003 and 2009")]
    [InlineData("Month,A\n2024-01,100\n2024-02,110\n2024-03,88\n2024-04,132", "rows_per_period = 12")]
    public void A_doubt_about_the_dates_is_told(string table, string doubt) =>
        Assert.Contains(doubt, Assert.Single(Read(table, ReturnKind.Prices).Warnings()));

    [Fact]
    public async Task The_market_comes_before_the_advice_with_its_rows_and_dates()
    {
        string path = _workspace.Write("past.csv", "Year,A\n2024,132\n2023,88\n2022,110\n2021,100");
        StudyResult result = await Small("names=['A']", "returns_as=prices", "horizon=1")
            .Set("portfolio.returns", path)
            .RunAsync();
        Assert.Contains(
            "3 returns in rows 1 to 4 of past.csv, 2021 to 2024, put in order of date",
            result.Outcome.Summary[0]
        );
        Assert.Contains("A: mean log return 9.3% ± 18.1%, volatility 31.4%", result.Outcome.Summary[1]);

        JsonNode market = result.Details!["market"]!;
        Assert.Equal("2021", (string?)market["first_date"]);
        Assert.Equal(3, (int)market["returns"]!);
        Assert.InRange(Rows(result.Text())[0]["buy1"], 0.05, 1);
    }

    private PastReturns Read(string table, ReturnKind kind) =>
        new(_workspace.Write("past.csv", table), new PortfolioOptions { Names = ["A"], ReturnsAs = kind });
}
