using PluginSparse.Simulators;

namespace PluginSparse.Executors.Local;

/// <summary>Finds the program that a command names.</summary>
internal static class Programs
{
    private const UnixFileMode Executable =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    /// <summary>
    /// A bare name is looked for on PATH as a shell in the working folder would. Left to itself, .NET would first take a
    /// file of that name from the tool's folder or from the caller's. Null if there is none.
    /// </summary>
    public static string? Find(string name, string workingFolder)
    {
        if (Path.GetFileName(name) != name)
        {
            return name;
        }

        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return folders
            .SelectMany(folder => RunFiles.FileNamesOf(Path.Combine(workingFolder, folder, name)))
            .FirstOrDefault(CanRun);
    }

    private static bool CanRun(string path)
    {
        try
        {
            return File.Exists(path) && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & Executable) != 0);
        }
        catch (IOException)
        {
            // A link that leads nowhere.
            return false;
        }
    }
}
