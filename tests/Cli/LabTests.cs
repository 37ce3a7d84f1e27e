using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace PluginSparse.Tests.Cli;

public sealed class LabTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public LabTests() =>
        _workspace.Write(
            "s.toml",
            """
            grid.level = 2
            [parameters]
            heat = { lower = 100, upper = 200 }
            "dosé" = { lower = 1, upper = 1000, scale = "log" }
            [simulator]
            outputs = ["f"]
            """
        );

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task A_lab_finds_the_optimum_in_few_rounds()
    {
        (JsonNode result, int rounds) = await _workspace.WorkByHandAsync(
            row =>
                Task.FromResult(
                    Invariant(
                        $"{Math.Cosh((Lab.Number(row[1]) - 133) / 50) + Math.Pow(Math.Log10(Lab.Number(row[2])) - 1, 2)}"
                    )
                ),
            "--set",
            "minimize=f",
            "--set",
            "budget=40"
        );
        Assert.Equal(("finished", 40), ((string)result["status"]!, (int)result["evaluations"]!["total"]!));
        Assert.Equal(1, (double)result["best"]!["objective"]!, 1e-6);
        Assert.InRange(rounds, 2, 12);
    }

    [Fact]
    public async Task Results_may_come_in_parts_by_id_or_by_rounded_values_and_as_a_spreadsheet_saves_them()
    {
        Assert.Equal(
            "not started",
            (string?)(await _workspace.RunAsync("status", "s.toml", "--json")).Json["stop_reason"]
        );
        Assert.False(Directory.Exists(_workspace["s.results"]));
        string[][] due = (await _workspace.RunAsync("ask", "s.toml")).Csv;
        Assert.Equal(["id", "heat", "dosé"], due[0]);
        Assert.Equal(6, due.Length);
        await File.WriteAllTextAsync(
            _workspace["a.csv"],
            "Monday's batch\r\n\r\nF;note;DOSÉ; Heat\r\n2,5;fine;31,62;150\r\n;;;\r\n;later;31,62;125\r\nfailed;;31,62;175\r\n",
            Encoding.Unicode
        );
        Assert.Equal(
            """{"total":2,"new":2,"failed":1,"due":3,"budget":null}""",
            (await _workspace.RunAsync("tell", "s.toml", "a.csv", "--json")).Json["evaluations"]!.ToJsonString()
        );
        Assert.Contains(
            "2 were known already",
            (await _workspace.RunAsync("tell", "s.toml", "a.csv")).Succeeded().Errors
        );
        Assert.Equal("waiting", (string?)(await _workspace.RunAsync("status", "s.toml", "--json")).Json["status"]);

        (JsonNode result, int rounds) = await _workspace.WorkByHandAsync(_ => Task.FromResult("1"));
        Assert.Equal(("finished", 1), ((string)result["status"]!, rounds));
        Assert.Contains("1,ok,150,31.62277660168379,2.5,", _workspace.Lines("s.results/evaluations.csv"));
    }

    [Theory]
    [InlineData("id,f\n2,1\n9,1", "r.csv:3: row 2: no run has the id 9")]
    [InlineData("id,f\n2,1\n3,high", "r.csv:3: row 2: 'high' in column 'f' is not a finite number")]
    [InlineData("id,f\n2,1\n2,3", "row 1 has another result for run 2")]
    [InlineData("id,f\n2,1\n1,8", "run 1 already has another result. Remove the row, or pass --replace")]
    [InlineData("id,heat,f\n2,,1\n3,111,1", "not 111. Check that the rows have not slipped")]
    [InlineData("heat,dosé,f\n111,5,1", "no run was asked for at these values")]
    [InlineData("id,g\n2,1", "the header has no column 'f'")]
    [InlineData("id,f\n2,", "no row has a result")]
    public async Task One_bad_row_keeps_all_out(string table, string message)
    {
        await TellAsync("id,f\n1,7");
        string[] before = _workspace.Lines("s.results/journal.jsonl");
        Finished refused = await TellAsync(table);
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains(message, refused.Errors);
        Assert.Equal(before, _workspace.Lines("s.results/journal.jsonl"));
    }

    [Fact]
    public async Task A_typing_error_can_be_corrected_and_own_experiments_count()
    {
        string[] search = ["--set", "minimize=f", "--set", "budget=20", "--json"];
        Assert.Equal(
            3,
            (double)
                (await TellAsync("heat,dosé,f\n111,5,3\n190,70,40", [.. search, "--add"])).Json["best"]!["objective"]!
        );
        JsonNode corrected = (await TellAsync("id,f\n2,0.4", [.. search, "--replace"])).Json;
        Assert.Equal(
            (2, 190),
            ((int)corrected["evaluations"]!["total"]!, (double)corrected["best"]!["parameters"]!["heat"]!)
        );
    }

    [SkippableFact]
    public async Task Status_sees_a_running_study_and_a_killed_one()
    {
        _workspace.WriteShellStudy(
            "if [ $(wc -l < calls.log) -gt 6 ]; then touch stuck; while [ -e stuck ]; do sleep 0.1; done; fi"
        );
        using Process process = _workspace.Start(Workspace.Tool, "run", "s.toml", "--set", "simulator.parallel=1");
        await Workspace.UntilAsync(() => File.Exists(_workspace["stuck"]));
        JsonNode running = (await _workspace.RunAsync("status", "s.toml", "--json")).Json;
        process.Kill(entireProcessTree: true);
        await process.WaitForExitAsync();
        Assert.Equal(
            ("running", 6, true),
            ((string)running["status"]!, (int)running["evaluations"]!["total"]!, (bool)running["best"]!["feasible"]!)
        );
        Assert.StartsWith("Interrupted", (await _workspace.RunAsync("status", "s.toml")).Succeeded().Output);
    }

    private Task<Finished> TellAsync(string table, params string[] options) =>
        _workspace.RunAsync(["tell", "s.toml", Path.GetFileName(_workspace.Write("r.csv", table)), .. options]);
}
