namespace PluginSparse.Files;

/// <summary>Replaces a file in one step, so that a crash or a full disk leaves the old one whole.</summary>
public static class AtomicFile
{
    // A virus scanner or a reader holds a file for an instant only.
    private const int MostTries = 5;
    private const int PauseMilliseconds = 25;

    /// <summary>Writes beside the file, flushes to the disk and renames.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        string draft = path + ".tmp";
        try
        {
            using (var stream = new FileStream(draft, FileMode.Create, FileAccess.Write, FileShare.None, 1 << 16))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            Replace(path, draft);
        }
        catch when (File.Exists(draft))
        {
            File.Delete(draft);
            throw;
        }
    }

    /// <summary>Writes text as UTF-8.</summary>
    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, bufferSize: 1 << 14, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        });

    private static void Replace(string path, string draft)
    {
        for (int tries = 1; ; tries++)
        {
            try
            {
                File.Move(draft, path, overwrite: true);
                return;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException && IsLockable(path))
            {
                if (tries == MostTries)
                {
                    throw new FileInUseException(path, error);
                }

                Thread.Sleep(tries * PauseMilliseconds);
            }
        }
    }

    private static bool IsLockable(string path) => OperatingSystem.IsWindows() && File.Exists(path);
}
