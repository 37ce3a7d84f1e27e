using PluginSparse.Host.Settings;
using PluginSparse.Simulators.Reading;
using PluginSparse.Simulators.Templates;

namespace PluginSparse.Host.Simulators;

/// <summary>Reads <c>[simulator]</c> with its templates and rules.</summary>
internal static class SimulatorReader
{
    private static readonly string[] s_pathKeys = ["command", "templates", "results", "depends_on", "folder", "stdin"];

    public static Simulator Read(Setting table, SimulatorKeys keys, ParameterSpace space, string folder)
    {
        CheckCommand(table, folder);
        CheckPaths(table);
        CheckPlaceholder(table, keys.Placeholder);
        if (keys.Outputs.Length == 0)
        {
            throw table.Find("outputs")!.Error("name at least one number that each run gives.");
        }

        var templates = new TemplateSet(folder);
        foreach (string path in keys.Templates)
        {
            At(table.Find("templates")!, () => templates.Add(path));
        }

        var simulator = new Simulator
        {
            Parameters = [.. space.Parameters.Select(parameter => parameter.Name)],
            Labels = space
                .Parameters.Where(parameter => parameter.HasLabels)
                .ToDictionary(parameter => parameter.Name, parameter => parameter.Labels),
            Outputs = keys.Outputs,
            WorkingFolder = folder,
            Folder = keys.Folder,
            Command = keys.Command,
            StandardInput = keys.Stdin is null ? null : At(table.Find("stdin")!, () => templates.AddInput(keys.Stdin)),
            Templates = templates.Files,
            TemplateEntries = templates.Entries,
            Placeholder = keys.Placeholder,
            Results = keys.Results,
            Rules = RuleReader.Read(table.Section("read"), keys.Outputs),
            NumberStyle = new NumberStyle { Suffixes = keys.Suffixes, DecimalMark = keys.DecimalMark?[0] },
            Timeout = keys.Timeout is double seconds ? TimeSpan.FromSeconds(seconds) : null,
            Parallel = keys.Parallel,
        };
        CheckFolder(table, simulator);
        return simulator with { Outputs = new OutputNames(simulator) };
    }

    /// <summary>Gives a fault in a file the place of the key that names the file.</summary>
    public static T At<T>(Setting setting, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            throw setting.Error(error.Message);
        }
    }

    private static void CheckCommand(Setting table, string folder)
    {
        if (table.Find("command") is not { Value: string line } command)
        {
            return;
        }

        bool hasArguments = line.Trim().Contains(' ', StringComparison.Ordinal);
        if (hasArguments && !File.Exists(Path.Combine(folder, line)))
        {
            throw command.Error(
                "the command starts without a shell, so write it as a list: [\"./solve\", \"--x\", \"{x}\"]."
            );
        }
    }

    private static void CheckPaths(Setting table)
    {
        foreach (Setting setting in s_pathKeys.Select(table.Find).OfType<Setting>())
        {
            string[] words = OptionsBinder.Convert<string[]>(setting);
            if (words is ["", ..] || words.Any(word => word.Contains('\0', StringComparison.Ordinal)))
            {
                throw setting.Error("is empty or holds a NUL character. Write a name or a path.");
            }
        }
    }

    private static void CheckPlaceholder(Setting table, string shape)
    {
        if (shape.Split(PlaceholderSyntax.NameWord) is not [not "", _])
        {
            throw table
                .Find("placeholder")!
                .Error("needs the word NAME once, with a mark before it, as in \"@NAME@\" or \"${NAME}\".");
        }
    }

    private static void CheckFolder(Setting table, Simulator simulator)
    {
        if (simulator.Folder is not { } folder || RunValues.InKey(simulator, folder).Any())
        {
            return;
        }

        string path = Path.GetFullPath(folder, simulator.WorkingFolder);
        string name = Path.TrimEndingDirectorySeparator(Path.GetRelativePath(simulator.WorkingFolder, path));
        if (simulator.TemplateEntries.ContainsKey(name))
        {
            throw table
                .Find("folder")!
                .Error($"this is the template itself, which no run fills in. Write \"{{run_dir}}/{name}\".");
        }

        if (!Directory.Exists(path))
        {
            throw table.Find("folder")!.Error($"{path}: there is no such folder. Check the path.");
        }
    }
}
