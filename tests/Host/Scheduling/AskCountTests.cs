using PluginSparse.Files;
using PluginSparse.Host.Journaling;
using PluginSparse.Host.Sessions;
using static PluginSparse.Tests.Host.Scheduling.LoopFixture;

namespace PluginSparse.Tests.Host.Scheduling;

public sealed class AskCountTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("application=searching", "search.method=part-name", "simulator.refill=false")]
    [InlineData("application=searching", "search.method=part-name", "simulator.refill=true")]
    [InlineData("application=optimization", "search.method=auto", "simulator.refill=false")]
    public async Task A_lab_gets_as_many_new_points_as_it_asks_for_while_others_are_due(params string[] settings)
    {
        StudyDefinition study = Study(24, ["simulator.outputs=f", "start={x1=0.1,x2=0.9}", .. settings]);
        var random = new Random(2);
        List<KeyValuePair<int, double[]>> open = [];
        List<int> given = [];
        while (given.Count < 24)
        {
            int count = random.Next(1, 4);
            KeyValuePair<int, double[]>[] runs = await AskAsync(study, count);
            Assert.Equal(Math.Min(count, 24 - given.Count), runs.Length);
            given.AddRange(runs.Select(run => run.Key));
            open.AddRange(runs);

            // The newest run is told first, so that old ones stay due.
            await TellAsync(study, open[^1]);
            open.RemoveAt(open.Count - 1);
        }

        Assert.Equal(Enumerable.Range(1, 24), given.Order());
        Assert.Equal(open.Select(run => run.Key).Order(), (await AskAsync(study, null)).Select(run => run.Key));
        Assert.Equal(StudyStatus.Finished, (await TellAsync(study, [.. open])).Status);
        Assert.DoesNotContain(_workspace.Lines("journal.jsonl"), line =>
            line.Contains("restart", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task The_command_prints_further_points_and_says_why_it_has_too_few()
    {
        _workspace.Write(
            "s.toml",
            "minimize = 'f'\nbudget = 20\nparameters.x = { lower = 0, upper = 1 }\nsimulator.outputs = ['f']"
        );
        string[][] due = (await _workspace.RunAsync("ask", "s.toml")).Csv[1..];

        Finished more = await _workspace.RunAsync("ask", "s.toml", "--count", "50");

        Assert.Equal(20, due.Concat(more.Csv[1..]).Select(row => row[1]).Distinct().Count());
        Assert.Contains($"Only {20 - due.Length} of 50 points: the budget covers no more", more.Errors);
    }

    private async Task<KeyValuePair<int, double[]>[]> AskAsync(StudyDefinition study, int? count)
    {
        using StudySession session = Open(study);
        return (await session.AskAsync(count, default)).Runs;
    }

    private async Task<StudyResult> TellAsync(StudyDefinition study, params KeyValuePair<int, double[]>[] runs)
    {
        IEnumerable<string> rows = runs.Select(run =>
            Invariant($"{run.Key},{Math.Pow(run.Value[0] - 0.3, 2) + run.Value[1]}\n")
        );
        using StudySession session = Open(study);
        using var table = new CsvReader(
            _workspace.Write("told.csv", "id,f\n" + string.Concat(rows)),
            ToldResults.Columns(session.Study.Study)
        );
        await session.TellAsync(journal => new ToldResults(table, session.Study.Study, journal), default);
        return await session.HandOutAsync(default);
    }

    private StudySession Open(StudyDefinition study) =>
        Runner.Open(study, new RunOptions { ResultFolder = _workspace.Folder });
}
