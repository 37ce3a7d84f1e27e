using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Host.Settings;

namespace PluginSparse.Cli;

/// <summary>Fits a surrogate to a table of runs alone, as a study with that table for its data and no budget.</summary>
internal static class FitCommand
{
    private static readonly Argument<string> s_table = new("TABLE")
    {
        Description = "A CSV file or a workbook with a row for each run. runs.xlsx#May names a sheet.",
    };
    private static readonly Option<string[]> s_outputs = new("--outputs")
    {
        Description = "The columns to predict, with commas between. A name with a comma goes in double quotes.",
        HelpName = "NAMES",
        Required = true,
    };
    private static readonly Option<string[]> s_parameters = new("--parameters")
    {
        Description = "The columns to predict them from; by default all others.",
        HelpName = "NAMES",
    };
    private static readonly Option<string> s_out = new("--out")
    {
        Description = "The result folder; NAME.results beside NAME.csv by default.",
        HelpName = "DIR",
    };
    private static readonly Option<string[]> s_set = new("--set")
    {
        Description = "Sets a key as in a study, such as surrogate.name=kriging or noise=0. May be repeated.",
        HelpName = "KEY=VALUE",
    };

    public static Command Create()
    {
        var command = new Command("fit", "Fits a surrogate to a table of earlier runs, with its errors and a report.")
        {
            s_table,
            s_outputs,
            s_parameters,
            s_out,
            s_set,
            Tool.Json,
        };
        command.SetAction((arguments, _) => RunAsync(arguments));
        return command;
    }

    private static async Task<int> RunAsync(ParseResult arguments)
    {
        using var terminal = new Terminal();
        string path = arguments.GetRequiredValue(s_table);
        string folder = Folder(arguments, path);

        // The plugins load while the table is read.
        Task<ServiceProvider> loading = Task.Run(() => Tool.Services(arguments, terminal));
        terminal.Report(new StudyProgress { Stage = "reading the table" });
        StudyDefinition study = Study(arguments, path);
        await using ServiceProvider services = await loading;

        using var interruption = new Interruption();
        var options = new RunOptions { ResultFolder = folder, Progress = terminal };
        StudyResult result = await services
            .GetRequiredService<StudyRunner>()
            .RunAsync(study, options, interruption.Token);
        terminal.Dispose();
        ResultPrinter.Print(result, Path.GetFullPath(folder), arguments.GetValue(Tool.Json));
        return ExitCode.Of(result.Status);
    }

    private static StudyDefinition Study(ParseResult arguments, string path)
    {
        string[] outputs = Names(arguments, s_outputs);
        string[]? parameters = arguments.GetResult(s_parameters) is null ? null : Names(arguments, s_parameters);
        var study = StudyDefinition.FromTable(path, outputs, parameters);
        foreach (string assignment in arguments.GetValue(s_set) ?? [])
        {
            TomlSettings.Assign(study.Root, assignment);
        }

        return study;
    }

    // A study of the table's name keeps its runs in the same folder, and a fit must not replace its results.
    private static string Folder(ParseResult arguments, string table)
    {
        string? named = arguments.GetValue(s_out);
        string folder = string.IsNullOrEmpty(named)
            ? Path.ChangeExtension(Files.InputFile.WithoutSheet(table), ".results")
            : named;
        string journal = Path.Combine(folder, "journal.jsonl");
        if (
            File.Exists(journal)
            && File.ReadLines(journal).Any(line => line.Contains("\"parameters\"", StringComparison.Ordinal))
        )
        {
            throw new InputException(
                $"{folder}: this folder holds the runs of a study. Choose another with --out DIR."
            );
        }

        return folder;
    }

    private static string[] Names(ParseResult arguments, Option<string[]> option)
    {
        List<string> names = [];
        foreach (string list in arguments.GetRequiredValue(option))
        {
            // The parts alternate between those outside quotes and those within.
            foreach ((int k, string part) in list.Split('"').Index())
            {
                const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
                names.AddRange(part.Split(k % 2 == 0 ? ',' : '"', Tidy));
            }
        }

        if (names.Count == 0 || names.Distinct().Count() < names.Count)
        {
            throw new InputException($"{option.Name} needs one or more names of columns, each once, such as a,b.");
        }

        return [.. names];
    }
}
