using System.Text;
using PluginSparse.Host.Plugins;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>Gets the model of an application that brings its own parameters, and makes a simulator of it.</summary>
internal static class ModelReader
{
    private const string StudyName = "model.toml";

    private static readonly string[] KeysThatAModelSets =
    [
        "parameters",
        "outputs",
        "minimize",
        "maximize",
        "subject_to",
        "start",
    ];

    /// <summary>The model, or null if the application takes the study's parameters.</summary>
    public static Model? Read(Setting root, PartInfo? application, string folder, Func<string, string?> hint)
    {
        Type? options = application?.ConstructorTypes.FirstOrDefault(type => type.IsSubclassOf(typeof(ModelOptions)));
        if (application is null || options is null)
        {
            return null;
        }

        if (KeysThatAModelSets.Select(root.Find).FirstOrDefault(found => found is not null) is { } surplus)
        {
            throw surplus.Error(
                $"the application '{application.Name}' sets this itself, from the table [{application.Name}]. Remove it."
            );
        }

        Setting table = root.Section(application.OwnTable);
        IEnumerable<string> keys = application
            .Options()
            .Where(entry => entry.Table == application.OwnTable)
            .Select(entry => entry.Option.Name);
        table.Expect([.. keys], hint);
        return ((ModelOptions)OptionsBinder.Bind(options, table)).Describe(folder);
    }

    /// <summary>The study's <c>[simulator]</c> with the model's outputs; null if the model makes no runs.</summary>
    public static Setting? SimulatorTable(Setting root, Model model)
    {
        if (model.Outputs.Count == 0)
        {
            return root.Find("simulator") is { } unused
                ? throw unused.Error("with these settings the application runs no simulator. Remove the table.")
                : null;
        }

        Setting written = root.Section("simulator");
        if (written.Find("outputs") is { } outputs && !NamesTheOutputs(outputs, model))
        {
            throw outputs.Error(
                $"the application needs the outputs {string.Join(", ", model.Outputs)}. Name just those, or remove the key."
            );
        }

        Setting table = written with { Value = new OrderedDictionary<string, Setting>(written.Entries) };
        List<Setting> names = [.. model.Outputs.Select(name => new Setting("", written.Place, name))];
        TomlSettings.Set(table, ["outputs"], new Setting("", written.Place, names));
        return table;
    }

    /// <summary>The simulator whose command has the tool compute one run of the model, for executors that start commands.</summary>
    public static Simulator AsCommand(Simulator simulator, StudyDefinition definition, PartInfo application)
    {
        string[] tool = definition.ToolCommand
            ?? throw new InputException(
                "Only the pluginsparse tool can hand a built-in model to this executor. Run the study with it, or remove this key.",
                "simulator.executor"
            );
        string pluginFolder = Path.GetDirectoryName(application.Path)!;
        IEnumerable<string> placeholders = simulator.Parameters.Select(name => $"{{{name}}}");
        return simulator with
        {
            Command = [.. tool, "simulate", "--plugins", pluginFolder, "{run_dir}/" + StudyName, "--", .. placeholders],
            Templates = new Dictionary<string, byte[]> { [StudyName] = ModelStudy(definition, application) },
        };
    }

    private static bool NamesTheOutputs(Setting outputs, Model model) =>
        OptionsBinder.Convert<string[]>(outputs).Order().SequenceEqual(model.Outputs.Order());

    // A study with nothing but the application and its table.
    private static byte[] ModelStudy(StudyDefinition definition, PartInfo application)
    {
        string name = TomlWriter.Text(application.Name);
        string key = TomlWriter.Text(application.OwnTable);
        string table = TomlWriter.Text(definition.Root.Section(application.OwnTable).Value);
        return Encoding.UTF8.GetBytes($"application = {name}\n{key} = {table}\n");
    }
}
