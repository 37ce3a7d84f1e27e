using System.Text.Json.Nodes;

namespace PluginSparse.Tests.Cli;

public sealed class SurvivalTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [SkippableFact]
    public async Task The_optimum_is_found_between_crashes_NaN_and_hangs()
    {
        _workspace.WriteShellStudy(
            """
            if holds 'x + y > 1.4'; then echo 'mesh is inverted' >&2; kill -SEGV $$; fi
            if holds 'x < 0.3'; then echo 'f = NaN'; exit 0; fi
            if holds 'y < 0.26 && x > 0.45 && x < 0.55'; then sleep 300 & echo $! >> pids.log; wait; fi
            """,
            120
        );
        JsonNode result = (await _workspace.RunAsync("run", "s.toml", "--json", "--set", "simulator.timeout=3")).Json;
        Assert.Equal(0, (double)result["best"]!["objective"]!, 1e-7);
        Assert.Equal(0.6, (double)result["best"]!["parameters"]!["x"]!, 1e-7);
        Assert.All(["mesh is inverted", "'NaN', not a finite number", "timed out after 3 s"], cause =>
            Assert.Contains(cause, File.ReadAllText(_workspace["s.results/evaluations.csv"]))
        );
        Assert.False(_workspace.HasSurvivors());
    }

    [SkippableFact]
    public async Task Another_budget_objective_and_processor_repeat_no_run_but_the_one_test_for_noise()
    {
        _workspace.WriteShellStudy();
        (await _workspace.RunAsync("run", "s.toml")).Succeeded();
        _workspace.Variables["DOTNET_EnableHWIntrinsic"] = "0";
        JsonNode result = (
            await _workspace.RunAsync("run", "s.toml", "--json", "--set", "budget=90", "--set", "minimize=f + 0.4 * y")
        ).Json;
        Assert.Equal(
            (90, 89),
            (_workspace.Lines("calls.log").Length, _workspace.Lines("calls.log").Distinct().Count())
        );
        Assert.Equal(0.24, (double)result["best"]!["objective"]!, 1e-9);
    }

    [SkippableFact]
    public async Task Runs_that_overlap_take_no_results_from_a_file_that_they_share()
    {
        _workspace.WriteShellStudy("echo \"f = $x\" > answer.txt");
        Finished run = await _workspace.RunAsync("run", "s.toml", "--set", "simulator.results=answer.txt");
        Assert.Equal(1, run.ExitCode);
        Assert.Contains("runs that overlap each need one in {run_dir}", run.Errors);
    }

    // A limit on the size of files makes writes fail as a full disk does: in the middle of the journal, or in the report.
    [SkippableTheory]
    [InlineData(7, 11)]
    [InlineData(400, 40)]
    public async Task A_full_disk_gives_a_clear_error_and_loses_no_run(int blocks, int least)
    {
        _workspace.WriteShellStudy();
        _workspace.Variables["DOTNET_EnableWriteXorExecute"] = "0";
        Finished full = await _workspace.ExecuteAsync(
            "sh",
            "-c",
            $"trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" run s.toml",
            Workspace.Tool
        );
        Assert.Equal(2, full.ExitCode);
        Assert.Contains("Free some space", full.Errors);
        Assert.InRange(_workspace.Lines("calls.log").Length, least, 40);
        Assert.Equal(40, (int)(await _workspace.RunAsync("run", "s.toml", "--json")).Json["evaluations"]!["total"]!);
        Assert.InRange(_workspace.Lines("calls.log").Length, 40, 42);
    }

    [SkippableFact]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public async Task A_read_only_folder_is_refused_before_any_run_and_can_still_be_looked_at()
    {
        _workspace.WriteShellStudy(budget: 10);
        (await _workspace.RunAsync("run", "s.toml")).Succeeded();

        // Root ignores permissions unless it gives up that right.
        string[] tool = Environment.IsPrivilegedProcess
            ? [Installed.Program("setpriv"), "--bounding-set=-dac_override", Workspace.Tool]
            : [Workspace.Tool];
        await _workspace.ExecuteAsync("chmod", "-R", "a-w", "s.results");
        Finished refused =
                await _workspace.ExecuteAsync(tool[0], [.. tool[1..], "run", "s.toml", "--set", "budget=20"]),
            status = await _workspace.ExecuteAsync(tool[0], [.. tool[1..], "status", "s.toml", "--json"]);
        await _workspace.ExecuteAsync("chmod", "-R", "u+w", "s.results");
        Assert.Equal((2, 10), (refused.ExitCode, _workspace.Lines("calls.log").Length));
        Assert.Contains("make the folder writable", refused.Errors);
        Assert.Equal("finished", (string?)status.Json["status"]);
    }
}
