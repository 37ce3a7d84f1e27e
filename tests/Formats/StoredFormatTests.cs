using System.Text.Json.Nodes;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Formats;

/// <summary>Each folder here is what a release stored. It is never edited, and has to open in every later one.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public StoredFormatTests()
    {
        string samples = Path.Combine(Installed.Repository, "tests", "Formats", "Version1");
        Array.ForEach(Directory.GetFiles(samples, "*", SearchOption.AllDirectories), file =>
            _workspace.Write(Path.GetRelativePath(samples, file), File.ReadAllText(file))
        );
    }

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void The_surrogate_gives_its_function()
    {
        // It interpolates x² log(y), which its basis holds exactly.
        var surrogate = Surrogate.Load(_workspace["approximation/surrogate.json"]);
        Assert.Equal(3.3 * 3.3 * Math.Log(7), surrogate.Value(3.3, 7), 1e-12);
        Assert.Equal(
            ("not-a-knot", 3, "f"),
            (surrogate.Interpolant.Basis.Name, surrogate.Space.Parameters.Count, surrogate.Errors[0].Output)
        );
    }

    [Fact]
    public async Task The_journal_keeps_every_run_and_the_result_every_field()
    {
        JsonNode stored = JsonNode.Parse(await File.ReadAllTextAsync(_workspace["lab/result.json"]))!;
        string[] runs = _workspace.Lines("lab/evaluations.csv");
        AssertHolds(stored, (await _workspace.RunAsync("status", "lab.toml", "--out", "lab", "--json")).Json);
        string[][] due = (await _workspace.RunAsync("ask", "lab.toml", "--out", "lab")).Csv;
        Assert.Equal((int)stored["evaluations"]!["due"]!, due.Length - 1);
        Assert.Equal(runs, _workspace.Lines("lab/evaluations.csv"));
    }

    [Fact]
    public async Task The_study_still_gives_the_fields_of_its_result() =>
        AssertHolds(
            JsonNode.Parse(await File.ReadAllTextAsync(_workspace["approximation/result.json"])),
            (await _workspace.RunAsync("run", "approximation.toml", "--out", "approximation", "--json")).Json,
            sameValues: false
        );

    [Fact]
    public async Task An_unchanged_simulator_is_recognized() =>
        Assert.Equal(
            """{"total":3,"new":0,"failed":0,"due":0,"budget":null}""",
            (await _workspace.RunAsync("run", "command.toml", "--out", "command", "--json")).Json[
                "evaluations"
            ]!.ToJsonString()
        );

    private static void AssertHolds(JsonNode? stored, JsonNode? now, bool sameValues = true)
    {
        Assert.Equal(stored?.GetValueKind(), now?.GetValueKind());
        if (stored is JsonObject table)
        {
            Assert.All(table.Where(field => field.Key != "new"), field =>
                AssertHolds(field.Value, now![field.Key], sameValues)
            );
        }
        else
        {
            Assert.True(!sameValues || JsonNode.DeepEquals(stored, now), $"{stored?.GetPath()} has changed");
        }
    }
}
