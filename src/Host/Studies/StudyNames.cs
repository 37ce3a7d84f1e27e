using PluginSparse.Files;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>Checks the names that a study gives to its parameters and outputs.</summary>
internal static class StudyNames
{
    private const int MaxOutputs = 999;
    private const int MaxNameLength = 200;

    private static readonly string[] s_reserved = ["id", "status", "run_dir"];

    // One of these below [outputs] is a key that slipped down from the top.
    private static readonly string[] s_misleading = ["budget", "minimize", "maximize", "subject_to", "seed"];

    public static void Check(Setting root, string application, string[] simulatorOutputs)
    {
        OrderedDictionary<string, Setting> formulas = root.Section("outputs").Entries;
        bool hasTooManyConstraints = root.Find("subject_to")?.Value is List<Setting> { Count: > MaxOutputs };
        if (simulatorOutputs.Length + formulas.Count > MaxOutputs || hasTooManyConstraints)
        {
            throw root.Error($"a study may have at most {MaxOutputs} outputs and as many constraints.");
        }

        Setting listed = root.Section("simulator").Find("outputs") ?? root.Section(application);
        KeyValuePair<string, Setting>[] names =
        [
            .. root.Section("parameters").Entries,
            .. simulatorOutputs.Select(name => KeyValuePair.Create(name, listed)),
            .. formulas,
        ];
        HashSet<string> seen = [];
        foreach ((string name, Setting setting) in names)
        {
            if (Fault(name, seen) is { } fault)
            {
                throw setting.Error($"the name {Excerpt.Of(name)} {fault}. Choose another.");
            }
        }

        if (formulas.FirstOrDefault(entry => s_misleading.Contains(entry.Key)).Value is { } misplaced)
        {
            throw misplaced.Error(
                "this key belongs at the top of the file, above the first [table]. "
                    + "As the name of an output it would only mislead."
            );
        }
    }

    private static string? Fault(string name, HashSet<string> seen)
    {
        bool hasPlainCharacters = name == Excerpt.Printable(name) && !name.Contains('\n', StringComparison.Ordinal);
        if (name.Length is 0 or > MaxNameLength || name != name.Trim() || !hasPlainCharacters)
        {
            return $"needs 1 to {MaxNameLength} characters, without control characters or spaces at its ends";
        }

        if (s_reserved.Contains(name))
        {
            return "is reserved for a column or a placeholder";
        }

        return seen.Add(name) ? null : "is already a parameter or an output";
    }
}
