using Moq;
using static PluginSparse.Tests.Plugins.Portfolio.Portfolios;

namespace PluginSparse.Tests.Plugins.Portfolio;

public sealed class ResumeTests : IDisposable
{
    private const string LastButOne = "state/portfolio-1-before-end.json";

    private readonly Workspace _workspace = new();

    [Fact]
    public async Task A_stopped_solve_goes_on_from_its_finished_periods_to_the_same_result()
    {
        using var stop = new CancellationTokenSource();
        List<double> shares = [];
        var progress = new Mock<IProgress<StudyProgress>>();
        progress
            .Setup(sink => sink.Report(It.IsAny<StudyProgress>()))
            .Callback(
                (StudyProgress report) =>
                {
                    shares.Add(report.Fraction);
                    if (report.Stage == "solving period 0 (3 of 3)")
                    {
                        stop.Cancel();
                    }
                }
            );
        StudyResult stopped = await Small("stocks=1")
            .RunAsync(new RunOptions { ResultFolder = _workspace.Folder, Progress = progress.Object }, stop.Token);
        Assert.Equal(StudyStatus.Interrupted, stopped.Status);
        Assert.Equal(shares.Order(), shares);

        StudyResult resumed = await RunAsync(),
            whole = await Small("stocks=1").RunAsync();
        Assert.Equal(2, resumed.Number("resumed_periods"));
        Assert.All(whole.Files, file => Assert.Equal(whole.Text(file.Name), resumed.Text(file.Name)));
        Assert.Equal(whole.Number("inner_problems", "total"), resumed.Number("inner_problems", "total"));
    }

    [Theory]
    [InlineData("horizon=4", 3)]
    [InlineData("individuals=7", 3)]
    [InlineData("risk_aversion=4", 0)]
    [InlineData("transaction_cost=0.02", 0)]
    [InlineData("value_points=60", 0)]
    [InlineData("basis.degree=5", 0)]
    [InlineData("stocks=2", 0)]
    [InlineData("optimizer.name=sqp", 3)]
    [InlineData("optimizer.tolerance=1e-7", 0)]
    [InlineData("refinement.exploration=0.3", 0)]
    public async Task Periods_are_reused_only_if_the_change_does_not_touch_them(string change, int reused)
    {
        await RunAsync();
        Assert.Equal(reused, (await RunAsync(change)).Number("resumed_periods"));
    }

    [Theory]
    [InlineData("]}", "")]
    [InlineData("\"format\":1", "\"format\":2")]
    [InlineData("\"points\":[", "\"points\":[3,")]
    [InlineData("\"limits\":[", "\"limits\":[-")]
    public async Task A_damaged_period_is_solved_again(string text, string damage)
    {
        string policy = (await RunAsync()).Text();
        _workspace.Write(LastButOne, _workspace.Lines(LastButOne)[0].Replace(text, damage, StringComparison.Ordinal));
        StudyResult again = await RunAsync();
        Assert.Equal((2, policy), (again.Number("resumed_periods"), again.Text()));
    }

    [Fact]
    public async Task A_period_of_format_1_is_still_read()
    {
        string[] tiny = ["horizon=2", "policy_points=9", "value_points=9"];
        _workspace.Write(
            LastButOne,
            await File.ReadAllTextAsync(
                Path.Combine(Installed.Repository, "tests", "Plugins", "Portfolio", "period-format-1.json")
            )
        );
        StudyResult result = await RunAsync(tiny);
        Assert.Equal(1, result.Number("resumed_periods"));
        AssertClose((await Small(["stocks=1", .. tiny]).RunAsync()).Text(), result.Text(), 1e-9, 1e-4);
    }

    public void Dispose() => _workspace.Dispose();

    private Task<StudyResult> RunAsync(params string[] settings) =>
        Small(["stocks=1", .. settings]).RunAsync(_workspace.Folder);
}
