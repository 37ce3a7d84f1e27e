using System.Security.Cryptography;
using System.Text;
using PluginSparse.Files;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>Reads <c>[simulator]</c> with its templates, and tells one simulator from another.</summary>
internal static class SimulatorReader
{
    private const int MaxTemplateBytes = 256 << 20;

    // Other files that a command names may be logs or databases that each run changes.
    private static readonly string[] s_scriptEndings =
    [
        ".py",
        ".sh",
        ".bash",
        ".m",
        ".jl",
        ".r",
        ".js",
        ".mjs",
        ".pl",
        ".rb",
        ".tcl",
        ".lua",
        ".awk",
        ".ps1",
        ".bat",
        ".cmd",
        ".jar",
        ".dll",
        ".cs",
        ".exe",
    ];

    public static Simulator Read(Setting table, SimulatorKeys keys, ParameterSpace space, string folder)
    {
        if (
            table.Find("command") is { Value: string line } command
            && line.Trim().Contains(' ', StringComparison.Ordinal)
            && !File.Exists(Path.Combine(folder, line))
        )
        {
            throw command.Error(
                "the command starts without a shell, so write it as a list: [\"./solve\", \"--x\", \"{x}\"]."
            );
        }

        foreach (string key in (ReadOnlySpan<string>)["command", "templates", "results", "depends_on"])
        {
            if (
                table.Find(key) is { } setting
                && OptionsBinder.Convert<string[]>(setting) is var words
                && (words is ["", ..] || words.Any(word => word.Contains('\0', StringComparison.Ordinal)))
            )
            {
                throw setting.Error("is empty or holds a NUL character. Write a name or a path.");
            }
        }

        if (keys.Outputs.Length == 0)
        {
            throw table.Find("outputs")!.Error("name at least one number that each run gives.");
        }

        Dictionary<string, byte[]> templates = [];
        foreach (string path in keys.Templates)
        {
            // A template below the study's folder keeps its subfolders; any other goes by its name.
            string full = Path.GetFullPath(path, folder),
                relative = Path.GetRelativePath(folder, full);
            string name =
                relative.StartsWith("..", StringComparison.Ordinal) || Path.IsPathRooted(relative)
                    ? Path.GetFileName(full)
                    : relative;
            if (
                !templates.TryAdd(name, At(table.Find("templates")!, () => InputFile.ReadBytes(full, MaxTemplateBytes)))
            )
            {
                throw table
                    .Find("templates")!
                    .Error($"two templates would both become '{name}' in a run's folder. Rename one.");
            }
        }

        return new Simulator
        {
            Parameters = [.. space.Parameters.Select(parameter => parameter.Name)],
            Outputs = keys.Outputs,
            WorkingFolder = folder,
            Command = keys.Command,
            Templates = templates,
            Results = keys.Results,
            Timeout = keys.Timeout is double seconds ? TimeSpan.FromSeconds(seconds) : null,
            Parallel = keys.Parallel,
        };
    }

    /// <summary>A hash for each thing that decides what a run computes, by a name that a message can use.</summary>
    public static Dictionary<string, string> Fingerprint(Setting table, SimulatorKeys keys, Simulator simulator)
    {
        Dictionary<string, string> parts = [];
        if (keys.Command.Length == 0)
        {
            return parts;
        }

        parts["the command"] = Hash(
            new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\0', [.. keys.Command, keys.Results ?? ""])))
        );
        foreach ((string name, byte[] template) in simulator.Templates)
        {
            parts[$"the template {name}"] = Hash(new MemoryStream(template));
        }

        IEnumerable<string> programs = keys.Command.Where(
            (word, k) =>
                (
                    k == 0
                        ? !Path.IsPathRooted(word) || word.StartsWith(simulator.WorkingFolder, StringComparison.Ordinal)
                        : s_scriptEndings.Contains(Path.GetExtension(word), StringComparer.OrdinalIgnoreCase)
                ) && File.Exists(Path.Combine(simulator.WorkingFolder, word))
        );
        foreach (string path in programs.Concat(keys.DependsOn))
        {
            parts[$"the file {path}"] = At(table.Find("depends_on") ?? table, () =>
                Hash(InputFile.Open(Path.Combine(simulator.WorkingFolder, path)))
            );
        }

        return parts;
    }

    /// <summary>Warnings for braces that look like a misspelt placeholder.</summary>
    public static IEnumerable<string> Doubts(Simulator simulator)
    {
        string[] texts =
        [
            .. simulator.Command,
            .. simulator.Templates.Values.Select(bytes => InputFile.Decode(new MemoryStream(bytes)).ReadToEnd()),
        ];
        return simulator
            .Parameters.Where(name =>
                simulator.Command.Count > 0
                && !texts.Any(text => text.Contains($"{{{name}}}", StringComparison.Ordinal))
            )
            .Select(name =>
                $"Neither the command nor a template has the placeholder {{{name}}}, so the simulator does not see that parameter."
            );
    }

    private static string Hash(Stream stream)
    {
        using (stream)
        {
            return Convert.ToHexStringLower(SHA256.HashData(stream)[..12]);
        }
    }

    private static T At<T>(Setting setting, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            throw setting.Error(error.Message);
        }
    }
}
