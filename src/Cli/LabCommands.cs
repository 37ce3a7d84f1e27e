using System.CommandLine;
using PluginSparse.Files;
using PluginSparse.Host.Journaling;
using PluginSparse.Host.Results;
using PluginSparse.Host.Sessions;

namespace PluginSparse.Cli;

/// <summary>The commands for runs that are made by hand, and for a look at a study from outside.</summary>
internal static class LabCommands
{
    private const int MostAsked = 100_000;

    private static readonly Option<int?> s_count = new("--count")
    {
        Description = "Prints this many points that were not printed before, also while others are still due.",
        HelpName = "N",
    };

    private static readonly Argument<string> s_results = new("RESULTS")
    {
        Description = "A CSV file or a workbook with the outputs, and id or the parameters; - for standard input.",
    };

    private static readonly Option<bool> s_replace = new("--replace")
    {
        Description = "Let rows correct results that are already recorded.",
    };

    private static readonly Option<bool> s_add = new("--add")
    {
        Description = "Accept points that were not asked for, such as earlier experiments.",
    };

    private static readonly Option<bool> s_asUsed = new("--as-used")
    {
        Description = "Record the settings of rows with an id, however far they are from those asked for.",
    };

    public static Command Ask()
    {
        var command = new Command(
            "ask",
            "Prints the points that are due as CSV; only the header once the study is done."
        )
        {
            s_count,
            StudyCommands.KeepRuns,
            StudyCommands.DropRuns,
            StudyCommands.RetryFailed,
        };
        return StudyCommands.OnStudy(command, AskAsync);
    }

    public static Command Tell()
    {
        var command = new Command("tell", "Records the results of runs: all rows or none.")
        {
            s_results,
            s_replace,
            s_add,
            s_asUsed,
            Tool.Json,
            StudyCommands.KeepRuns,
        };
        return StudyCommands.OnStudy(command, TellAsync);
    }

    public static Command Status()
    {
        var command = new Command("status", "Prints the progress and the best point so far, also while a run is going.")
        {
            Tool.Json,
        };
        return StudyCommands.OnStudy(command, (arguments, session, _, _) =>
            Task.FromResult(PrintStatus(arguments, session))
        );
    }

    private static async Task<int> AskAsync(
        ParseResult arguments,
        StudySession session,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        int? count = arguments.GetValue(s_count);
        if (count is < 1 or > MostAsked)
        {
            throw new InputException($"--count must be from 1 to {MostAsked}, but is {count}.");
        }

        (StudyResult result, KeyValuePair<int, double[]>[] runs) = await session.AskAsync(count, cancellation);
        terminal.Dispose();
        PrintPoints(result.Study.Space, runs);
        Console.Error.WriteLine(WhatNext(result, session));
        if (result.Status == StudyStatus.Waiting && runs.Length < count)
        {
            bool isBudgetTaken = result.Evaluations.Count + result.Due.Count >= result.Study.Budget;
            string cause = isBudgetTaken ? "the budget covers no more" : "the next ones depend on results that are due";
            Console.Error.WriteLine(
                $"Only {runs.Length} of {count} points: {cause}. Without --count, ask lists all due points."
            );
        }

        ResultPrinter.PrintMessages(result);
        return ExitCode.Of(result.Status);
    }

    private static void PrintPoints(ParameterSpace space, KeyValuePair<int, double[]>[] runs)
    {
        using StreamWriter output = Tool.Output();
        var csv = new CsvWriter(output);
        csv.Header(["id", .. space.Parameters.Select(parameter => parameter.Name)]);
        foreach ((int id, double[] point) in runs)
        {
            csv.Number(id);
            csv.Point(space, point);
            csv.EndRow();
        }
    }

    private static string WhatNext(StudyResult result, StudySession session)
    {
        if (result.Status != StudyStatus.Waiting)
        {
            return $"No run is due. See {session.Folder!.File("report.html")}.";
        }

        string outputs = string.Join(", ", result.Study.Outputs.Take(result.Study.SimulatorOutputs));
        string columns = result.Study.SimulatorOutputs == 1 ? "the column" : "the columns";
        return $"{result.Due.Count} due, {result.Evaluations.Count} done. Add {columns} {outputs}, then use tell.";
    }

    private static async Task<int> TellAsync(
        ParseResult arguments,
        StudySession session,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        Study study = session.Study.Study;
        if (study.SimulatorOutputs == 0)
        {
            throw session.Study.Root.Error(
                "this study has no simulator, so there is nothing to tell. "
                    + "Add [simulator] with outputs = [\"NAME\"], or use run."
            );
        }

        using CsvReader table = Tool.OpenTable(arguments.GetRequiredValue(s_results), ToldResults.Columns(study));
        ToldResults Open(Journal journal) =>
            new(table, study, journal)
            {
                MayReplace = arguments.GetValue(s_replace),
                MayAdd = arguments.GetValue(s_add),
                AsUsed = arguments.GetValue(s_asUsed),
            };

        await session.TellAsync(Open, cancellation);
        StudyResult result = await session.HandOutAsync(cancellation);
        terminal.Dispose();
        ResultPrinter.Print(result, session.Folder!.Path, arguments.GetValue(Tool.Json));
        return result.Status == StudyStatus.Interrupted ? ExitCode.Interrupted : ExitCode.Done;
    }

    private static int PrintStatus(ParseResult arguments, StudySession session)
    {
        var standing = new StudyStanding(session.Study, session.Folder!);
        using StreamWriter output = Tool.Output();
        if (arguments.GetValue(Tool.Json))
        {
            output.WriteLine(ResultJson.Text(standing.Json));
        }
        else
        {
            ResultPrinter.Summarize(standing.Result, standing.Status, session.Folder!.Path, output, countNew: false);
        }

        return ExitCode.Done;
    }
}
