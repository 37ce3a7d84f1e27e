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
    public static Command Plugins()
    {
        var list = new Command("list", "Lists the installed parts and their options.") { Tool.Json };
        list.SetAction(arguments =>
        {
            using var terminal = new Terminal();
            using ServiceProvider services = Tool.Services(arguments, terminal);
            PartCatalog catalog = services.GetRequiredService<PartCatalog>();
            catalog.Warnings.ForEach(warning => Console.Error.WriteLine($"warning: {warning}"));
            using StreamWriter output = Tool.Output();
            if (arguments.GetValue(Tool.Json))
            {
                output.WriteLine(
                    ResultJson.Text(new JsonArray([.. catalog.InUse().Select(part => Describe(part, catalog))]))
                );
            }
            else
            {
                Print(catalog, output);
            }
        });
        return new Command("plugins", "Shows and checks plugins.") { list, Check() };
    }

    private static Command Check()
    {
        var folder = new Argument<string>("FOLDER")
        {
            Description = "A plugin's folder, or a folder with one per plugin.",
        };
        var check = new Command("check", "Tries each part of a plugin against what its contract promises.") { folder };
        check.SetAction(
            async (arguments, _) =>
            {
                (int parts, int failed) = (0, 0);
                await foreach (
                    PartReport report in ConformanceKit.CheckFolderAsync(
                        arguments.GetRequiredValue(folder),
                        arguments.GetValue(Tool.PluginFolders) ?? []
                    )
                )
                {
                    using StreamWriter output = Tool.Output();
                    output.WriteLine(report);
                    (parts, failed) = (parts + 1, failed + Math.Sign(report.Faults.Count));
                }

                Console.Error.WriteLine($"{parts - failed} of {parts} parts passed.");
                return failed == 0 ? ExitCode.Done : ExitCode.NoResult;
            }
        );
        return check;
    }

    private static JsonObject Describe(PartInfo part, PartCatalog catalog) =>
        new()
        {
            ["kind"] = part.Kind.Name,
            ["name"] = part.Name,
            ["description"] = part.Description,
            ["path"] = part.Path,
            ["options"] = new JsonArray([
                .. part.Options()
                    .Select(entry => new JsonObject
                    {
                        ["name"] = entry.Option.Name,
                        ["table"] = entry.Table,
                        ["type"] = entry.Option.Type,
                        ["default"] = JsonSerializer.SerializeToNode(entry.Option.Default),
                        ["description"] = entry.Option.Description,
                    }),
            ]),
            ["hides"] = new JsonArray([.. catalog.HiddenBy(part).Select(hidden => JsonValue.Create(hidden.Path))]),
        };

    private static void Print(PartCatalog catalog, TextWriter output)
    {
        foreach (IGrouping<PartKind, PartInfo> kind in catalog.InUse().GroupBy(part => part.Kind))
        {
            output.WriteLine(kind.Key.Name);
            Tool.Table(
                output,
                kind.SelectMany(part =>
                    (IEnumerable<string[]>)
                        [
                            [part.Name, part.Description],
                            .. part.Options().Any()
                                ?
                                [
                                    [
                                        "",
                                        "options: "
                                            + string.Join(
                                                ", ",
                                                part.Options()
                                                    .Select(entry =>
                                                        Show(
                                                            entry.Table == part.OwnTable ? "" : entry.Table + ".",
                                                            entry.Option
                                                        )
                                                    )
                                            ),
                                    ],
                                ]
                                : Array.Empty<string[]>(),
                            .. catalog
                                .HiddenBy(part)
                                .Select(hidden => new[] { "", $"from {part.Path}; hides {hidden.Path}" }),
                        ]
                ),
                "  "
            );
            output.WriteLine();
        }

        output.WriteLine(
            "Of two parts with one name, the first of these is used: --plugins in their order, PLUGINSPARSE_PLUGINS, the built-in ones."
        );
    }

    private static string Show(string prefix, OptionInfo option) =>
        prefix + option.Name + (option.Default is null ? "" : $" = {JsonSerializer.Serialize(option.Default)}");
}
