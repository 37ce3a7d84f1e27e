using static PluginSparse.Tests.Plugins.Portfolio.Portfolios;

namespace PluginSparse.Tests.Plugins.Portfolio;

public class SolutionTests
{
    private static readonly Lazy<Task<StudyResult>> s_coarse = new(() => Small("stocks=2").RunAsync());

    [SkippableTheory]
    [InlineData(1, "solution-1-stock.csv")]
    [InlineData(2, "solution-2-stocks.csv")]
    public async Task The_defaults_meet_the_published_solution(int stocks, string name)
    {
        string path = Path.GetFullPath(
            Path.Combine(Installed.Repository, "..", "shared", "reference", "portfolio", name)
        );
        Skip.IfNot(File.Exists(path), "the published solutions are not beside the repository");
        StudyResult result = await Default($"stocks={stocks}").Set("portfolio.states", path).RunAsync();
        AssertClose(await File.ReadAllTextAsync(path), result.Text(), 1e-5, 1e-2);
        Assert.InRange(result.Number("euler_error"), 0, 2.1e-4);
    }

    [Fact]
    public async Task Two_stocks_on_129_points_beat_the_thesis_error_and_meet_its_solution_without_stocks()
    {
        // Valentin's published solution at s = 0, and his error at this size.
        StudyResult result = await Small("stocks=2", "horizon=6", "policy_points=129", "error_samples=500").RunAsync();
        Assert.InRange(result.Number("policy_points"), 120, 129);
        Assert.InRange(result.Number("euler_error"), 1e-8, 5.3e-3);
        AssertClose(
            "s1,s2,value,buy1,buy2,sell1,sell2,bond\n0,0,0.0780241,0.13379,0.17645,0,0,0.52495",
            string.Join('\n', result.Text().Split('\n')[..2]),
            1e-5,
            1e-2
        );
        Assert.Equal(0, result.Number("inner_problems", "unconverged"));
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(3.5)]
    [InlineData(12)]
    [InlineData(1)]
    [InlineData(0.5)]
    public async Task Without_costs_every_state_and_period_has_the_one_period_policy(double gamma)
    {
        (double[] shares, double growth) = OnePeriod(gamma);
        StudyResult result = await Small(
                "stocks=2",
                "transaction_cost=0",
                FormattableString.Invariant($"risk_aversion={gamma}")
            )
            .RunAsync();

        // Samuelson (1969): consumption is 1 / (1 + a + … + aⁿ) with n periods left.
        double Consumption(int left) =>
            1 / Enumerable.Range(0, left + 1).Sum(k => Math.Pow(0.97 * Math.Pow(growth, 1 - gamma), k / gamma));
        Assert.All(Rows(result.Text()).Concat(Rows(result.Text("periods.csv"))), row =>
        {
            double saved = 1 - Consumption(3 - (int)row.GetValueOrDefault("period"));
            Assert.Equal(saved * shares[0], row.Holding(1), 2e-4);
            Assert.Equal(saved * shares[1], row.Holding(2), 2e-4);
            Assert.Equal(saved * (1 - shares.Sum()), row["bond"], 2e-4);
        });
        double[] weights = [.. Enumerable.Range(0, 4).Select(t => Math.Pow(0.97, t))];
        double value =
            gamma != 1
                ? Math.Pow(Consumption(3), gamma / (gamma - 1))
                : Consumption(3)
                    * Math.Pow(0.97 * growth, weights.Select((weight, t) => t * weight).Sum() / weights.Sum());
        Assert.All(Rows(result.Text()), row => Assert.Equal(1, row["value"] / value, 1e-7));

        // A bold investor would borrow, which the thesis' error counts against even the exact solution.
        Assert.Equal(gamma <= 1 ? 1 : 0, result.Number("constrained_share"));
        Assert.Equal(gamma <= 1, result.Number("euler_error") > 1e-3);
        Assert.InRange(result.Number("euler_error_unconstrained"), 0, 1e-6);
    }

    [Fact]
    public async Task Every_decision_keeps_the_budget_and_some_states_need_no_trade()
    {
        Dictionary<string, double>[] rows = Rows((await s_coarse.Value).Text("periods.csv"));
        Assert.All(rows, row =>
        {
            double costs = 0.01 * (row["buy1"] + row["buy2"] + row["sell1"] + row["sell2"]);
            Assert.Equal(1, row["consumption"] + row["bond"] + row.Holding(1) + row.Holding(2) + costs, 1e-12);
            Assert.True(
                row.Values.Min() >= 0 && row.Holding(1) >= 0 && row.Holding(2) >= 0 && row["buy1"] * row["sell1"] == 0
            );
        });
        Assert.Contains(rows, row =>
            row["s1"] == 0.15 && row["s2"] == 0.2 && row["buy1"] + row["buy2"] + row["sell1"] + row["sell2"] == 0
        );
    }

    [Fact]
    public async Task More_points_lower_the_errors()
    {
        StudyResult coarse = await s_coarse.Value,
            fine = await Small("stocks=2", "policy_points=500", "value_points=500").RunAsync();
        Assert.All(["euler_error", "policy_error", "value_error"], error =>
            Assert.InRange(fine.Number(error), 0, coarse.Number(error) / 3)
        );
    }

    [Fact]
    public async Task Simulated_individuals_get_the_promised_value_and_a_seed_fixes_their_luck()
    {
        Task<StudyResult> Run(int seed, int individuals) =>
            Small("stocks=1", "initial_state=[0.8]", $"individuals={individuals}").Set("seed", seed).RunAsync();
        StudyResult many = await Run(1, 40_000);

        // Lifetime utility spreads by about 4%, so the mean's standard error is 2e-4.
        Assert.Equal(
            1,
            many.Number("simulation", "value") / Rows(many.Text()).Single(row => row["s1"] == 0.8)["value"],
            8e-4
        );
        string first = (await Run(1, 50)).Text("simulation.csv");
        Assert.Equal(first, (await Run(1, 50)).Text("simulation.csv"));
        Assert.NotEqual(first, (await Run(2, 50)).Text("simulation.csv"));
    }

    [Fact]
    public async Task Three_stocks_stay_stable_over_a_long_horizon()
    {
        StudyResult result = await Small("stocks=3", "horizon=12", "value_points=300").RunAsync();
        double[][] targets =
        [
            .. result.Details!["periods"]!
                .AsArray()
                .Select(period => period!["buy_to"]!.AsArray().Select(share => (double)share!).ToArray()),
        ];

        // With more periods left, less is consumed and costs matter less, so more of each stock is bought.
        Assert.All(targets.Zip(targets.Skip(1)), pair =>
            Assert.All(pair.First.Zip(pair.Second), shares => Assert.True(shares.First > shares.Second))
        );
        Assert.Equal(0, result.Number("inner_problems", "retried"));
        Assert.InRange(result.Number("policy_error"), 0, 1e-2);
    }

    [Theory]
    [InlineData("basis.name=bspline-modified")]
    [InlineData("basis.name=clenshaw-curtis")]
    [InlineData("basis.name=hat")]
    [InlineData("hierarchizer.name=hermite")]
    [InlineData("refinement.name=dimension-adaptive")]
    [InlineData("extrapolation=quadratic")]
    [InlineData(
        "state_limit=1",
        "cropping=proportional",
        "quadrature=smolyak",
        "extrapolation=constant",
        "value_points=500"
    )]
    public async Task Other_methods_find_the_same_solution(params string[] settings) =>
        AssertClose(
            (await s_coarse.Value).Text(),
            (await Small(["stocks=2", .. settings]).RunAsync()).Text(),
            2e-5,
            1e-2
        );

    [Theory]
    [InlineData("two-stocks.toml")]
    [InlineData("retirement.toml")]
    [InlineData("past-returns.toml")]
    public async Task The_examples_run(string name)
    {
        using var workspace = new Workspace();
        string[] smaller = ["horizon=2", "policy_points=60", "value_points=60", "individuals=100"];
        string study = Path.Combine(Installed.Repository, "examples", "portfolio", name);
        StudyResult result = await StudyDefinition
            .Load(study)
            .With([.. smaller.Select(setting => $"portfolio.{setting}")])
            .RunAsync(workspace.Folder);
        Assert.InRange(result.Number("euler_error"), 0, 1e-3);
        Assert.Equal("s1,s2,value,buy1,buy2,sell1,sell2,bond", workspace.Lines("policy.csv")[0]);
        Assert.Contains("No-trade region", await File.ReadAllTextAsync(workspace["report.html"]));
    }

    // The best shares of two of the thesis' stocks over one period and their certain growth, by the trapezoidal rule and
    // nested ternary searches.
    private static (double[] Shares, double Growth) OnePeriod(double gamma)
    {
        double[] line = [.. Enumerable.Range(-8, 17).Select(k => 0.85 * k)];
        (double First, double Second, double Weight)[] nodes =
        [
            .. line.SelectMany(x =>
                line.Select(y =>
                    (
                        Math.Exp(0.0572 + (0.16 * x)),
                        Math.Exp(0.0638 + (0.18 * ((0.2 * x) + (Math.Sqrt(0.96) * y)))),
                        Math.Exp(-((x * x) + (y * y)) / 2)
                    )
                )
            ),
        ];
        double total = nodes.Sum(node => node.Weight);
        double Growth(double a, double b)
        {
            double Mean(Func<double, double> utility) =>
                nodes.Sum(node => node.Weight * utility((a * node.First) + (b * node.Second) + ((1 - a - b) * 1.0408)))
                / total;
            return gamma == 1
                ? Math.Exp(Mean(Math.Log))
                : Math.Pow(Mean(wealth => Math.Pow(wealth, 1 - gamma)), 1 / (1 - gamma));
        }

        static double Best(Func<double, double> function, double high)
        {
            double low = 0;
            while (high - low > 1e-7)
            {
                (double left, double right) = (double.Lerp(low, high, 0.45), double.Lerp(low, high, 0.55));
                (low, high) = function(left) < function(right) ? (left, high) : (low, right);
            }

            return high;
        }

        double Second(double a) => Best(b => Growth(a, b), 1 - a);
        double first = Best(a => Growth(a, Second(a)), 1);
        return ([first, Second(first)], Growth(first, Second(first)));
    }
}
