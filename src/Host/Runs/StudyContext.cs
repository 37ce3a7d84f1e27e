namespace PluginSparse.Host.Runs;

/// <summary>An application's way to its state files and to the progress line. There is one per scope, and so per study.</summary>
internal sealed class StudyContext : IStudyContext
{
    public ResultFolder? Folder { get; set; }

    public Action<string, double>? OnReport { get; set; }

    public string? StateFile(string name) =>
        Folder is null
            ? null
            : Path.Combine(Directory.CreateDirectory(Folder.File("state")).FullName, ResultFolder.PlainName(name));

    /// <summary>Takes the folder of state files away if nothing was kept in it.</summary>
    public void Tidy()
    {
        if (
            Folder?.File("state") is { } state
            && Directory.Exists(state)
            && !Directory.EnumerateFileSystemEntries(state).Any()
        )
        {
            Directory.Delete(state);
        }
    }

    public void Report(string stage, double fraction) => OnReport?.Invoke(stage, fraction);
}
