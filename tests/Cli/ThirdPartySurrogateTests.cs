using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Cli;

/// <summary>The template's surrogate is one short file, and knows of nothing but the contract.</summary>
public sealed class ThirdPartySurrogateTests : IDisposable
{
    private const string Usings =
        "using System; using System.Collections.Generic; using System.Linq; using System.Threading;";

    private static readonly string s_template = Path.Combine(Installed.Repository, "templates", "content", "surrogate");

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task It_gets_ask_and_tell_eval_analyze_and_the_report()
    {
        string source = await File.ReadAllTextAsync(Path.Combine(s_template, "RadialSurrogate.cs"));
        Compiler.Compile(_workspace["more/Radial/Radial.dll"], Usings + source);
        _workspace.Write(
            "s.toml",
            """
            budget = 40
            surrogate.name = "part-name"
            simulator.outputs = ["f"]
            parameters = { x = { lower = 0, upper = 2 }, y = { lower = 0, upper = 1 } }
            """
        );
        static Task<string> Measure(string[] row) =>
            Task.FromResult(Invariant($"{Lab.Number(row[1]) + (2 * Lab.Number(row[2]))}"));
        (JsonNode result, _) = await _workspace.WorkByHandAsync(Measure, "--plugins", "more");
        Assert.Equal("part-name", (string)result["surrogate"]!["name"]!);
        Assert.InRange((double)result["surrogate"]!["errors"]!["f"]!["rms"]!, 1e-7, 0.01);
        Assert.Contains("a copy of the surrogate", await File.ReadAllTextAsync(_workspace["s.results/report.html"]));

        _workspace.Write("p.csv", "x,y\n0.7,0.4\n");
        string[][] rows = (
            await _workspace.RunAsync("eval", "s.results", "p.csv", "--gradient", "--plugins", "more")
        ).Csv;
        Assert.Equal([0.7, 0.4, 1.5, 1, 2], rows[1].Select(Lab.Number), (a, b) => Math.Abs(a - b) < 0.01);
        JsonNode analysis = (await _workspace.RunAsync("analyze", "s.results", "--json", "--plugins", "more")).Json;
        Assert.Equal(0.5, (double)analysis["outputs"]!["f"]!["sobol"]!["x"]!["first"]!, 0.005);

        Finished export = await _workspace.RunAsync("export", "s.results", "--to", "c", "--plugins", "more");
        Assert.Equal(2, export.ExitCode);
        Assert.Contains("'part-name' cannot be exported", export.Errors);
    }

    [Fact]
    public async Task A_program_adds_it_resumes_with_it_and_opens_its_file_through_the_runner()
    {
        await using ServiceProvider services = new ServiceCollection()
            .AddPluginSparse()
            .AddPart<MyPlugin.RadialSurrogate>()
            .BuildServiceProvider();
        StudyRunner runner = services.GetRequiredService<StudyRunner>();
        var study = StudyDefinition.Load(Path.Combine(s_template, "study.toml"));
        var options = new RunOptions { ResultFolder = _workspace.Folder };
        await runner.RunAsync(study.Budget(30), options);
        StudyResult result = await runner.RunAsync(study.Budget(50), options);
        Assert.Equal((50, 20), (result.Evaluations.Count, result.NewEvaluations));

        string path = _workspace["surrogate.json"];
        Assert.Equal(result.Surrogate!.Value(0.5, 0.5), runner.LoadSurrogate(path).Value(0.5, 0.5));
        Assert.Contains(
            "opens only with its plugin",
            Assert.Throws<InputException>(() => Surrogate.Load(path)).Message
        );
    }

    [Fact]
    public async Task A_decorator_sees_the_runs_and_the_grid_still_places_them()
    {
        List<int> fitted = [];
        await using ServiceProvider services = new ServiceCollection()
            .AddPluginSparse()
            .DecoratePart<ISurrogate>("sparse-grid", inner => new Counting(inner, fitted))
            .BuildServiceProvider();
        StudyDefinition study = Installed.Cube(2).With("outputs.f=exp(x1 * x2)", "budget=120", "basis.degree=3");
        StudyResult result = await services.GetRequiredService<StudyRunner>().RunAsync(study);
        Assert.Equal([120], fitted);
        Assert.Equal(120, result.Surrogate!.Interpolant.Grid.Count);
        Assert.Equal(Math.Exp(0.21), result.Surrogate.Value(0.3, 0.7), 1e-4);
    }

    private sealed class Counting(ISurrogate inner, List<int> fitted) : ISurrogate
    {
        public IPredictor Fit(RunTable runs, CancellationToken cancellation)
        {
            fitted.Add(runs.Points.Count);
            return inner.Fit(runs, cancellation);
        }

        public IPredictor Restore(JsonNode stored) => inner.Restore(stored);

        public IReadOnlyList<double[]> Propose(RunTable runs, int count, CancellationToken cancellation) =>
            inner.Propose(runs, count, cancellation);
    }
}
