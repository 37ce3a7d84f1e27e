using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Conformance;
using PluginSparse.Host.Plugins;
using PluginSparse.Host.Results;
using PluginSparse.Host.Settings;

namespace PluginSparse.Cli;

/// <summary>The commands about plugins.</summary>
internal static class PluginCommands
{
    private static readonly Argument<string> s_folder = new("FOLDER")
    {
        Description = "A plugin's folder, or a folder with one per plugin.",
    };

    public static Command Plugins()
    {
        var list = new Command("list", "Lists the installed parts and their options.") { Tool.Json };
        list.SetAction(List);
        var check = new Command("check", "Tries each part of a plugin against what its contract promises.")
        {
            s_folder,
        };
        check.SetAction((arguments, _) => CheckAsync(arguments));
        return new Command("plugins", "Shows and checks plugins.") { list, check };
    }

    private static void List(ParseResult arguments)
    {
        using var terminal = new Terminal();
        using ServiceProvider services = Tool.Services(arguments, terminal);
        PartCatalog catalog = services.GetRequiredService<PartCatalog>();
        catalog.Warnings.ForEach(warning => Console.Error.WriteLine($"warning: {warning}"));
        using StreamWriter output = Tool.Output();
        if (arguments.GetValue(Tool.Json))
        {
            var parts = new JsonArray([.. catalog.InUse().Select(part => Describe(part, catalog))]);
            output.WriteLine(ResultJson.Text(parts));
        }
        else
        {
            Print(catalog, output);
        }
    }

    private static async Task<int> CheckAsync(ParseResult arguments)
    {
        int parts = 0;
        int passed = 0;
        string[] partners = arguments.GetValue(Tool.PluginFolders) ?? [];
        await foreach (
            PartReport report in ConformanceKit.CheckFolderAsync(arguments.GetRequiredValue(s_folder), partners)
        )
        {
            using StreamWriter output = Tool.Output();
            output.WriteLine(report);
            parts++;
            passed += report.Faults.Count == 0 ? 1 : 0;
        }

        Console.Error.WriteLine($"{passed} of {parts} parts passed.");
        return passed == parts ? ExitCode.Done : ExitCode.NoResult;
    }

    private static JsonObject Describe(PartInfo part, PartCatalog catalog) =>
        new()
        {
            ["kind"] = part.Kind.Name,
            ["name"] = part.Name,
            ["description"] = part.Description,
            ["path"] = part.Path,
            ["options"] = new JsonArray([.. part.Options().Select(entry => Describe(entry.Table, entry.Option))]),
            ["hides"] = new JsonArray([.. catalog.HiddenBy(part).Select(hidden => JsonValue.Create(hidden.Path))]),
        };

    private static JsonObject Describe(string table, OptionInfo option) =>
        new()
        {
            ["name"] = option.Name,
            ["table"] = table,
            ["type"] = option.Type,
            ["default"] = JsonSerializer.SerializeToNode(option.Default),
            ["description"] = option.Description,
        };

    private static void Print(PartCatalog catalog, TextWriter output)
    {
        foreach (IGrouping<PartKind, PartInfo> kind in catalog.InUse().GroupBy(part => part.Kind))
        {
            output.WriteLine(kind.Key.Name);
            Tool.Table(output, kind.SelectMany(part => Rows(part, catalog)), "  ");
            output.WriteLine();
        }

        output.WriteLine(
            "Of two parts with one name, the first of these is used: "
                + "--plugins in their order, PLUGINSPARSE_PLUGINS, the built-in ones."
        );
    }

    private static IEnumerable<string[]> Rows(PartInfo part, PartCatalog catalog)
    {
        yield return [part.Name, part.Description];
        string[] options = [.. part.Options().Select(entry => Show(part, entry.Table, entry.Option))];
        if (options.Length > 0)
        {
            yield return ["", "options: " + string.Join(", ", options)];
        }

        foreach (PartInfo hidden in catalog.HiddenBy(part))
        {
            yield return ["", $"from {part.Path}; hides {hidden.Path}"];
        }
    }

    private static string Show(PartInfo part, string table, OptionInfo option)
    {
        string key = table == part.OwnTable ? option.Name : $"{table}.{option.Name}";
        return option.Default is null ? key : $"{key} = {JsonSerializer.Serialize(option.Default)}";
    }
}
