using PluginSparse.Optimization;

namespace PluginSparse.Tests.Plugins.Searches;

/// <summary>Runs that do not repeat, and the search that is made for them.</summary>
public sealed class NoisySearchTests
{
    [Theory]
    [InlineData("auto")]
    [InlineData("bayesian")]
    public async Task A_noisy_yield_is_answered_by_what_to_expect_and_not_by_luck(string method)
    {
        const int Studies = 6;
        List<double> losses = [];
        List<double> surprises = [];
        List<double> noises = [];
        for (int seed = 0; seed < Studies; seed++)
        {
            StudyResult result = await NoisyYield(seed, budget: 40).With($"search.method={method}").RunAsync();
            Design best = result.Best!;
            losses.Add(90 - Yield(best.Parameters));
            surprises.Add((best.Predicted!.Objectives[0] - Yield(best.Parameters)) / best.Predicted.StandardErrors[0]);
            noises.Add(result.Noise["yield"]);
            Assert.True(best.Predicted.Objectives[0] < result.Evaluations.Max(run => run.Objective));
            Assert.Empty(result.Details!["local_minima"]!.AsArray());
        }

        Assert.InRange(losses.Average(), 0, 0.5);
        Assert.InRange(Math.Sqrt(surprises.Average(z => z * z)), 0.3, 2);
        Assert.InRange(noises.Average(), 0.7, 1.3);
    }

    [Theory]
    [InlineData("auto", 1)]
    [InlineData("0", 0)]
    public async Task Exact_runs_pay_at_most_one_repeat(string noise, int repeats)
    {
        StudyResult result = await Installed
            .Cube(2)
            .Function("yield", Yield)
            .Maximize("yield")
            .Budget(60)
            .With($"noise={noise}")
            .RunAsync();

        Assert.Equal(60 - repeats, result.Evaluations.DistinctBy(run => (run.Point[0], run.Point[1])).Count());
        Assert.Null(result.Best!.Predicted);
        Assert.Equal(90, result.Best.Objective, 1e-9);
    }

    [Fact]
    public async Task Stated_noise_is_reported_as_it_was_given()
    {
        StudyResult result = await NoisyYield(seed: 1, budget: 20).With("noise={ yield = 1.25 }").RunAsync();

        Assert.Equal(1.25, result.Noise["yield"]);
        Assert.NotNull(result.Best!.Predicted);
    }

    [Fact]
    public async Task A_noisy_constraint_is_met_in_truth_and_not_by_luck()
    {
        for (int seed = 0; seed < 4; seed++)
        {
            var random = new Random(seed);
            StudyResult result = await Installed
                .Cube(2)
                .Function(["load"], (x, _) =>
                    Task.FromResult<double[]>([double.Hypot(x["x1"], x["x2"]) + (0.03 * random.NextNormal(1)[0])])
                )
                .Maximize("x1 + x2")
                .SubjectTo("load <= 0.8")
                .Budget(50)
                .RunAsync();

            IReadOnlyDictionary<string, double> best = result.Best!.Parameters;
            Assert.InRange(double.Hypot(best["x1"], best["x2"]), 0.74, 0.81);
            Assert.InRange(result.Best.Objective, 1.02, 1.15);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public async Task The_bayesian_search_keeps_to_a_constraint_and_away_from_failures(int workers)
    {
        static Task<double[]> Run(IReadOnlyDictionary<string, double> x, CancellationToken _) =>
            x["x1"] > 0.8
                ? throw new InvalidOperationException("crash")
                : Task.FromResult<double[]>([-Yield(x), x["x1"] + x["x2"]]);
        StudyResult result = await Installed
            .Cube(2)
            .Function(["loss", "sum"], Run)
            .Minimize("loss")
            .SubjectTo("sum <= 0.8")
            .Budget(45)
            .With("search.method=bayesian", "noise=0", $"simulator.parallel={workers}")
            .RunAsync();

        // On the line, with u = x1 - 0.6, the loss is 40 u² + 60 (u + 0.2)² - 10 u (u + 0.2) - 90.
        const double Least = -90 + 2.4 - (22.0 * 22 / (4 * 90));
        Assert.InRange(result.Best!.Objective, Least - 1e-9, Least + 0.05);
        Assert.InRange(result.Failed, 1, 6);
        Assert.Equal(45, result.Evaluations.DistinctBy(run => (run.Point[0], run.Point[1])).Count());
    }

    private static double Yield(IReadOnlyDictionary<string, double> x)
    {
        double u = x["x1"] - 0.6;
        double v = x["x2"] - 0.4;
        return 90 - (40 * u * u) - (60 * v * v) - (10 * u * v);
    }

    private static StudyDefinition NoisyYield(int seed, int budget)
    {
        var random = new Random(seed);
        return Installed
            .Cube(2)
            .Function("yield", x => Yield(x) + random.NextNormal(1)[0])
            .Maximize("yield")
            .Budget(budget);
    }
}
