using System.Globalization;
using System.Text.Json.Nodes;

namespace PluginSparse.Tests.Cli;

public sealed class CommandTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task The_study_from_init_runs_as_it_is_and_writes_its_files()
    {
        (await _workspace.RunAsync("init")).Succeeded();
        Assert.Equal(2, (await _workspace.RunAsync("init")).ExitCode);
        Finished run = await _workspace.RunAsync("run", "study.toml", "--json", "--set", "budget=80");
        JsonNode result = run.Json;
        Assert.Equal(run.Output, await File.ReadAllTextAsync(_workspace["study.results/result.json"]));
        Assert.Equal(
            (1, "optimization", "finished", 80, true),
            (
                (int)result["format"]!,
                (string)result["application"]!,
                (string)result["status"]!,
                (int)result["evaluations"]!["total"]!,
                (bool)result["best"]!["feasible"]!
            )
        );
        Assert.InRange((double)result["best"]!["outputs"]!["lift"]!, 1.2 - 1e-11, 1.21);
        Assert.StartsWith("id,status,chord,sweep,drag,lift", _workspace.Lines("study.results/evaluations.csv")[0]);
        Assert.Equal(81, _workspace.Lines("study.results/evaluations.csv").Length);
    }

    [Fact]
    public async Task Eval_and_analyze_answer_in_the_users_units()
    {
        _workspace.Write(
            "s.toml",
            "[parameters]\nx = { lower = 2, upper = 6 }\nk = { lower = 3, upper = 3 }\ny = { lower = 0, upper = 1 }\n[outputs]\nf = 'x^2 + k*x*y'\n[basis]\nname = 'not-a-knot'\n[grid]\nlevel = 3"
        );
        (await _workspace.RunAsync("run", "s.toml")).Succeeded();
        _workspace.Write("p.csv", "Y;note;X\r\n0,5;a;3,3\r\n");
        string[][] table = (
            await _workspace.RunAsync("eval", "s.results/surrogate.json", "p.csv", "--gradient", "--hessian")
        ).Csv;
        Assert.Equal(
            [
                "x",
                "k",
                "y",
                "f",
                "d(f)/d(x)",
                "d(f)/d(y)",
                "d2(f)/d(x)d(x)",
                "d2(f)/d(x)d(y)",
                "d2(f)/d(y)d(x)",
                "d2(f)/d(y)d(y)",
            ],
            table[0]
        );
        Assert.Equal(
            [3.3, 3, 0.5, 15.84, 8.1, 9.9, 2, 3, 3, 0],
            table[1].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
            (a, b) => Math.Abs(a - b) < 1e-10
        );

        JsonNode analysis = (await _workspace.RunAsync("analyze", "s.results", "--json")).Json["outputs"]!["f"]!;
        Assert.Equal((208.0 / 3) + 24, (double)analysis["integral"]!, 1e-10);
        Assert.Equal(12 / (double)analysis["variance"]!, (double)analysis["sobol"]!["y"]!["first"]!, 1e-10);

        _workspace.Write("p.csv", "x,y\n3,0\n7,0\n");
        Finished outside = await _workspace.RunAsync("eval", "s.results", "p.csv");
        Assert.Equal((2, ""), (outside.ExitCode, outside.Output));
        Assert.Contains("p.csv:3: row 2: x = 7 is outside its range", outside.Errors);
        Assert.Equal(
            49,
            double.Parse(
                (await _workspace.RunAsync("eval", "s.results", "p.csv", "--extrapolate")).Csv[2][3],
                CultureInfo.InvariantCulture
            ),
            1e-9
        );
    }

    [Theory]
    [InlineData(2, "s.toml:2: budgt", "minimize = 'x'\nbudgt = 5\n[parameters]\nx = { lower = 0, upper = 5 }")]
    [InlineData(
        1,
        "No run met all constraints",
        "minimize = 'x'\nsubject_to = ['x >= 2', 'x <= 1']\nbudget = 30\n[parameters]\nx = { lower = 0, upper = 5 }"
    )]
    [InlineData(
        1,
        "not a finite number",
        "minimize = 'log(-x)'\nbudget = 30\n[parameters]\nx = { lower = 1, upper = 5 }"
    )]
    public async Task Exit_codes_tell_bad_input_from_a_missing_result(int code, string message, string study)
    {
        _workspace.Write("s.toml", study);
        Finished run = await _workspace.RunAsync("run", "s.toml");
        Assert.Equal(code, run.ExitCode);
        Assert.Contains(message, run.Errors);
        Assert.DoesNotContain("   at ", run.Errors);
    }

    [Theory]
    [InlineData("run")]
    [InlineData("run", "missing.toml")]
    [InlineData("eval", "missing.json", "p.csv")]
    [InlineData("plugins", "list", "--plugins", "missing")]
    [InlineData("frobnicate")]
    public async Task Bad_arguments_give_exit_2_and_nothing_on_standard_output(params string[] arguments)
    {
        Finished run = await _workspace.RunAsync(arguments);
        Assert.Equal(
            (2, "", true),
            (run.ExitCode, run.Output, run.Errors.StartsWith("error: ", StringComparison.Ordinal))
        );
    }

    [SkippableFact]
    public async Task The_filter_that_ngspice_tunes_is_the_Butterworth_filter_of_the_closed_form()
    {
        Installed.Program("ngspice");
        JsonNode best = (
            await _workspace.RunAsync(
                "run",
                Path.Combine(Installed.Repository, "examples/sallen-key/filter.toml"),
                "--out",
                "out",
                "--json"
            )
        ).Json["best"]!["parameters"]!;
        (double c1, double c2) = ((double)best["c1"]!, (double)best["c2"]!);
        Assert.Equal(1000, 1 / (2 * Math.PI * 10e3 * Math.Sqrt(c1 * c2)), 1.0);
        Assert.Equal(Math.Sqrt(0.5), Math.Sqrt(c1 / c2) / 2, 1e-3);
    }
}
