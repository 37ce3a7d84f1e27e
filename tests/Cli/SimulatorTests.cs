using System.Diagnostics;
using System.Text.Json.Nodes;

namespace PluginSparse.Tests.Cli;

public sealed class SimulatorTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [SkippableFact]
    public async Task A_study_that_is_killed_five_times_ends_as_an_undisturbed_one_and_repeats_only_runs_in_flight()
    {
        _workspace.WriteShellStudy("sleep 0.03", 60);
        JsonNode calm = (await _workspace.RunAsync("run", "s.toml", "--json", "--out", "calm")).Json;
        HashSet<string> calmCalls = [.. _workspace.Lines("calls.log")];
        File.Delete(_workspace["calls.log"]);
        for (int kill = 1; kill <= 5; kill++)
        {
            using Process process = _workspace.Start(Workspace.Tool, "run", "s.toml");
            await Workspace.UntilAsync(() => _workspace.Lines("calls.log").Length >= 9 * kill);
            process.Kill();
            await process.WaitForExitAsync();
        }

        JsonNode resumed = (await _workspace.RunAsync("run", "s.toml", "--json")).Json;
        Assert.Equal(calm["best"]!.ToJsonString(), resumed["best"]!.ToJsonString());
        Assert.Equal(calmCalls, [.. _workspace.Lines("calls.log")]);
        Assert.InRange(_workspace.Lines("calls.log").Length, 60, 60 + (5 * 2));
    }

    [SkippableFact]
    public async Task Ctrl_C_ends_the_simulators_books_no_failure_and_a_second_run_is_refused_meanwhile()
    {
        _workspace.WriteShellStudy(
            "if [ -e slow ] && [ $(wc -l < calls.log) -gt 3 ]; then sleep 300 & echo $! >> pids.log; wait; fi"
        );
        _workspace.Write("slow", "");

        // Like a terminal, this gives the tool a process group of its own, all of which gets the signal.
        Process process = _workspace.Start(
            Installed.Program("setsid"),
            "env",
            "--default-signal=INT",
            Workspace.Tool,
            "run",
            "s.toml"
        );
        await Workspace.UntilAsync(() => _workspace.Lines("pids.log").Length > 0);
        Finished second = await _workspace.RunAsync("run", "s.toml");
        Assert.Equal(2, second.ExitCode);
        Assert.Contains($"in use by process {process.Id}", second.Errors);

        await _workspace.ExecuteAsync("sh", "-c", $"kill -INT -{process.Id}");
        Assert.Equal(130, (await Workspace.FinishAsync(process)).ExitCode);
        JsonNode result = JsonNode.Parse(await File.ReadAllTextAsync(_workspace["s.results/result.json"]))!;
        Assert.Equal(("interrupted", 0), ((string)result["status"]!, (int)result["evaluations"]!["failed"]!));
        Assert.False(_workspace.HasSurvivors());
        File.Delete(_workspace["slow"]);
        Assert.Equal(40, (int)(await _workspace.RunAsync("run", "s.toml", "--json")).Json["evaluations"]!["total"]!);
    }

    [SkippableFact]
    public async Task A_simulator_that_never_works_stops_the_study_early_and_its_points_are_tried_again_after_the_mend()
    {
        _workspace.WriteShellStudy("echo 'licence expired' >&2; exit 3");
        Finished missing =
                await _workspace.RunAsync("run", "s.toml", "--set", "simulator.command=['./nowhere', '{x}', '{y}']"),
            broken = await _workspace.RunAsync("run", "s.toml");
        Assert.Equal((1, 1), (missing.ExitCode, broken.ExitCode));
        Assert.Contains("cannot be started", missing.Errors);
        Assert.Contains("exit code 3; its last lines: licence expired", broken.Errors);
        Assert.InRange(_workspace.Lines("calls.log").Length, 8, 10);

        _workspace.WriteShellStudy();
        JsonNode counts = (await _workspace.RunAsync("run", "s.toml", "--json")).Json["evaluations"]!;
        Assert.Equal((40, 0), ((int)counts["total"]!, (int)counts["failed"]!));
        Assert.Equal(2, _workspace.Lines("calls.log").Count(line => line == "0.5 0.5"));
    }

    [SkippableFact]
    public async Task A_changed_simulator_is_never_mixed_with_old_runs_silently()
    {
        _workspace.WriteShellStudy(budget: 10);
        (await _workspace.RunAsync("run", "s.toml")).Succeeded();
        _workspace.WriteShellStudy("# changed", 12);
        Finished refused = await _workspace.RunAsync("run", "s.toml");
        Assert.Equal(2, refused.ExitCode);
        Assert.Matches("the file sim.sh.*--keep-runs.*--drop-runs", refused.Errors);
        Assert.Equal(
            2,
            (int)(await _workspace.RunAsync("run", "s.toml", "--json", "--keep-runs")).Json["evaluations"]!["new"]!
        );
        Assert.Equal(
            0,
            (int)
                (await _workspace.RunAsync("run", "s.toml", "--json", "--set", "simulator.timeout=99")).Json[
                    "evaluations"
                ]!["new"]!
        );
        Assert.Equal(
            12,
            (int)(await _workspace.RunAsync("run", "s.toml", "--json", "--drop-runs")).Json["evaluations"]!["new"]!
        );
    }

    [SkippableFact]
    public async Task A_run_that_hangs_is_ended_with_all_its_descendants_and_a_flood_of_output_does_no_harm()
    {
        _workspace.WriteShellStudy(
            """
            if holds 'x < 0.3'; then (setsid sleep 300 & echo $! >> pids.log); sleep 300 & echo $! >> pids.log; wait; fi
            if holds 'y > 0.7'; then head -c 300000000 /dev/zero; yes noise | head -n 3000000 >&2; echo; fi
            """
        );
        _workspace.Variables["DOTNET_GCHeapHardLimit"] = "0x8000000";
        _workspace.Write(
            "s.toml",
            File.ReadAllText(_workspace["s.toml"])
                .Replace("minimize = \"f\"\nbudget = 40", "grid.level = 2", StringComparison.Ordinal)
        );
        JsonNode result = (await _workspace.RunAsync("run", "s.toml", "--json", "--set", "simulator.timeout=8")).Json;
        Assert.StartsWith("timed out after 8 s", (string?)Assert.Single(result["failures"]!.AsArray())!["cause"]);
        Assert.Equal(2, _workspace.Lines("pids.log").Length);
        Assert.False(_workspace.HasSurvivors());
    }

    [SkippableFact]
    public async Task Templates_keep_their_other_bytes_and_a_stale_results_file_is_not_data()
    {
        _workspace.WriteShellStudy(
            "if holds 'x > 0.7'; then exit 0; fi; sed -n 's/^x=/f: /p' \"$3/in/deck.txt\" > answer.txt; sleep 0.02"
        );
        _workspace.Write("in/deck.txt", "");
        await File.WriteAllBytesAsync(_workspace["in/deck.txt"], [0xB5, .. "{other} {id}\r\nx={x}\n"u8]);
        JsonNode result = (
            await _workspace.RunAsync(
                "run",
                "s.toml",
                "--json",
                "--set",
                "application=approximation",
                "--set",
                "budget=5",
                "--set",
                "grid.level=2",
                "--set",
                "simulator.parallel=1",
                "--set",
                "simulator.templates=in/deck.txt",
                "--set",
                "simulator.results=answer.txt"
            )
        ).Json;
        Assert.Equal(
            [0xB5, .. "{other} 1\r\nx=0.5\n"u8],
            await File.ReadAllBytesAsync(_workspace["s.results/runs/1/in/deck.txt"])
        );
        Assert.Equal(0.25, (double)result["best"]!["objective"]!);
        Assert.Contains(
            "did not write the results file",
            (string?)Assert.Single(result["failures"]!.AsArray())!["cause"]
        );
    }
}
