namespace PluginSparse.Host.Plugins;

/// <summary>Finds plugins on the disk.</summary>
internal static class PluginFolders
{
    private const string Variable = "PLUGINSPARSE_PLUGINS";

    /// <summary>The folders that a program names, then those of the environment, then the one beside the program.</summary>
    /// <exception cref="InputException">One that the program names does not exist.</exception>
    public static IEnumerable<string> ByPrecedence(IEnumerable<string> named, List<string> warnings)
    {
        if (named.FirstOrDefault(folder => !Directory.Exists(folder)) is { } missing)
        {
            throw new InputException($"{missing}: there is no such folder of plugins. Check the path.");
        }

        string list = Environment.GetEnvironmentVariable(Variable) ?? "";
        string[] listed = list.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        foreach (string folder in listed.Where(folder => !Directory.Exists(folder)))
        {
            warnings.Add($"{folder}: {Variable} names this folder, but it does not exist.");
        }

        string[] all = [.. named, .. listed, Path.Combine(AppContext.BaseDirectory, "plugins")];
        return all.Where(Directory.Exists);
    }

    /// <summary>The full path of each plugin's folder. A folder with an assembly of its own is one plugin; any other holds one folder per plugin.</summary>
    public static IEnumerable<string> PluginsIn(string folder)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        return MainAssembly(full) is null ? Directory.GetDirectories(full).Order(StringComparer.Ordinal) : [full];
    }

    /// <summary>The assembly that has the folder's name, or else the only one with dependencies, or else the only one.</summary>
    public static string? MainAssembly(string folder)
    {
        string[] files = Array.FindAll(Directory.GetFiles(folder, "*.dll"), file =>
            !PluginLoader.IsContract(Path.GetFileNameWithoutExtension(file))
        );
        if (Array.Find(files, file => Path.GetFileNameWithoutExtension(file) == Path.GetFileName(folder)) is { } named)
        {
            return named;
        }

        string[] described = Array.FindAll(files, file => File.Exists(Path.ChangeExtension(file, ".deps.json")));
        if (described.Length == 1)
        {
            return described[0];
        }

        return files.Length == 1 ? files[0] : null;
    }
}
