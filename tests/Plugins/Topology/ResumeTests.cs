using Moq;

namespace PluginSparse.Tests.Plugins.Topology;

public sealed class ResumeTests : IDisposable
{
    private const string FirstStage = "state/topology-stage-1.json";

    private const string Tiny = """
        application = "topology"
        [topology]
        scenario = "cantilever-2d"
        resolution = 3
        cell_resolution = 8
        points = 40
        iterations = 80
        cells_per_element = 0.7
        """;

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task A_stopped_optimization_goes_on_from_its_last_iterate()
    {
        using var stop = new CancellationTokenSource();
        var progress = new Mock<IProgress<StudyProgress>>();
        progress
            .Setup(sink => sink.Report(It.Is<StudyProgress>(report => $"{report.Stage}".StartsWith("design 35,"))))
            .Callback(stop.Cancel);
        var options = new RunOptions { ResultFolder = _workspace.Folder, Progress = progress.Object };
        Assert.Equal(StudyStatus.Interrupted, (await Installed.Study(Tiny).RunAsync(options, stop.Token)).Status);

        StudyResult resumed = await RunAsync();
        StudyResult whole = await Installed.Study(Tiny).RunAsync();
        Assert.Equal(35, Resumed(resumed));
        Assert.InRange((int)resumed.Details!["iterations"]!, 36, 80);
        Assert.Equal(1, Compliance(resumed) / Compliance(whole), 0.01);
    }

    [Fact]
    public async Task A_finished_optimization_is_repeated_only_if_its_problem_has_changed()
    {
        StudyResult first = await RunAsync();
        StudyResult again = await RunAsync("topology.min_bar_width=0.05");
        Assert.Equal((int)first.Details!["iterations"]!, Resumed(again));
        Assert.Equal(Compliance(first), Compliance(again));

        Assert.Equal(0, Resumed(await RunAsync("topology.loads=[{ at = [2, 1], force = [0, -1] }]")));
    }

    [Fact]
    public async Task A_damaged_stage_is_run_again()
    {
        StudyResult first = await RunAsync();
        _workspace.Write(FirstStage, _workspace.Lines(FirstStage)[0][..100]);
        StudyResult again = await RunAsync();
        Assert.InRange(Resumed(again), 1, (int)first.Details!["iterations"]! - 1);
        Assert.Equal(Compliance(first), Compliance(again));
    }

    [Fact]
    public void A_stage_of_format_1_is_still_read()
    {
        string path = Path.Combine(Installed.Repository, "tests", "Formats", "Topology1", "topology-stage-1.json");
        var file = new PluginSparse.Applications.Topology.StageFile(path, "sample");
        Assert.Equal([0.25, 0.5], file.Read(2)!.Point);
        Assert.Equal([9, 8.5], file.Read(2)!.History);
        Assert.Null(file.Read(3));
    }

    private static int Resumed(StudyResult result) => (int)result.Details!["resumed_iterations"]!;

    private static double Compliance(StudyResult result) => (double)result.Details!["compliance"]!;

    private Task<StudyResult> RunAsync(params string[] settings) =>
        Installed.Study(Tiny, settings).RunAsync(_workspace.Folder);
}
