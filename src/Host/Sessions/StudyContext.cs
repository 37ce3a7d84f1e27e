using PluginSparse.Host.Scheduling;

namespace PluginSparse.Host.Sessions;

/// <summary>
/// What an application takes in its constructor and uses once it runs: its state files, the progress line and the loop.
/// There is one per scope, and so per study.
/// </summary>
internal sealed class StudyContext : IStudyContext, ISearchRunner
{
    private const string StateFolder = "state";

    public ResultFolder? Folder { get; set; }

    public ProgressTracker? Progress { get; set; }

    /// <summary>The loop of the present attempt.</summary>
    public StudyLoop? Loop { get; set; }

    public string? StateFile(string name)
    {
        if (Folder is null)
        {
            return null;
        }

        DirectoryInfo state = Directory.CreateDirectory(Folder.File(StateFolder));
        return Path.Combine(state.FullName, ResultFolder.PlainName(name));
    }

    /// <summary>Takes the folder of state files away if nothing was kept in it.</summary>
    public void Tidy()
    {
        string? state = Folder?.File(StateFolder);
        if (Directory.Exists(state) && !Directory.EnumerateFileSystemEntries(state).Any())
        {
            Directory.Delete(state);
        }
    }

    public void Report(string stage, double fraction) => Progress?.Report(stage, fraction);

    public ValueTask<SearchOutcome> RunAsync(ISearch search)
    {
        StudyLoop loop = Loop
            ?? throw new InvalidOperationException("A search can only be run while the application runs.");
        return loop.RunAsync(search);
    }
}
