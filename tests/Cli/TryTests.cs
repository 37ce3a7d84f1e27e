using PluginSparse.Tests.Host.Simulators;

namespace PluginSparse.Tests.Cli;

public sealed class TryTests : IDisposable
{
    private readonly ScriptStudy _study = new();

    public void Dispose() => _study.Dispose();

    [SkippableFact]
    public async Task A_missing_output_is_offered_a_rule_which_then_reads_the_same_run()
    {
        _study.Write(
            "echo 'steps = 12'; echo \"Total drag force is $1 N\" > \"$2/report.txt\"",
            "templates = ['deck']"
        );
        _study.Files.Write("deck", "title\nspeed {x:.3f}\n");
        string[] arguments =
        [
            "try",
            "s.toml",
            "--at",
            "x=1.25",
            "--set",
            "simulator.outputs=drag",
            "--set",
            "minimize=2*drag",
        ];

        Finished missing = await _study.Files.RunAsync(arguments);

        Assert.Equal(1, missing.ExitCode);
        Assert.Contains("sim.sh' 1.25 ", missing.Output);
        Assert.Contains("2  speed 1.250", missing.Output);
        string rule = missing.Output.Split('\n').First(line => line.Contains("drag = {", StringComparison.Ordinal));
        await File.AppendAllTextAsync(_study.Files["s.toml"], $"\n[simulator.read]\n{rule}");

        Finished found = (await _study.Files.RunAsync(arguments)).Succeeded();

        Assert.Matches(@"drag = 1.25\s+report.txt:1: Total drag force is 1.25 N", found.Output);
        Assert.Contains("2*drag = 2.5", found.Output);
        Assert.Equal(1, _study.Calls);
        Assert.False(File.Exists(_study.Files["s.results/journal.jsonl"]));
    }
}
