using PluginSparse.Files;
using PluginSparse.Host.Fronts;
using PluginSparse.Host.Sessions;

namespace PluginSparse.Host.Results;

/// <summary>Writes what a user reads in the result folder. All of it can be made again from the journal.</summary>
internal static class ResultFiles
{
    public static void Write(StudyResult result, ResultFolder folder)
    {
        result.Surrogate?.Save(folder.File("surrogate.json"));
        FrontFiles.WriteTable(result.TradeOff, folder);
        foreach (ResultFile file in result.Files)
        {
            AtomicFile.Write(folder.File(ResultFolder.PlainName(file.Name)), file.Write);
        }

        if (result.MakesRuns)
        {
            AtomicFile.WriteText(folder.File("evaluations.csv"), writer =>
                WriteEvaluations(result, new CsvWriter(writer))
            );
        }

        AtomicFile.WriteText(folder.File("result.json"), writer => writer.WriteLine(result.ToJson()));
        string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(folder.Path));
        AtomicFile.Write(folder.File("report.html"), stream =>
            Report.ReportPage.Write(
                result,
                name.EndsWith(".results", StringComparison.Ordinal) ? Path.GetFileNameWithoutExtension(name) : name,
                stream
            )
        );
    }

    private static void WriteEvaluations(StudyResult result, CsvWriter csv)
    {
        Study study = result.Study;
        string[] names = [.. study.Space.Parameters.Select(parameter => parameter.Name), .. study.Outputs];
        (string Name, bool Applies, Action<Evaluation> Write)[] further =
        [
            .. FrontFiles
                .ObjectiveColumns(study)
                .Select(
                    (string, bool, Action<Evaluation>) (column) =>
                        (column.Name, true, run =>
                            csv.Number(run.Failure is null ? run.Objectives[column.Index] : double.NaN)
                        )
                ),
            ("feasible", study.Constraints.Count > 0, run => csv.Text(run.IsFeasible ? "true" : "false")),
            ("cause", true, run => csv.Text(run.Failure ?? "")),
        ];
        further = [.. further.Where(column => column.Applies && !names.Contains(column.Name))];
        csv.Header(["id", "status", .. names, .. further.Select(column => column.Name)]);
        foreach (Evaluation run in result.Evaluations)
        {
            csv.Number(run.Id);
            csv.Text(run.Failure is null ? "ok" : "failed");
            csv.Point(study.Space, run.Point);
            csv.Numbers(run.Outputs);
            Array.ForEach(further, column => column.Write(run));
            csv.EndRow();
        }
    }
}
