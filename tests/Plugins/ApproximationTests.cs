using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Plugins;

public sealed class ApproximationTests : IDisposable
{
    private const string Hidden = "x1 + sin(5*x1*x2)";

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("seed=1")]
    [InlineData("surrogate.name=sparse-grid")]
    public async Task Ten_runs_give_an_honest_error_or_no_trust(string setting)
    {
        Surrogate surrogate = await Installed.Cube(2).SurrogateAsync(Hidden, "budget=10", setting);
        Assert.True(surrogate.Errors is not [{ Trusted: true } error] || error.Rms > TrueError(surrogate) / 3);
    }

    [Fact]
    public async Task Runs_that_were_told_by_hand_improve_the_surrogate_and_its_estimate()
    {
        _workspace.Write(
            "s.toml",
            "budget = 10\nsimulator.outputs = ['f']\n[parameters]\nx1 = { lower = 0, upper = 1 }\nx2 = { lower = 0, upper = 1 }"
        );
        _workspace.Write("more.csv", Table(200));
        (await _workspace.RunAsync("tell", "s.toml", "more.csv", "--add")).Succeeded();
        var surrogate = Surrogate.Load(_workspace["s.results/surrogate.json"]);
        double error = TrueError(surrogate);
        Assert.InRange(error, 0, 1e-3);
        Assert.InRange(surrogate.Errors[0].Rms / error, 1.0 / 5, 5);
    }

    [Fact]
    public async Task Data_off_any_grid_are_enough_and_say_where_they_end()
    {
        StudyResult result = await Installed
            .Cube(2)
            .Parameter("x2", 0, 2)
            .Budget(0)
            .Set("simulator.outputs", (string[])["f"])
            .Set("data", (string[])[_workspace.Write("earlier.csv", Table(80))])
            .RunAsync();
        Assert.Equal((StudyStatus.Finished, 0, 80), (result.Status, result.Evaluations.Count, result.Surrogate!.Runs));
        Assert.InRange(TrueError(result.Surrogate), 0, 0.01);
        Assert.Equal(
            [false, false, true],
            [
                result.Surrogate.IsBeyondRuns(0, 1),
                result.Surrogate.IsBeyondRuns(1, 0.9),
                result.Surrogate.IsBeyondRuns(1, 1.2),
            ]
        );
    }

    [Theory]
    [InlineData("seed=1")]
    [InlineData("surrogate.name=sparse-grid")]
    public async Task Whole_numbers_are_interpolated_and_analyzed_as_such(string setting)
    {
        Surrogate surrogate = await new StudyDefinition()
            .Parameter("n", 1, 3, wholeNumbers: true)
            .Parameter("x", 0, 1)
            .SurrogateAsync("n + 2.5*x", "budget=100", setting);
        Assert.All([1.0, 2, 3], n => Assert.Equal(n + 1.25, surrogate.Value(n, 0.5), 1e-4));

        // The variances are 2/3 for n and 2.5²/12 for x.
        Analysis analysis = Analysis.Of(surrogate)[0];
        Assert.Equal([32.0 / 57, 25.0 / 57], analysis.FirstOrder, (a, b) => Math.Abs(a - b) < 5e-4);
        Assert.Equal(57.0 / 48, analysis.Variance, 1e-3);
    }

    [Fact]
    public async Task A_study_ends_when_every_allowed_setting_has_been_run()
    {
        StudyResult result = await new StudyDefinition()
            .Parameter("n", 1, 4, wholeNumbers: true)
            .Set("parameters.gauge.values", (double[])[0.8, 0.81, 2])
            .With("outputs.f=n * gauge", "budget=50")
            .RunAsync();
        Assert.Equal(("every allowed setting has been run", 12), (result.StopReason, result.Evaluations.Count));
        Assert.Equal(2.43, result.Surrogate!.Value(3, 0.81), 1e-2);
    }

    [Fact]
    public async Task A_tolerance_saves_runs()
    {
        StudyResult result = await Installed
            .Cube(2)
            .With($"outputs.f={Hidden}", "budget=300", "tolerance=0.01")
            .RunAsync();
        Assert.Equal("tolerance reached", result.StopReason);
        Assert.InRange(result.Evaluations.Count, 20, 110);
        Assert.InRange(TrueError(result.Surrogate!), 0, 0.03);
    }

    [Fact]
    public async Task A_folder_begun_on_the_grid_keeps_its_runs_for_the_default()
    {
        StudyDefinition Study(params string[] settings) => Installed.Cube(2).With([$"outputs.f={Hidden}", .. settings]);
        StudyResult before = await Study("budget=30", "surrogate.name=sparse-grid").RunAsync(_workspace.Folder);
        StudyResult after = await Study("budget=45").RunAsync(_workspace.Folder);
        Assert.Equal((45, 45 - before.Evaluations.Count), (after.Surrogate!.Runs, after.NewEvaluations));
        Assert.InRange(TrueError(after.Surrogate), 0, TrueError(before.Surrogate!));
    }

    [Fact]
    public async Task A_program_that_asks_any_surrogate_for_its_interpolant_gets_a_close_one()
    {
        Surrogate surrogate = await Installed.Cube(2).SurrogateAsync(Hidden, "budget=40", "surrogate.name=kriging");
        var copy = new Surrogate(surrogate.Space, surrogate.Interpolant);
        Assert.All(new Random(2).SpreadPoints(2).Take(200), x => Assert.Equal(surrogate.Value(x), copy.Value(x), 1e-4));
    }

    [Fact]
    public async Task The_keys_of_a_grid_choose_it_and_are_refused_by_others()
    {
        StudyDefinition study = Installed.Cube(1).With("outputs.f=x1", "budget=20", "approximation.validation=5");
        Assert.Equal("sparse-grid", (await study.RunAsync()).Surrogate!.Name);
        InputException error = await Assert.ThrowsAsync<InputException>(() =>
            study.With("surrogate.name=kriging").RunAsync()
        );
        Assert.Contains("for runs on a grid", error.Message);
    }

    private static double Truth(double[] x) => x[0] + Math.Sin(5 * x[0] * x[1]);

    private static string Table(int rows) =>
        "x1,x2,f\n"
        + string.Concat(new Random(7).SpreadPoints(2).Take(rows).Select(x => Invariant($"{x[0]},{x[1]},{Truth(x)}\n")));

    private static double TrueError(Surrogate surrogate) =>
        Math.Sqrt(new Random(5).SpreadPoints(2).Take(2000).Average(x => Math.Pow(Truth(x) - surrogate.Value(x), 2)));
}
