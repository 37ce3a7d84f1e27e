using System.CommandLine;
using PluginSparse.Files;
using PluginSparse.Host.Results;
using PluginSparse.Host.Runs;

namespace PluginSparse.Cli;

/// <summary>The commands for runs that are made by hand, and for a look at a study from outside.</summary>
internal static class LabCommands
{
    public static Command Ask() =>
        StudyCommands.OnStudy(
            new("ask", "Prints the points that are due as CSV; only the header once the study is done.")
            {
                StudyCommands.KeepRuns,
                StudyCommands.DropRuns,
                StudyCommands.RetryFailed,
            },
            async (_, session, terminal, cancellation) =>
            {
                StudyResult result = await session.RunAsync(cancellation, byHand: true);
                terminal.Dispose();
                using (StreamWriter output = Tool.Output())
                {
                    var csv = new CsvWriter(output);
                    csv.Header(["id", .. result.Study.Space.Parameters.Select(parameter => parameter.Name)]);
                    foreach ((int id, double[] point) in result.Status == StudyStatus.Waiting ? result.Due : [])
                    {
                        csv.Numbers([id, .. point]);
                        csv.EndRow();
                    }
                }

                Console.Error.WriteLine(
                    result.Status == StudyStatus.Waiting
                        ? $"{result.Due.Count} due, {result.Evaluations.Count} done. Add a column for each of {string.Join(", ", result.Study.Outputs.Take(result.Study.SimulatorOutputs))}, then use tell."
                        : $"No run is due. See {session.Folder!.File("report.html")}."
                );
                ResultPrinter.PrintMessages(result);
                return ExitCode.Of(result.Status);
            }
        );

    public static Command Tell()
    {
        var results = new Argument<string>("RESULTS")
        {
            Description = "A CSV file with the outputs, and id or the parameters; - for standard input.",
        };
        var replace = new Option<bool>("--replace")
        {
            Description = "Let rows correct results that are already recorded.",
        };
        var add = new Option<bool>("--add")
        {
            Description = "Accept points that were not asked for, such as earlier experiments.",
        };
        return StudyCommands.OnStudy(
            new("tell", "Records the results of runs: all rows or none.")
            {
                results,
                replace,
                add,
                Tool.Json,
                StudyCommands.KeepRuns,
            },
            async (arguments, session, terminal, cancellation) =>
            {
                Study study = session.Study.Study;
                if (study.SimulatorOutputs == 0)
                {
                    throw session.Study.Root.Error(
                        "this study has no simulator, so there is nothing to tell. Add [simulator] with outputs = [\"NAME\"], or use run."
                    );
                }

                using CsvReader table = Tool.OpenTable(arguments.GetRequiredValue(results), ToldResults.Columns(study));
                await session.TellAsync(
                    journal => new ToldResults(table, study, journal)
                    {
                        MayReplace = arguments.GetValue(replace),
                        MayAdd = arguments.GetValue(add),
                    },
                    cancellation
                );
                StudyResult result = await session.RunAsync(cancellation, byHand: true);
                terminal.Dispose();
                ResultPrinter.Print(result, session.Folder!.Path, arguments.GetValue(Tool.Json));
                return result.Status == StudyStatus.Interrupted ? ExitCode.Interrupted : ExitCode.Done;
            }
        );
    }

    public static Command Status() =>
        StudyCommands.OnStudy(
            new("status", "Prints the progress and the best point so far, also while a run is going.") { Tool.Json },
            (arguments, session, _, _) =>
            {
                var standing = new StudyStanding(session.Study, session.Folder!);
                using StreamWriter output = Tool.Output();
                if (arguments.GetValue(Tool.Json))
                {
                    output.WriteLine(ResultJson.Text(standing.Json));
                }
                else
                {
                    ResultPrinter.Summarize(
                        standing.Result,
                        standing.Status,
                        session.Folder!.Path,
                        output,
                        countNew: false
                    );
                }

                return Task.FromResult(ExitCode.Done);
            }
        );
}
