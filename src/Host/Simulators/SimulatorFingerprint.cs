using System.Security.Cryptography;
using System.Text;
using PluginSparse.Files;
using PluginSparse.Host.Settings;
using PluginSparse.Simulators;
using PluginSparse.Simulators.Templates;

namespace PluginSparse.Host.Simulators;

/// <summary>Tells one simulator from another. How its output is read is no part of that.</summary>
internal static class SimulatorFingerprint
{
    public const string CommandPart = "the command";

    private const int HashBytes = 12;

    // Other files that a command names may be logs or databases that each run changes.
    private static readonly string[] s_scriptEndings =
        ".py .sh .bash .m .jl .r .js .mjs .pl .rb .tcl .lua .awk .ps1 .bat .cmd .jar .dll .cs .exe".Split(' ');

    /// <summary>A hash for each thing that decides what a run computes, by a name that a message can use.</summary>
    public static Dictionary<string, string> Of(Setting table, SimulatorKeys keys, Simulator simulator)
    {
        Dictionary<string, string> parts = [];
        if (keys.Command.Length == 0)
        {
            return parts;
        }

        parts[CommandPart] = OfCommand(keys.Command, keys.Results);
        AddIfGiven(parts, "the folder", keys.Folder);
        AddIfGiven(parts, "the standard input", keys.Stdin);
        AddIfGiven(parts, "the placeholder", keys.Placeholder == PlaceholderSyntax.Braces ? null : keys.Placeholder);
        foreach ((string name, byte[] template) in simulator.Templates)
        {
            parts[$"the template {name}"] = Hash(new MemoryStream(template));
        }

        foreach ((string name, TemplateEntry entry) in simulator.TemplateEntries)
        {
            // The path of a link that leaves its folder changes when the study is moved, and its last name does not.
            AddIfGiven(parts, $"the template {name}", Path.GetFileName(entry.LinkTarget));
        }

        FoldLargeFolders(parts, simulator);
        foreach (string path in Programs(simulator).Concat(keys.DependsOn))
        {
            string full = Path.Combine(simulator.WorkingFolder, path);
            parts[$"the file {path}"] = SimulatorReader.At(table.Find("depends_on") ?? table, () =>
                Hash(InputFile.Open(full))
            );
        }

        return parts;
    }

    public static string OfCommand(IEnumerable<string> command, string? results) =>
        Hash(string.Join('\0', [.. command, results ?? ""]));

    private static void AddIfGiven(Dictionary<string, string> parts, string name, string? text)
    {
        if (text is not null)
        {
            parts[name] = Hash(text);
        }
    }

    // A fingerprint is one line of the journal, which has no room for the names of thousands of files.
    private static void FoldLargeFolders(Dictionary<string, string> parts, Simulator simulator)
    {
        const int MostNamed = 1000;
        string[] templates = [.. parts.Keys.Where(part => part.StartsWith("the template ", StringComparison.Ordinal))];
        if (templates.Length > MostNamed && simulator.TemplateEntries.Values.Any(entry => entry.IsFolder))
        {
            parts["the templates"] = Hash(string.Join('\0', templates.Select(part => $"{part}\0{parts[part]}")));
            Array.ForEach(templates, part => parts.Remove(part));
        }
    }

    // The program and its scripts, where they lie in the study's folder or in a fixed folder where the command starts.
    private static IEnumerable<string> Programs(Simulator simulator)
    {
        foreach ((int position, string word) in simulator.Command.Index())
        {
            bool isProgram =
                position == 0
                    ? !Path.IsPathRooted(word) || word.StartsWith(simulator.WorkingFolder, StringComparison.Ordinal)
                    : s_scriptEndings.Contains(Path.GetExtension(word), StringComparer.OrdinalIgnoreCase);
            string[] places = [Path.Combine(simulator.Folder ?? "", word), word];
            IEnumerable<string> paths = position == 0 ? places.SelectMany(RunFiles.FileNamesOf) : places;
            string? found = paths.FirstOrDefault(path => File.Exists(Path.Combine(simulator.WorkingFolder, path)));
            if (isProgram && found is not null)
            {
                yield return found;
            }
        }
    }

    public static string Hash(string text) => Hash(new MemoryStream(Encoding.UTF8.GetBytes(text)));

    private static string Hash(Stream stream)
    {
        using (stream)
        {
            return Convert.ToHexStringLower(SHA256.HashData(stream)[..HashBytes]);
        }
    }
}
