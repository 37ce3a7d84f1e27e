using static PluginSparse.Tests.Host.Scheduling.LoopFixture;

namespace PluginSparse.Tests.Host.Scheduling;

public sealed class StopRuleTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("minimize", "f", 0.01)]
    [InlineData("maximize", "-f", -0.01)]
    public async Task The_first_feasible_run_on_target_ends_the_study(string sense, string formula, double target)
    {
        StudyDefinition study = Installed
            .Cube(2)
            .Budget(200)
            .With("application=searching")
            .Set(sense, formula)
            .Set("stop.target", target)
            .SubjectTo("x1 >= 0.3")
            .Function("f", Bowl);

        StudyResult result = await study.LoopAsync();

        Assert.Contains("target", result.StopReason);
        Assert.Same(
            result.Evaluations[^1],
            Assert.Single(result.Evaluations, run => run.IsFeasible && run.Cost <= 0.01)
        );
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e-9, 0)]
    [InlineData(1e6, 1e9)]
    public async Task Polish_is_no_gain_whatever_the_units(double scale, double offset)
    {
        // The first ten runs gain, and each later one is better by a hair.
        int runs = 0;
        double Falling(IReadOnlyDictionary<string, double> _) =>
            offset + (scale * (Math.Max(10 - ++runs, 0) - (1e-9 * runs)));

        StudyResult result = await Study(100, "stop.stall=7").Function("f", Falling).LoopAsync();

        Assert.Contains("stall", result.StopReason);
        Assert.Equal(17, result.Evaluations.Count);
    }

    [Fact]
    public async Task A_stopped_study_stays_stopped_until_its_rule_is_lifted()
    {
        StudyResult first = await Study(100, "stop.target=0.01").Function("f", Bowl).LoopAsync(_workspace.Folder);
        StudyResult again = await Study(100, "stop.target=0.01").Function("f", Bowl).LoopAsync(_workspace.Folder);
        StudyResult lifted = await Study(100).Function("f", Bowl).LoopAsync(_workspace.Folder);
        StudyResult straight = await Study(100).Function("f", Bowl).LoopAsync();

        Assert.Equal((0, 100 - first.Evaluations.Count), (again.NewEvaluations, lifted.NewEvaluations));
        Assert.Equal(straight.Best!.Parameters, lifted.Best!.Parameters);
    }

    [Theory]
    [InlineData("application=searching")]
    [InlineData("application=approximation")]
    public async Task No_run_starts_after_the_hours_and_a_later_call_goes_on(string application)
    {
        // The tenth run outlasts the limit, however quick the first nine were.
        int runs = 0;
        double Slow(IReadOnlyDictionary<string, double> x)
        {
            Thread.Sleep(++runs == 10 ? 1500 : 0);
            return Bowl(x);
        }

        StudyResult first = await Study(60, application, "stop.hours=0.0004")
            .Function("f", Slow)
            .LoopAsync(_workspace.Folder);
        Assert.Contains("hours", first.StopReason);
        Assert.InRange(first.Evaluations.Count, 0, 10);

        StudyResult rest = await Study(60, application).Function("f", Slow).LoopAsync(_workspace.Folder);
        Assert.Equal((StudyStatus.Finished, 60, 60), (rest.Status, rest.Evaluations.Count, runs));
    }

    [Theory]
    [InlineData("stop.target=1", "stop.target: this rule needs an objective")]
    [InlineData("stop.hour=1", "Did you mean 'hours'?")]
    [InlineData("stall=5", "It belongs below [stop]")]
    public async Task A_rule_that_cannot_work_is_refused(string setting, string message)
    {
        StudyDefinition study = Installed.Cube(1).Budget(10).With("outputs.f=x1", setting);
        Assert.Contains(message, (await Assert.ThrowsAsync<InputException>(() => study.RunAsync())).Message);
    }
}
