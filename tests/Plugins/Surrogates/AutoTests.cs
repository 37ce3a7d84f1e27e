using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Plugins.Surrogates;

/// <summary>Which surrogate a study gets when it names none.</summary>
public sealed class AutoTests : IDisposable
{
    private const string Bowl = "cosh(2*x1 - 1.3) + (x2 - 0.2)^2 * (1 + x1)";

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData(30, "kriging")]
    [InlineData(400, "sparse-grid")]
    public async Task The_grid_wins_where_runs_are_many_and_exact(int budget, string winner)
    {
        Surrogate surrogate = await Installed.Cube(1).SurrogateAsync("abs(x1 - 0.3)^1.5", $"budget={budget}");

        Assert.StartsWith(winner, surrogate.Description);
        Assert.InRange(
            surrogate.Predictor.Error(1, x => Math.Pow(Math.Abs(x[0] - 0.3), 1.5)),
            0,
            10.0 / Math.Pow(budget, 2.5)
        );
    }

    [Theory]
    [InlineData("auto", "seed=1")]
    [InlineData("auto", "search.method=bayesian")]
    [InlineData("kriging", "search.method=direct", "surrogate.name=kriging")]
    [InlineData("sparse-grid", "basis.degree=3")]
    [InlineData("sparse-grid", "search.method=surrogate")]
    [InlineData("spline-regression", "search.method=bayesian", "basis.degree=3")]
    public async Task An_optimization_leaves_a_surrogate_of_its_runs(string name, params string[] settings)
    {
        StudyResult result = await Installed.Cube(2).Minimize(Bowl).Budget(30).With(settings).RunAsync();

        Assert.Equal(name, result.Surrogate!.Name);
        Assert.Equal(result.Best!.Objective, result.Surrogate.Value([.. result.Best.Parameters.Values]), 0.1);
    }

    [Fact]
    public async Task An_optimization_with_labels_and_data_learns_from_both_kinds_of_run()
    {
        string table = _workspace.Write("old.csv", "x,metal,f\n0,tin,0.16\n1,tin,0.36\n0,zinc,1.16\n1,zinc,1.36\n");
        StudyResult result = await new StudyDefinition()
            .Parameter("x", 0, 1)
            .Set("parameters.metal.values", (string[])["tin", "zinc"])
            .Function("f", point => Math.Pow(point["x"] - 0.4, 2) + point["metal"])
            .Set("data", table)
            .Minimize("f")
            .Budget(12)
            .RunAsync();

        Assert.Equal(1.25, result.Surrogate!.Value(0.9, 1), 0.02);
        Assert.Equal(0.36, result.Surrogate.Value(1, 0), 1e-3);
    }

    [Theory]
    [InlineData("auto", 1e308)]
    [InlineData("auto", -1e249)]
    [InlineData("spline-regression", 1e249)]
    public async Task A_vast_value_leaves_a_surrogate_that_can_be_saved_and_opened(string name, double vast)
    {
        await Installed
            .Cube(1)
            .Function("f", point => point["x1"] > 0.8 ? vast : point["x1"])
            .With("budget=12", $"surrogate.name={name}")
            .RunAsync(_workspace.Folder);

        Assert.True(double.IsFinite(Surrogate.Load(_workspace["surrogate.json"]).Value(0.5)));
    }

    [Fact]
    public async Task Rows_along_a_diagonal_do_not_vouch_for_the_corners()
    {
        IEnumerable<string> rows = Runs.Of(2, 40, _ => 0)
            .Points.Select(x => (double[])[x[0], (0.999 * x[0]) + (0.001 * x[1])])
            .Select(x => Invariant($"{x[0]},{x[1]},{Math.Sin(4 * x[0]) * Math.Cos(3 * x[1])}\n"));
        string table = _workspace.Write("t.csv", "a,b,f\n" + string.Concat(rows));

        StudyResult result = await StudyDefinition.FromTable(table, ["f"]).RunAsync();

        ErrorEstimate error = result.Surrogate!.Errors[0];
        Assert.InRange(error.Rms / error.LeftOut!.Value, 10, double.MaxValue);
        Assert.Contains("far from the runs", Assert.Single(result.Warnings));
    }

    [Fact]
    public async Task A_grid_that_passes_over_most_runs_says_how_to_use_them()
    {
        RunTable runs = Runs.Of(2, 50, x => x[0] + Math.Sin(5 * x[0] * x[1]));
        IEnumerable<string> rows = runs.Points.Zip(runs.Values[0], (x, f) => Invariant($"{x[0]},{x[1]},{f}\n"));

        StudyResult result = await Installed
            .Cube(2)
            .Function("f", x => x["x1"] + Math.Sin(5 * x["x1"] * x["x2"]))
            .Set("data", _workspace.Write("t.csv", "x1,x2,f\n" + string.Concat(rows)))
            .With("budget=10", "basis.degree=3")
            .RunAsync();

        Assert.Contains(result.Warnings, warning => warning.Contains("learns from all", StringComparison.Ordinal));
    }
}
