using System.Text;
using PluginSparse.Host.Plugins;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>Gets the model of an application that brings its own parameters, and makes a simulator of it.</summary>
internal static class ModelReader
{
    private const string StudyName = "model.toml";

    /// <summary>The model, or null if the application takes the study's parameters.</summary>
    public static Model? Read(Setting root, PartInfo? application, string folder, Func<string, string?> hint)
    {
        if (
            application?.ConstructorTypes.FirstOrDefault(type => type.IsSubclassOf(typeof(ModelOptions)))
            is not { } type
        )
        {
            return null;
        }

        foreach (
            string key in (ReadOnlySpan<string>)["parameters", "outputs", "minimize", "maximize", "subject_to", "start"]
        )
        {
            if (root.Find(key) is { } setting)
            {
                throw setting.Error(
                    $"the application '{application.Name}' sets this itself, from the table [{application.Name}]. Remove it."
                );
            }
        }

        Setting table = root.Section(application.OwnTable);
        table.Expect(
            [
                .. application
                    .Options()
                    .Where(entry => entry.Table == application.OwnTable)
                    .Select(entry => entry.Option.Name),
            ],
            hint
        );
        return ((ModelOptions)OptionsBinder.Bind(type, table)).Describe(folder);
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
        if (
            written.Find("outputs") is { } outputs
            && !OptionsBinder.Convert<string[]>(outputs).Order().SequenceEqual(model.Outputs.Order())
        )
        {
            throw outputs.Error(
                $"the application needs the outputs {string.Join(", ", model.Outputs)}. Name just those, or remove the key."
            );
        }

        Setting table = written with { Value = new OrderedDictionary<string, Setting>(written.Entries) };
        TomlSettings.Set(
            table,
            ["outputs"],
            new Setting("", written.Place, model.Outputs.Select(name => new Setting("", written.Place, name)).ToList())
        );
        return table;
    }

    /// <summary>The simulator whose command has the tool compute one run of the model, for executors that start commands.</summary>
    public static Simulator AsCommand(Simulator simulator, StudyDefinition definition, PartInfo application) =>
        simulator with
        {
            Command = definition.ToolCommand is { } tool
                ?
                [
                    .. tool,
                    "simulate",
                    "--plugins",
                    Path.GetDirectoryName(application.Path)!,
                    "{run_dir}/" + StudyName,
                    "--",
                    .. simulator.Parameters.Select(name => $"{{{name}}}"),
                ]
                : throw new InputException(
                    "Only the pluginsparse tool can hand a built-in model to this executor. Run the study with it, or remove this key.",
                    "simulator.executor"
                ),
            Templates = new Dictionary<string, byte[]>
            {
                [StudyName] = Encoding.UTF8.GetBytes(
                    $"application = {Toml(application.Name)}\n{Toml(application.OwnTable)} = {Toml(definition.Root.Section(application.OwnTable).Value)}\n"
                ),
            },
        };

    // Braces in texts are escaped so that they are not taken for placeholders.
    private static string Toml(object value) =>
        value switch
        {
            string text =>
                $"\"{string.Concat(text.Select(c => c is '"' or '\\' or '{' || char.IsControl(c) ? $"\\u{(int)c:X4}" : c.ToString()))}\"",
            bool flag => flag ? "true" : "false",
            List<Setting> list => $"[{string.Join(", ", list.Select(item => Toml(item.Value)))}]",
            OrderedDictionary<string, Setting> table =>
                $"{{ {string.Join(", ", table.Select(entry => $"{Toml(entry.Key)} = {Toml(entry.Value.Value)}"))} }}",
            _ => Invariant($"{value}"),
        };
}
