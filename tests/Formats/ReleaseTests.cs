using System.Runtime.Loader;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Formats;

/// <summary>What was compiled against version 1.0.0, and what it stored, still works.</summary>
public sealed class ReleaseTests : IDisposable
{
    private static readonly string s_release = Path.Combine(Installed.Repository, "tests", "Formats", "Release1");

    private readonly Workspace _workspace = new();

    public ReleaseTests()
    {
        string folders = Path.Combine(s_release, "folders");
        foreach (string file in Directory.GetFiles(folders, "*", SearchOption.AllDirectories))
        {
            _workspace.Write(Path.GetRelativePath(folders, file), File.ReadAllText(file));
        }
    }

    public void Dispose() => _workspace.Dispose();

    [SkippableTheory]
    [InlineData("basis")]
    [InlineData("hierarchizer")]
    [InlineData("refinement")]
    [InlineData("optimizer")]
    [InlineData("executor")]
    [InlineData("application")]
    public async Task A_compiled_part_runs_its_study_and_resumes_it(string kind)
    {
        Installed.Program("sh");
        await using ServiceProvider services = new ServiceCollection()
            .AddPluginSparse(Path.Combine(s_release, "plugin", "Released"))
            .BuildServiceProvider();
        StudyRunner runner = services.GetRequiredService<StudyRunner>();
        var study = StudyDefinition.Load(Path.Combine(s_release, "plugin", kind + ".toml"));
        var options = new RunOptions { ResultFolder = _workspace[kind] };

        StudyResult result = await runner.RunAsync(study, options);
        StudyResult again = await runner.RunAsync(study, options);

        Assert.Equal((StudyStatus.Finished, 0), (result.Status, result.Failed));
        Assert.NotEmpty(result.Evaluations);
        Assert.Equal((result.Evaluations.Count, 0), (again.Evaluations.Count, again.NewEvaluations));
    }

    [Fact]
    public void The_compiled_plugin_is_of_the_old_version() =>
        Assert.Contains(
            new AssemblyLoadContext("old")
                .LoadFromAssemblyPath(Path.Combine(s_release, "plugin", "Released", "Released.dll"))
                .GetReferencedAssemblies(),
            name => name.Name == "PluginSparse.Abstractions" && name.Version == new Version(1, 0, 0, 0)
        );

    [Fact]
    public async Task The_compiled_program_gives_its_answers()
    {
        // It is run as after an upgrade of its packages: beside today's assemblies and plugins.
        string program = Path.Combine(AppContext.BaseDirectory, "ReleasedProgram.dll");
        File.Copy(Path.Combine(s_release, "program", "ReleasedProgram.dll"), program, overwrite: true);
        string settings = Path.Combine(AppContext.BaseDirectory, "LibraryExamples.runtimeconfig.json");

        string output = (await _workspace.ExecuteAsync("dotnet", "exec", "--runtimeconfig", settings, program))
            .Succeeded()
            .Output;

        Assert.Contains("best: x = 1.0000, y = 1.0000", output);
        Assert.Contains("surrogate: f = 10.89, df/dx = 6.60, integral = 34.67", output);
        Assert.Contains("Interrupted after 10 runs, then Finished after 20 more", output);
    }

    [Theory]
    [InlineData("plugin")]
    [InlineData("program")]
    public void Its_source_still_compiles(string folder)
    {
        string[] files = Directory.GetFiles(Path.Combine(s_release, folder, "source"));
        IEnumerable<string> sources = files
            .Where(file => Path.GetFileName(file) != "Program.cs")
            .Select(File.ReadAllText);
        Assert.True(File.Exists(Compiler.Compile(_workspace[$"{folder}.dll"], [.. sources])));
    }

    [SkippableTheory]
    [InlineData("finished", 30, 30)]
    [InlineData("finished", 30, 45)]
    [InlineData("interrupted", 13, 30)]
    public async Task A_folder_resumes_and_pays_for_no_run_that_it_holds(string folder, int held, int budget)
    {
        Installed.Program("sh");
        JsonNode[] runs = Entries(folder, "run");
        JsonNode[] handedOut = Entries(folder, "due");

        StudyResult result = await StudyDefinition
            .Load(_workspace["command.toml"])
            .Budget(budget)
            .RunAsync(_workspace[folder]);

        Assert.Equal((StudyStatus.Finished, held, budget), (result.Status, runs.Length, result.Evaluations.Count));
        Assert.Equal(budget - held, _workspace.Lines("calls.log").Length);
        Assert.All(runs, run =>
            Assert.Equal((double)run["outputs"]!["f"]!, result.Evaluations[(int)run["id"]! - 1].Objective)
        );
        Assert.All(handedOut, run =>
            Assert.Equal((double)run["parameters"]!["x"]!, result.Evaluations[(int)run["id"]! - 1].Point[0])
        );
        Assert.InRange(result.Best!.Objective, 0, 1e-4);
    }

    [Fact]
    public void The_surrogate_of_a_search_opens() =>
        Assert.Equal(0.0, Surrogate.Load(_workspace["finished/surrogate.json"]).Value(0.6, Math.E), 0.05);

    [Fact]
    public async Task A_waiting_folder_takes_the_results_that_it_asked_for()
    {
        int[] due = [.. Entries("waiting", "due").Select(Id).Except(Entries("waiting", "run").Select(Id))];
        string[][] asked = (await _workspace.RunAsync("ask", "lab.toml", "--out", "waiting")).Csv[1..];
        _workspace.Write("told.csv", "id,f\n" + string.Concat(due.Select(id => $"{id},0.5\n")));

        JsonNode result = (
            await _workspace.RunAsync("tell", "lab.toml", "told.csv", "--out", "waiting", "--json")
        ).Json;

        Assert.Equal(due, asked.Select(row => (int)Lab.Number(row[0])));
        Assert.Equal(
            ("waiting", 13, 3),
            ((string?)result["status"], (int)result["evaluations"]!["total"]!, (int)result["evaluations"]!["new"]!)
        );
    }

    private static int Id(JsonNode entry) => (int)entry["id"]!;

    private JsonNode[] Entries(string folder, string type) =>
        [
            .. _workspace
                .Lines($"{folder}/journal.jsonl")
                .Select(line => JsonNode.Parse(line)!)
                .Where(entry => (string?)entry["type"] == type),
        ];
}
