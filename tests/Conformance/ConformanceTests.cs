using PluginSparse.Conformance;

namespace PluginSparse.Tests.Conformance;

public class ConformanceTests
{
    public static TheoryData<string> BuiltIn =>
        [
            .. Directory
                .GetDirectories(Path.Combine(AppContext.BaseDirectory, "plugins"))
                .Select(folder => Path.GetFileName(folder)),
        ];

    [SkippableTheory]
    [MemberData(nameof(BuiltIn))]
    public async Task Every_built_in_plugin_passes(string plugin)
    {
        if (plugin.EndsWith("Slurm", StringComparison.Ordinal))
        {
            Installed.RequireSlurm();
        }

        List<PartReport> reports = await ConformanceKit
            .CheckFolderAsync(Path.Combine(AppContext.BaseDirectory, "plugins", plugin))
            .ToListAsync();
        Assert.NotEmpty(reports);
        Assert.All(reports, report =>
            Assert.True(
                report.Faults.Count == 0 && (report.Notes.Count == 0 || report.Name == "manual"),
                report.ToString()
            )
        );
    }

    [Theory]
    [InlineData(typeof(MyPlugin.ParabolaBasis), null)]
    [InlineData(typeof(MyPlugin.SubstitutionHierarchizer), null)]
    [InlineData(typeof(MyPlugin.LargestValueRefinement), null)]
    [InlineData(typeof(MyPlugin.CompassOptimizer), null)]
    [InlineData(typeof(MyPlugin.RadialSurrogate), null)]
    [InlineData(typeof(MyPlugin.ScatterSearch), null)]
    [InlineData(typeof(MyPlugin.SerialExecutor), null)]
    [InlineData(typeof(MyPlugin.SweepApplication), null)]
    [InlineData(
        typeof(WrongParts.Boastful),
        "it is not weakly fundamental: the function of (2, 1) is 1 at the point of (1, 1)"
    )]
    [InlineData(typeof(WrongParts.Boastful), "are not linearly independent")]
    [InlineData(typeof(WrongParts.Lazy), "its surrogate misses the values")]
    [InlineData(typeof(WrongParts.Repetitive), "which the grid or an earlier group has")]
    [InlineData(
        typeof(WrongParts.Deaf),
        "It must keep to its budget, but it caught the exception that ends its run and went on"
    )]
    [InlineData(
        typeof(WrongParts.Idle),
        "It must find the minimum of a bowl in one dimension, but it ended at (0.8) in place of (0.3)"
    )]
    [InlineData(typeof(WrongParts.Forgetful), "It must restore what it has stored")]
    [InlineData(typeof(WrongParts.Inventive), "it gave no failure for a command that exits with 1")]
    [InlineData(typeof(WrongParts.Unseeded), "a replay asked for other points")]
    [InlineData(typeof(WrongParts.Fickle), "a second study asked for other points")]
    public async Task The_templates_pass_and_a_wrong_part_is_told_why(Type part, string? fault)
    {
        var check = (Task)
            typeof(ConformanceKit)
                .GetMethod(nameof(ConformanceKit.AssertAsync))!
                .MakeGenericMethod(part)
                .Invoke(null, null)!;
        await (fault is null ? check : Task.CompletedTask);
        Assert.Contains(
            fault ?? "",
            fault is null ? "" : (await Assert.ThrowsAsync<ConformanceException>(() => check)).Message
        );
    }

    [Fact]
    public async Task The_command_gives_its_verdict_as_the_exit_code()
    {
        using var workspace = new Workspace();
        Compiler.Compile(workspace["Bumps/Bumps.dll"], Compiler.BasisSource("bumps"));
        Finished wrong = await workspace.RunAsync("plugins", "check", "Bumps"),
            right =
                await workspace.RunAsync(
                    "plugins",
                    "check",
                    Path.Combine(AppContext.BaseDirectory, "plugins", "PluginSparse.Bases.Hat")
                );
        Assert.Equal(
            (1, 0, 2),
            (wrong.ExitCode, right.ExitCode, (await workspace.RunAsync("plugins", "check", "nowhere")).ExitCode)
        );
        Assert.Contains("the second derivative of the node (2, 1) jumps", wrong.Output);
    }
}
