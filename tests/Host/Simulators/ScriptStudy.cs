namespace PluginSparse.Tests.Host.Simulators;

/// <summary>A study of x in [1, 2] whose simulator is a shell script that logs each start.</summary>
internal sealed class ScriptStudy : IDisposable
{
    public ScriptStudy() => Installed.Program("sh");

    public Workspace Files { get; } = new();

    public int Calls => Files.Lines("calls.log").Length;

    /// <param name="script">Gets x as $1 and the run's folder as $2.</param>
    /// <param name="keys">Further lines of [simulator].</param>
    public void Write(string script, string keys = "")
    {
        Files.Write("sim.sh", $"echo $1 >> '{Files["calls.log"]}'\n{script}\n");
        Files.Write(
            "s.toml",
            $$"""
            minimize = "f"
            budget = 6
            parameters.x = { lower = 1, upper = 2 }
            [simulator]
            command = ["sh", '{{Files["sim.sh"]}}', "{x}", "{run_dir}"]
            outputs = ["f"]
            give_up_after = 3
            {{keys}}
            """
        );
    }

    public Task<StudyResult> RunAsync(params string[] settings) => RunAsync(EarlierRuns.Check, settings);

    public Task<StudyResult> RunAsync(EarlierRuns earlierRuns, params string[] settings) =>
        StudyDefinition
            .Load(Files["s.toml"])
            .With(settings)
            .RunAsync(new RunOptions { ResultFolder = Files["s.results"], EarlierRuns = earlierRuns });

    public void Dispose() => Files.Dispose();
}
