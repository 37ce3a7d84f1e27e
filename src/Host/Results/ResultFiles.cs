using Microsoft.Extensions.Logging;
using PluginSparse.Files;
using PluginSparse.Host.Fronts;
using PluginSparse.Host.Sessions;

namespace PluginSparse.Host.Results;

/// <summary>Writes what a user reads in the result folder. All of it can be made again from the journal.</summary>
internal static class ResultFiles
{
    public static void Write(StudyResult result, ResultFolder folder, ILogger logger)
    {
        foreach (Action write in Writers(result, folder))
        {
            try
            {
                write();
            }
            catch (FileInUseException error)
            {
                logger.LogWarning(
                    "{Fault} It is out of date until you close it and run the study again.",
                    error.Message
                );
            }
        }
    }

    private static IEnumerable<Action> Writers(StudyResult result, ResultFolder folder)
    {
        yield return () => result.Surrogate?.Save(folder.File("surrogate.json"));
        yield return () => FrontFiles.WriteTable(result.TradeOff, folder);
        foreach (ResultFile file in result.Files)
        {
            yield return () => AtomicFile.Write(folder.File(ResultFolder.PlainName(file.Name)), file.Write);
        }

        if (result.MakesRuns)
        {
            yield return () =>
                AtomicFile.WriteText(folder.File("evaluations.csv"), writer =>
                    WriteEvaluations(result, new CsvWriter(writer))
                );
        }

        yield return () =>
            AtomicFile.WriteText(folder.File("result.json"), writer => writer.WriteLine(result.ToJson()));
        yield return () =>
            AtomicFile.Write(folder.File("report.html"), stream =>
                Report.ReportPage.Write(result, Title(folder), stream)
            );
    }

    private static string Title(ResultFolder folder)
    {
        string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(folder.Path));
        return name.EndsWith(".results", StringComparison.Ordinal) ? Path.GetFileNameWithoutExtension(name) : name;
    }

    // The columns after the outputs. One yields to a parameter or an output of its name.
    private static List<(string Name, Action<Evaluation> Write)> FurtherColumns(
        Study study,
        string[] names,
        CsvWriter csv
    )
    {
        List<(string Name, Action<Evaluation> Write)> columns = [];
        foreach (var column in FrontFiles.ObjectiveColumns(study))
        {
            columns.Add(
                (column.Name, run => csv.Number(run.Failure is null ? run.Objectives[column.Index] : double.NaN))
            );
        }

        if (study.Constraints.Count > 0)
        {
            columns.Add(("feasible", run => csv.Text(run.IsFeasible ? "true" : "false")));
        }

        columns.Add(("cause", run => csv.Text(run.Failure ?? "")));
        return columns.FindAll(column => !names.Contains(column.Name));
    }

    private static void WriteEvaluations(StudyResult result, CsvWriter csv)
    {
        Study study = result.Study;
        string[] names = [.. study.Space.Parameters.Select(parameter => parameter.Name), .. study.Outputs];
        List<(string Name, Action<Evaluation> Write)> further = FurtherColumns(study, names, csv);
        csv.Header(["id", "status", .. names, .. further.Select(column => column.Name)]);
        foreach (Evaluation run in result.Evaluations)
        {
            csv.Number(run.Id);
            csv.Text(run.Failure is null ? "ok" : "failed");
            csv.Point(study.Space, run.Point);
            csv.Numbers(run.Outputs);
            further.ForEach(column => column.Write(run));
            csv.EndRow();
        }
    }
}
