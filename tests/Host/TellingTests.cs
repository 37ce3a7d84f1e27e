using System.Text;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Files;
using PluginSparse.Host.Journaling;
using PluginSparse.Host.Sessions;

namespace PluginSparse.Tests.Host;

public sealed class TellingTests : IDisposable
{
    private readonly Workspace _workspace = new();

    private readonly StudyDefinition _lab = Installed.Study(
        """
        maximize = "yield"
        budget = 24
        [parameters]
        heat = { lower = 20, upper = 90 }
        dose = { lower = 0, upper = 1 }
        [simulator]
        outputs = ["yield"]
        """
    );

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task A_lab_that_rounds_its_settings_has_those_recorded_and_is_never_asked_twice()
    {
        List<double[]> asked = [];
        List<double[]> used = [];
        StudyResult result = await HandOutAsync();
        while (result.Status == StudyStatus.Waiting)
        {
            var table = new StringBuilder("id,heat,dose,yield\n");
            foreach ((int id, double[] point) in result.Due)
            {
                double heat = 5 * Math.Round(point[0] / 5);
                asked.Add(point);
                used.Add([heat, point[1]]);
                double yield = 90 - Math.Pow((heat - 62) / 10, 2) - Math.Pow(point[1] - 0.3, 2);
                table.AppendLine(Invariant($"{id},{heat},{point[1]},{yield}"));
            }

            await TellAsync(table.ToString());
            result = await HandOutAsync();
        }

        Assert.Equal(used, result.Evaluations.Select(run => run.Point));
        Assert.Equal(24, asked.DistinctBy(point => (point[0], point[1])).Count());
        Assert.Equal(60, result.Best!.Parameters["heat"]);
    }

    [Fact]
    public async Task Settings_far_from_those_asked_for_need_a_flag()
    {
        (int id, double[] point) = (await HandOutAsync()).Due[0];
        double far = point[0] < 55 ? 90 : 20;
        string table = Invariant($"id,heat,yield\n{id},{far},7\n");

        Assert.Contains("--as-used", (await Assert.ThrowsAsync<InputException>(() => TellAsync(table))).Message);
        await TellAsync(table, asUsed: true);

        Assert.Equal([far, point[1]], Assert.Single((await HandOutAsync()).Evaluations).Point);
        Assert.Equal(1, (await TellAsync(table)).Known);
    }

    [Fact]
    public void Rows_without_ids_go_to_the_due_repeat_of_a_run()
    {
        using StudySession session = Open();
        using var journal = new Journal(null, session.Study);
        journal.Record(RunOutcome.Success(journal.HandOut([50, 0.5]), [7]));
        int Tell(string rows, bool mayAdd = false)
        {
            using CsvReader table = Table("heat,dose,yield\n" + rows, session);
            return new ToldResults(table, session.Study.Study, journal) { MayAdd = mayAdd }.Record();
        }

        journal.HandOut([50, 0.5]);
        Assert.Equal(1, Tell("50,0.5,7\n"));
        journal.HandOut([50, 0.5]);
        Assert.Equal(1, Tell("50,0.5,7\n50,0.5,7\n50,0.5,8\n"));
        Assert.Contains("none is due", Assert.Throws<InputException>(() => Tell("50,0.5,9\n")).Message);
        Assert.Equal(1, Tell("50,0.5,8\n50,0.5,9\n", mayAdd: true));

        Assert.Equal([7, 7, 8, 9], journal.Runs.Finished.OrderBy(run => run.Key).Select(run => run.Value.Outputs[0]));
    }

    [Fact]
    public void The_tree_of_points_finds_just_what_a_look_at_all_of_them_finds()
    {
        var random = new Random(1);
        var space = new ParameterSpace([new("a", 0, 1), new("b", 0, 1), new("c", 2, 2)]);
        double[] Draw() => [random.Next(40) / 40.0, random.NextDouble(), 2];
        (int Id, double[] Point)[] runs = [.. Enumerable.Range(1, 2000).Select(id => (id, Draw()))];
        var tree = new PointTree(space, runs);

        for (int trial = 0; trial < 100; trial++)
        {
            double[] target = Draw();
            IEnumerable<int> expected = runs.Where(run =>
                    run.Point.Zip(target).All(x => Math.Abs(x.First - x.Second) <= 0.03)
                )
                .Select(run => run.Id);
            Assert.Equal(expected, tree.Within(target, 0.03).SelectMany(near => near.Site.Ids).Order());
        }
    }

    private static CsvReader Table(string text, StudySession session) =>
        new("r.csv", new MemoryStream(Encoding.UTF8.GetBytes(text)), ToldResults.Columns(session.Study.Study));

    private StudySession Open() =>
        Installed
            .Services.GetRequiredService<StudyRunner>()
            .Open(_lab, new RunOptions { ResultFolder = _workspace["out"] });

    private async Task<StudyResult> HandOutAsync()
    {
        using StudySession session = Open();
        return await session.HandOutAsync(default);
    }

    private async Task<ToldResults> TellAsync(string text, bool asUsed = false)
    {
        using StudySession session = Open();
        using CsvReader table = Table(text, session);
        return await session.TellAsync(
            journal => new ToldResults(table, session.Study.Study, journal) { AsUsed = asUsed },
            default
        );
    }
}
