namespace PluginSparse.Tests.Plugins.Executors;

public sealed class LocalExecutorTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [SkippableFact]
    public async Task A_producer_dies_of_its_broken_pipe()
    {
        StudyResult result = await RunAsync("{ yes; echo f = $? > code; } | head -n 1 > /dev/null; cat code");

        Assert.Equal(128 + 13, result.Best!.Objective);
    }

    [SkippableFact]
    public async Task At_a_time_out_the_solver_below_a_wrapper_may_return_its_licence_and_a_deaf_one_is_killed()
    {
        StudyResult result = await RunAsync(
            """
            env -i PATH="$PATH" sh -c 'trap "sleep 0.3; touch returned; exit" TERM; sleep 300 & wait' &
            sh -c 'trap "" TERM; echo $$ >> pids.log; exec sleep 300' &
            wait
            """,
            "simulator.timeout=2"
        );

        Assert.StartsWith("timed out after 2 s", result.Evaluations[0].Failure);
        Assert.True(File.Exists(_workspace["returned"]));
        Assert.Single(_workspace.Lines("pids.log"));
        Assert.False(_workspace.HasSurvivors());
    }

    [SkippableFact]
    public async Task A_bare_program_is_the_one_beside_the_study_and_never_the_callers()
    {
        Installed.Program("sh");
        _workspace.Write("solve", "#!/bin/sh\necho f = 1");
        _workspace.Write("case/solve", "#!/bin/sh\necho f = 2");
        _workspace.Write("case/s.toml", Study("['solve']"));
        _workspace.Write("empty/s.toml", Study("['solve']"));
        await _workspace.ExecuteAsync("chmod", "+x", "solve", "case/solve");

        Assert.Equal(
            2,
            (double)(await _workspace.RunAsync("run", "case/s.toml", "--json")).Json["best"]!["objective"]!
        );
        Assert.Contains("cannot be started", (await _workspace.RunAsync("run", "empty/s.toml")).Errors);
    }

    private static string Study(string command) =>
        $"minimize = 'f'\nbudget = 1\nparameters.x = {{ lower = 0, upper = 1 }}\n[simulator]\ncommand = {command}\noutputs = 'f'";

    private Task<StudyResult> RunAsync(string script, params string[] settings)
    {
        Installed.Program("sh");
        _workspace.Write("sim.sh", script);
        return StudyDefinition.Load(_workspace.Write("s.toml", Study("['sh', 'sim.sh']"))).With(settings).RunAsync();
    }
}
