using System.Text;
using System.Text.Json.Nodes;
using PluginSparse.Optimization;

namespace PluginSparse.Tests.Cli;

public sealed class FitTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task An_untidy_table_gives_a_surrogate_that_takes_labels_and_flags_guesses()
    {
        var table = new StringBuilder("t,metal,rig,\"load, kN\",cost\n");
        foreach ((int k, double[] x) in new Random(1).SpreadPoints(1).Take(30).Index())
        {
            string cost = k % 7 == 0 ? "" : Invariant($"{3 * x[0]}");
            string row = Invariant(
                $"{20 + (60 * x[0])},{(k % 3 == 0 ? "tin" : "zinc")},4,{Math.Exp(x[0]) + (k % 3 == 0 ? 1 : 0)},{cost}\n"
            );
            table.Insert(table.Length, row, k < 3 ? 2 : 1);
        }

        _workspace.Write("runs.csv", table + ",tin,4,2,1\n");
        JsonNode result = (
            await _workspace.RunAsync("fit", "runs.csv", "--outputs", "\"load, kN\",cost", "--json")
        ).Json;
        Assert.Equal(33, (int)result["surrogate"]!["runs"]!);
        Assert.Equal(1, (double)result["surrogate"]!["sensitivities"]!["cost"]!["sobol"]!["t"]!["total"]!, 0.01);
        string warnings = string.Join('\n', result["warnings"]!.AsArray().GetValues<string>());
        Assert.Contains("'rig' is set aside", warnings);
        Assert.Contains("as 't' is empty", warnings);

        _workspace.Write("p.csv", "metal,t\ntin,50\nzinc,50\nzinc,120\n");
        Finished eval = await _workspace.RunAsync(
            "eval",
            "runs.results",
            "p.csv",
            "--sd",
            "--outside",
            "--extrapolate"
        );
        string[][] rows = eval.Csv[1..];
        Assert.EndsWith("cost,\"sd(load, kN)\",sd(cost),outside", eval.Output.Split('\n')[0]);
        Assert.Equal(["tin", "zinc", "zinc"], rows.Select(row => row[1]));
        Assert.Equal(Math.Exp(0.5) + 1, Lab.Number(rows[0][3]), 1e-2);
        Assert.Equal(Math.Exp(0.5), Lab.Number(rows[1][3]), 1e-2);
        Assert.True(Lab.Number(rows[2][5]) > Lab.Number(rows[1][5]), "the doubt grows away from the runs");
        Assert.Equal(["", "", "t"], rows.Select(row => row[^1].Trim('"')));
        Assert.Contains("t = 120 in line 4", eval.Errors);
    }

    [Fact]
    public async Task A_column_that_spans_decades_is_taken_on_a_log_scale()
    {
        // The second column has a large ratio of its ends too, but is spread evenly.
        IEnumerable<string> rows = Runs.Of(2, 30, _ => 0)
            .Points.Append([0.5, 1e-5])
            .Select(x => Invariant($"{Math.Pow(10, (8 * x[0]) - 4)},{x[1]},{Math.Sin(4 * x[0]) + x[1]}\n"));
        string table = _workspace.Write("t.csv", "dose,share,f\n" + string.Concat(rows));

        StudyResult result = await StudyDefinition.FromTable(table, ["f"]).RunAsync();

        Assert.Equal([Scale.Log, Scale.Linear], result.Surrogate!.Inputs.Select(input => input.Scale));
        Assert.Equal(Math.Sin(1) + 0.5, result.Surrogate.Value(0.01, 0.5), 1e-3);
        Assert.Contains("'dose' spans decades", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(1000)]
    public async Task A_mistyped_number_is_named_by_its_line(double factor)
    {
        RunTable runs = Runs.Of(2, 50, x => 1 + x[0] + (x[1] * x[1]), noise: 0.01);
        runs.Values[0][7] *= factor;
        IEnumerable<string> rows = runs.Points.Zip(runs.Values[0], (x, f) => Invariant($"{x[0]},{x[1]},{f}\n"));
        string table = _workspace.Write("t.csv", "a,b,f\n" + string.Concat(rows));

        StudyResult result = await StudyDefinition.FromTable(table, ["f"]).RunAsync();

        Assert.Matches("t.csv:9: 'f' is .* Check it", result.Warnings[0]);
    }

    [Fact]
    public async Task A_fit_leaves_the_results_of_a_study_alone()
    {
        await Installed.Cube(1).With("outputs.f=x1", "grid.level=2").RunAsync(_workspace["runs.results"]);
        _workspace.Write("runs.csv", "x,f\n0,1\n1,2\n");
        Finished fit = await _workspace.RunAsync("fit", "runs.csv", "--outputs", "f");
        Assert.Equal(2, fit.ExitCode);
        Assert.Contains("holds the runs of a study", fit.Errors);
    }

    [Theory]
    [InlineData("x,f\n0,1\n1,2\n")]
    [InlineData("x,f\n0,5\n1,5\n2,5\n3,5\n4,5\n5,5\n")]
    [InlineData("x,y,f\n0,0,1\n0,0,2\n1,1,3\n")]
    [InlineData("x,f,g\n0,1,\n1,2,\n2,3,7\n")]
    public async Task The_smallest_tables_give_a_finite_prediction(string text)
    {
        string[] outputs = text.StartsWith("x,f,g", StringComparison.Ordinal) ? ["f", "g"] : ["f"];
        StudyResult result = await StudyDefinition
            .FromTable(_workspace.Write("t.csv", text), outputs)
            .RunAsync(_workspace["out"]);
        Assert.InRange(result.Surrogate!.Value([.. result.Surrogate.Inputs.Select(_ => 1.0)]), 1, 5.000001);
    }
}
