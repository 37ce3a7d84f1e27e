using System.Diagnostics;
using PluginSparse.Host.Sessions;

namespace PluginSparse.Tests.Host;

public sealed class FolderLockTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void A_study_on_another_machine_holds_the_folder_until_its_claim_lapses()
    {
        _workspace.Write(".lock", "");
        string claim = _workspace.Write(".claim-1", new FolderClaim("node7", "b", 1, 0, true, "Ann on node7").Text());
        using var folder = new FolderLock(_workspace.Folder);

        Assert.Equal("Ann on node7", folder.Holder());
        Assert.Contains("in use by Ann on node7", Assert.Throws<InputException>(folder.Take).Message);

        File.SetLastWriteTimeUtc(claim, DateTime.UtcNow - (1.1 * FolderClaim.Lease));
        Assert.Null(folder.Holder());
        folder.Take();
        Assert.False(File.Exists(claim));
    }

    [SkippableFact]
    public async Task Without_the_systems_locks_a_second_run_is_refused_and_a_killed_one_frees_the_folder()
    {
        _workspace.WriteShellStudy("until [ -e go ]; do sleep 0.1; done", budget: 2);
        _workspace.Variables["DOTNET_SYSTEM_IO_DISABLEFILELOCKING"] = "1";
        using Process first = _workspace.Start(Workspace.Tool, "run", "s.toml");
        await Workspace.UntilAsync(() => _workspace.Lines("calls.log").Length > 0);
        using var folder = new FolderLock(_workspace["s.results"]);

        Finished second = await _workspace.RunAsync("run", "s.toml");
        string? whileAlive = folder.Holder();
        first.Kill(entireProcessTree: true);
        await first.WaitForExitAsync();

        Assert.Equal(2, second.ExitCode);
        Assert.Contains($"in use by process {first.Id}", second.Errors);
        Assert.StartsWith($"process {first.Id}", whileAlive);
        Assert.Null(folder.Holder());
    }
}
