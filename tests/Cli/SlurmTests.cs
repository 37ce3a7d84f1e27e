using System.Diagnostics;
using System.Text.Json.Nodes;

namespace PluginSparse.Tests.Cli;

/// <summary>Against the real Slurm that .ci/slurm starts. Its arrays hold at most four tasks.</summary>
public sealed class SlurmTests : IDisposable
{
    private static readonly string[] s_run = ["run", "s.toml", "--json", "--set", "simulator.executor=slurm"];
    private static readonly string[] s_fivePoints =
    [
        .. s_run,
        "--set",
        "application=approximation",
        "--set",
        "grid.level=2",
        "--set",
        "budget=5",
        "--set",
        "simulator.parallel=9",
        "--set",
        "simulator.poll=1",
    ];

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [SkippableFact]
    public async Task A_study_has_the_same_best_point_locally_on_the_cluster_and_by_hand()
    {
        Write("if holds 'x < 0.3'; then exit 3; fi", budget: 20);
        string[] parallel = ["--set", "simulator.parallel=5"];
        JsonNode cluster = (await _workspace.RunAsync([.. s_run, .. parallel])).Json,
            local = (await _workspace.RunAsync(["run", "s.toml", "--json", "--out", "local", .. parallel])).Json;
        (JsonNode byHand, _) = await _workspace.WorkByHandAsync(
            async row =>
                await _workspace.ExecuteAsync("sh", "sim.sh", row[1], row[2]) is { ExitCode: 0 } run
                    ? run.Output[4..].Trim()
                    : "NaN",
            ["--out", "hand", .. parallel]
        );
        Assert.Equal(local["best"]!.ToJsonString(), cluster["best"]!.ToJsonString());
        Assert.Equal(local["best"]!.ToJsonString(), byHand["best"]!.ToJsonString());
        Assert.Equal(local["failures"]!.ToJsonString(), cluster["failures"]!.ToJsonString());
    }

    [SkippableFact]
    public async Task A_probability_is_the_same_locally_and_on_the_cluster()
    {
        Write("", budget: 8);
        string certain = File.ReadAllText(_workspace["s.toml"]);
        _workspace.Write(
            "s.toml",
            certain.Replace("minimize = \"f\"", "uncertainty.events = ['f > 0.5']", StringComparison.Ordinal)
        );
        string[] question = ["--set", "parameters.x.distribution=uniform", "--set", "simulator.parallel=4"];

        JsonNode cluster = (await _workspace.RunAsync([.. s_run, .. question])).Json;
        JsonNode local = (await _workspace.RunAsync(["run", "s.toml", "--json", "--out", "local", .. question])).Json;

        Assert.NotEmpty(local["uncertainty"]!["events"]!.AsArray());
        Assert.Equal(local["uncertainty"]!.ToJsonString(), cluster["uncertainty"]!.ToJsonString());
    }

    [SkippableFact]
    public async Task A_front_is_the_same_locally_and_on_the_cluster()
    {
        Write("", budget: 8);
        string[] question = ["--set", "maximize=x", "--set", "simulator.parallel=4"];

        JsonNode cluster = (await _workspace.RunAsync([.. s_run, .. question])).Json;
        JsonNode local = (await _workspace.RunAsync(["run", "s.toml", "--json", "--out", "local", .. question])).Json;

        Assert.NotEmpty(local["front"]!.AsArray());
        Assert.Equal(local["front"]!.ToJsonString(), cluster["front"]!.ToJsonString());
    }

    [SkippableFact]
    public async Task Options_reach_Slurm_and_words_stay_words()
    {
        const string Word = "it's \"$(touch owned)\" `touch owned` 100%a\n#SBATCH --hold";
        Write("printf '%s|%s|%s' \"$3\" $SLURM_JOB_PARTITION $MODULE > seen.txt");
        string[] command = ["sh", "sim.sh", "{x}", "{y}", Word];
        (
            await _workspace.RunAsync([
                .. s_fivePoints,
                "--out",
                "50%j $(touch owned)",
                "--set",
                "simulator.partition=long",
                "--set",
                "simulator.setup=export MODULE=loaded",
                "--set",
                "simulator.command=" + System.Text.Json.JsonSerializer.Serialize(command),
            ])
        ).Succeeded();
        Assert.Equal($"{Word}|long|loaded", await File.ReadAllTextAsync(_workspace["seen.txt"]));
        Assert.False(File.Exists(_workspace["owned"]));

        Finished refused = await _workspace.RunAsync([.. s_fivePoints, "--set", "simulator.partition=nowhere"]);
        Assert.Equal(1, refused.ExitCode);
        Assert.Contains("invalid partition", refused.Errors, StringComparison.OrdinalIgnoreCase);
    }

    [SkippableFact]
    public async Task Ctrl_C_cancels_the_jobs_and_after_a_kill_they_are_picked_up()
    {
        Write("echo $$ >> pids.log; until [ -e go ]; do sleep 0.1; done");
        Process first = _workspace.Start(
            Installed.Program("env"),
            ["--default-signal=INT", Workspace.Tool, .. s_fivePoints]
        );
        await Workspace.UntilAsync(() => _workspace.Lines("pids.log").Length == 5);
        await _workspace.ExecuteAsync("sh", "-c", $"kill -INT {first.Id}");
        Assert.Equal(130, (await Workspace.FinishAsync(first)).ExitCode);
        await Workspace.UntilAsync(() => !_workspace.HasSurvivors());

        using Process second = _workspace.Start(Workspace.Tool, s_fivePoints);
        await Workspace.UntilAsync(() => _workspace.Lines("pids.log").Length == 10);
        second.Kill();
        await second.WaitForExitAsync();
        Process third = _workspace.Start(Workspace.Tool, s_fivePoints);
        Assert.StartsWith("Picking up 5 runs", await third.StandardError.ReadLineAsync());
        _workspace.Write("go", "");
        JsonNode counts = (await Workspace.FinishAsync(third)).Json["evaluations"]!;
        Assert.Equal((5, 0, 10), ((int)counts["total"]!, (int)counts["failed"]!, _workspace.Lines("calls.log").Length));
    }

    [SkippableFact]
    public async Task A_job_that_is_cancelled_timed_out_or_lost_is_a_failed_run_with_that_cause()
    {
        Write(
            """
            if holds 'x < 0.3'; then scancel ${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID; sleep 300; fi
            if holds 'x > 0.7'; then sleep 300; fi
            if holds 'y < 0.3'; then kill -KILL $PPID; fi
            """
        );
        JsonNode result = (await _workspace.RunAsync([.. s_fivePoints, "--set", "simulator.time=1"])).Json;
        string causes = string.Join('\n', result["failures"]!.AsArray().Select(failure => (string)failure!["cause"]!));
        Assert.Equal(3, (int)result["evaluations"]!["failed"]!);
        Assert.All(["was cancelled (CANCELLED)", "timed out (TIMEOUT)", "ended as FAILED without a result"], cause =>
            Assert.Contains(cause, causes)
        );
    }

    [SkippableFact]
    public async Task The_studys_own_timeout_holds_on_the_cluster()
    {
        Write("if holds 'x > 0.7'; then sleep 300 & echo $! >> pids.log; wait; fi");
        JsonNode result = (await _workspace.RunAsync([.. s_fivePoints, "--set", "simulator.timeout=5"])).Json;
        Assert.StartsWith("timed out after 5 s", (string?)Assert.Single(result["failures"]!.AsArray())!["cause"]);
        Assert.False(_workspace.HasSurvivors());
    }

    [SkippableFact]
    public async Task With_refill_a_slow_job_holds_up_no_other_and_is_picked_up_after_a_kill()
    {
        Write("if mkdir first 2>/dev/null; then until [ -e go ]; do sleep 0.1; done; fi");
        string[] run = [.. s_fivePoints, "--set", "simulator.refill=true", "--set", "simulator.parallel=2"];
        using (Process killed = _workspace.Start(Workspace.Tool, run))
        {
            await Workspace.UntilAsync(() => _workspace.Lines("calls.log").Length == 5);
            killed.Kill();
            await killed.WaitForExitAsync();
        }

        _workspace.Write("go", "");
        JsonNode counts = (await _workspace.RunAsync(run)).Json["evaluations"]!;

        Assert.Equal((5, 0, 5), ((int)counts["total"]!, (int)counts["failed"]!, _workspace.Lines("calls.log").Length));
    }

    private void Write(string lines, int budget = 40)
    {
        Installed.RequireSlurm();
        _workspace.WriteShellStudy(lines, budget);
    }
}
