namespace PluginSparse.Host.Sessions;

/// <summary>A study's result folder. One process at a time may change it.</summary>
internal sealed class ResultFolder(string path) : IDisposable
{
    // The journal goes last, so that a move that is cut short can be repeated.
    private static readonly string[] s_studyFiles =
    [
        "result.json",
        "surrogate.json",
        "evaluations.csv",
        "report.html",
        "runs",
        "state",
        "journal.jsonl",
    ];

    private readonly FolderLock _lock = new(System.IO.Path.GetFullPath(path));

    public string Path { get; } = System.IO.Path.GetFullPath(path);

    public string Journal => File("journal.jsonl");

    /// <summary>A name that an application chose, checked so that it stays in its folder and replaces nothing of the host's.</summary>
    public static string PlainName(string name)
    {
        bool isPlain = name is [not '.', ..] && name == System.IO.Path.GetFileName(name);
        if (!isPlain || s_studyFiles.Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            throw new ArgumentException($"'{name}' is not a plain file name, or it is reserved.", nameof(name));
        }

        return name;
    }

    public string File(string name) => System.IO.Path.Combine(Path, name);

    public string RunFolder(int id) => System.IO.Path.Combine(Path, "runs", Invariant($"{id}"));

    /// <exception cref="InputException">Another process holds the folder, or it cannot be written.</exception>
    public void Lock()
    {
        try
        {
            Directory.CreateDirectory(Path);
            _lock.Take();
        }
        catch (Exception error) when (IsWriteFault(error))
        {
            throw Unwritable(error);
        }
    }

    /// <summary>Who holds the folder, or null if nobody does.</summary>
    public string? Holder() => _lock.Holder();

    // .NET reports a file that outgrows its limit as an argument out of range.
    public static bool IsWriteFault(Exception error) =>
        error is IOException or UnauthorizedAccessException
        || (
            error is ArgumentOutOfRangeException
            && error.StackTrace?.Contains("System.IO.RandomAccess", StringComparison.Ordinal) == true
        );

    public InputException Unwritable(Exception error) =>
        new(
            $"{Path}: the results cannot be written: {error.Message.TrimEnd('.')}. "
                + "Free some space or make the folder writable, then run again; the runs recorded so far are kept."
        );

    /// <summary>Moves the study's files into a new subfolder, and returns that. Nothing is deleted.</summary>
    public string? SetAside()
    {
        string[] entries = [.. s_studyFiles.Where(name => System.IO.Path.Exists(File(name)))];
        if (entries.Length == 0)
        {
            return null;
        }

        string target = Enumerable
            .Range(1, int.MaxValue - 1)
            .Select(k => File(Invariant($"dropped-{k}")))
            .First(name => !System.IO.Path.Exists(name));
        Directory.CreateDirectory(target);
        Array.ForEach(entries, name => Directory.Move(File(name), System.IO.Path.Combine(target, name)));
        return target;
    }

    public void Dispose() => _lock.Dispose();
}
