namespace PluginSparse.Tests.Plugins.Searches;

/// <summary>Steps, listed values, labels and earlier runs.</summary>
public sealed class MixedSearchTests
{
    private const string Reactor = """
        minimize = "(t - 63)^2/400 + (gauge - 1.2)^2 + (x - t/100)^2 + 0.3*(solvent == 'water') + 0.1*(solvent == 'toluene')"
        budget = 70

        [parameters]
        t = { lower = 20, upper = 90, step = 5 }
        gauge = { values = [0.8, 1.0, 1.25, 2.0] }
        solvent = { values = ["water", "ethanol", "toluene"] }
        x = { lower = 0, upper = 1 }
        """;

    [Theory]
    [InlineData("auto", 1e-6)]
    [InlineData("bayesian", 1e-2)]
    public async Task The_best_step_value_and_label_are_found(string method, double tolerance)
    {
        StudyResult result = await Installed.Study(Reactor, $"search.method={method}").RunAsync();

        IReadOnlyDictionary<string, double> best = result.Best!.Parameters;
        Assert.Equal((65, 1.25, "ethanol"), (best["t"], best["gauge"], best.Label("solvent")));
        Assert.Equal(0.65, best["x"], tolerance);
        Assert.Empty(result.Details!["active_bounds"]!.AsArray());
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("bayesian")]
    [InlineData("surrogate")]
    [InlineData("direct")]
    public async Task Only_marks_of_the_dials_are_asked_for_and_none_twice(string method)
    {
        const string Lab = """
            maximize = "-(t - 63)^2/400 - (gauge - t/50)^2"
            budget = 40

            [parameters]
            t = { lower = 20, upper = 90, step = 5 }
            gauge = { values = [0.8, 1.0, 1.25, 2.0] }
            """;
        StudyResult result = await Installed.Study(Lab, $"search.method={method}").RunAsync();

        Assert.All(result.Evaluations, run => Assert.Equal(0, run.Point[0] % 5));
        Assert.All(result.Evaluations, run => Assert.Contains(run.Point[1], (double[])[0.8, 1, 1.25, 2]));
        Assert.Distinct(result.Evaluations.Select(run => (run.Point[0], run.Point[1])));
        Assert.Equal(1.25, result.Best!.Parameters["gauge"]);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("bayesian")]
    public async Task Earlier_runs_give_a_head_start(string method)
    {
        static double Cost(double[] x) =>
            x.Select((own, t) => Math.Cosh(3 * (own - 0.2 - (0.5 * x[(t + 1) % 3]))) - 1).Sum();
        using var workspace = new Workspace();
        var random = new Random(1);
        IEnumerable<string> rows = Enumerable
            .Range(0, 60)
            .Select(_ => (double[])[random.NextDouble(), random.NextDouble(), random.NextDouble()])
            .Select(x => Invariant($"{x[0]},{x[1]},{x[2]},{Cost(x)}\n"));
        string table = workspace.Write("earlier.csv", "x1,x2,x3,f\n" + string.Concat(rows));
        StudyDefinition Study() =>
            Installed
                .Cube(3)
                .Function("f", x => Cost([.. x.Values]))
                .Minimize("f")
                .Budget(10)
                .With($"search.method={method}");

        StudyResult cold = await Study().RunAsync();
        StudyResult warm = await Study().Set("data", new[] { table }).RunAsync();

        Assert.InRange(warm.Best!.Objective, 0, Math.Min(cold.Best!.Objective / 5, 1e-3));
    }
}
