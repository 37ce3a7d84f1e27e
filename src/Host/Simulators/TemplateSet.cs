using PluginSparse.Files;

namespace PluginSparse.Host.Simulators;

/// <summary>Gathers the files, links and folders that each run's folder starts with, by their paths in it.</summary>
internal sealed class TemplateSet(string studyFolder)
{
    private const int LargestFile = 256 << 20;
    private const long LargestTotal = 1L << 30;
    private const int MostEntries = 100_000;
    private const string HowToShrink = "Put a link in the place of what no run changes, such as a mesh.";

    private long _bytes;

    public Dictionary<string, byte[]> Files { get; } = [];

    public Dictionary<string, TemplateEntry> Entries { get; } = [];

    /// <summary>Adds a file or a whole folder, and gives its path in a run's folder.</summary>
    /// <exception cref="InputException">It is missing or too large, or its name is taken.</exception>
    public string Add(string path)
    {
        (string full, string name) = Locate(path);
        if (!Directory.Exists(full))
        {
            AddFile(full, name, InputFile.ReadBytes(full, LargestFile));
        }
        else if (IsWithin(studyFolder, full))
        {
            throw new InputException(
                $"{full}: this folder holds the study itself. Move the case into a subfolder, or list its files."
            );
        }
        else
        {
            AddFolder(new DirectoryInfo(full), name, full);
        }

        return name;
    }

    /// <summary>Adds the file for standard input, unless it is among the templates already.</summary>
    public string AddInput(string path)
    {
        (string full, string name) = Locate(path);
        if (!Files.ContainsKey(name))
        {
            AddFile(full, name, InputFile.ReadBytes(full, LargestFile));
        }

        return name;
    }

    private static bool IsWithin(string path, string folder)
    {
        string relative = Path.GetRelativePath(folder, path);
        return !Path.IsPathRooted(relative) && relative.Split(Path.DirectorySeparatorChar)[0] != "..";
    }

    // A link within the folder leads to the run's own copy. Any other leads to where it did, from wherever the copy is.
    private static string TargetInCopy(FileSystemInfo link, string root)
    {
        string home = Path.GetDirectoryName(link.FullName)!;
        string target = Path.GetFullPath(link.LinkTarget!, home);
        return IsWithin(target, root) ? Path.GetRelativePath(home, target) : target;
    }

    // A template below the study's folder keeps its subfolders; any other goes by its name.
    private (string Full, string Name) Locate(string path)
    {
        // A study that was written on Windows may be run elsewhere.
        string local = Path.Exists(Path.Combine(studyFolder, path)) ? path : path.Replace('\\', '/');
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(local, studyFolder));
        return (full, IsWithin(full, studyFolder) ? Path.GetRelativePath(studyFolder, full) : Path.GetFileName(full));
    }

    private void AddFolder(DirectoryInfo folder, string name, string root)
    {
        AddEntry(name, new TemplateEntry { IsFolder = true });
        foreach (
            FileSystemInfo item in folder.EnumerateFileSystemInfos().OrderBy(item => item.Name, StringComparer.Ordinal)
        )
        {
            string itemName = Path.Combine(name, item.Name);
            if (item.LinkTarget is not null)
            {
                AddEntry(
                    itemName,
                    new TemplateEntry { LinkTarget = TargetInCopy(item, root), IsFolder = item is DirectoryInfo }
                );
            }
            else if (item is FileInfo file)
            {
                // A pipe or a socket has no length, and opening one would wait for ever.
                AddFile(
                    file.FullName,
                    itemName,
                    file.Length == 0 ? [] : InputFile.ReadBytes(file.FullName, LargestFile)
                );
            }
            else if (item.Name != ".git" && !File.Exists(Path.Combine(item.FullName, "journal.jsonl")))
            {
                AddFolder((DirectoryInfo)item, itemName, root);
            }
        }
    }

    private void AddFile(string full, string name, byte[] bytes)
    {
        AddEntry(name, new TemplateEntry { Mode = OperatingSystem.IsWindows() ? null : File.GetUnixFileMode(full) });
        Files[name] = bytes;
        _bytes += bytes.Length;
        if (_bytes > LargestTotal)
        {
            throw new InputException($"{full}: the templates have more than {LargestTotal >> 30} GiB. {HowToShrink}");
        }
    }

    private void AddEntry(string name, TemplateEntry entry)
    {
        if (!Entries.TryAdd(name, entry))
        {
            throw new InputException($"two templates would both become '{name}' in a run's folder. Rename one.");
        }

        if (Entries.Count > MostEntries)
        {
            throw new InputException($"the templates have more than {MostEntries} files. {HowToShrink}");
        }
    }
}
