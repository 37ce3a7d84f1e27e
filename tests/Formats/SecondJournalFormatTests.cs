namespace PluginSparse.Tests.Formats;

/// <summary>The sample has labels, a turn and points that were taken. It is never edited.</summary>
public sealed class SecondJournalFormatTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public SecondJournalFormatTests()
    {
        string sample = Path.Combine(Installed.Repository, "tests", "Formats", "Version2Journal");
        foreach (string file in new[] { "lab.toml", "lab/journal.jsonl" })
        {
            _workspace.Write(file, File.ReadAllText(Path.Combine(sample, file)));
        }
    }

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task Its_runs_are_kept_and_its_taken_points_can_still_be_told()
    {
        string[][] asked = (await _workspace.RunAsync("ask", "lab.toml", "--out", "lab", "--count", "1")).Csv;
        Assert.Equal("6", Assert.Single(asked.Skip(1))[0]);

        _workspace.Write("told.csv", "id,wear\n3,0.125\n5,1\n");
        var result = (await _workspace.RunAsync("tell", "lab.toml", "told.csv", "--out", "lab", "--json")).Json;
        Assert.Equal(5, (int)result["evaluations"]!["total"]!);
        Assert.Contains(_workspace.Lines("lab/evaluations.csv"), row => row.Contains(",400,carbide,0.125"));
        Assert.Contains(_workspace.Lines("lab/evaluations.csv"), row => row.Contains(",800,steel,0.25"));
    }
}
