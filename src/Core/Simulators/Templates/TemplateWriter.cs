namespace PluginSparse.Simulators.Templates;

/// <summary>Makes a run's folder from the templates.</summary>
internal static class TemplateWriter
{
    /// <param name="simulator">Has the templates.</param>
    /// <param name="values">Fills them in.</param>
    /// <param name="folder">An empty folder.</param>
    /// <param name="stamp">The time that all copies get, by which they are told from what the run writes.</param>
    public static void Write(Simulator simulator, RunValues values, string folder, DateTime stamp)
    {
        foreach ((string name, byte[] template) in simulator.Templates)
        {
            string path = Path.Combine(folder, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllBytes(path, values.FillTemplate(template));
            File.SetLastWriteTimeUtc(path, stamp);
            if (!OperatingSystem.IsWindows() && ModeOf(simulator, name) is { } mode)
            {
                File.SetUnixFileMode(path, mode | UnixFileMode.UserWrite);
            }
        }

        foreach ((string name, TemplateEntry entry) in simulator.TemplateEntries)
        {
            string path = Path.Combine(folder, name);
            if (entry.LinkTarget is { } target)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                _ = entry.IsFolder ? Directory.CreateSymbolicLink(path, target) : File.CreateSymbolicLink(path, target);
            }
            else if (entry.IsFolder)
            {
                Directory.CreateDirectory(path);
            }
        }
    }

    // A simulator that a program has put together need not list its entries.
    private static UnixFileMode? ModeOf(Simulator simulator, string name)
    {
        if (simulator.TemplateEntries.TryGetValue(name, out TemplateEntry? entry))
        {
            return entry.Mode;
        }

        string source = Path.Combine(simulator.WorkingFolder, name);
        return !OperatingSystem.IsWindows() && File.Exists(source) ? File.GetUnixFileMode(source) : null;
    }
}
