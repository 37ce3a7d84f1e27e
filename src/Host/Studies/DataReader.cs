using PluginSparse.Files;
using PluginSparse.Host.Settings;

namespace PluginSparse.Host.Studies;

/// <summary>Reads the tables of earlier runs that a study names as its <c>data</c>.</summary>
internal static class DataReader
{
    private const int MaxTables = 1000;

    /// <summary>The runs, with ids that count down from -1, and what to tell the user of the tables.</summary>
    public static (Evaluation[] Runs, string[] Notes) Read(
        Setting root,
        string[] names,
        Study study,
        RunsFile? readAlready
    )
    {
        if (names.Length == 0)
        {
            CheckBudget(root, study);
            return ([], []);
        }

        Setting setting = root.Section("data");
        CheckNames(setting, names, study);
        List<Evaluation> runs = [];
        List<string> notes = [];
        foreach (string name in names)
        {
            RunsFile table = readAlready ?? ReadTable(setting, name, study);
            notes.AddRange(table.Notes);
            AddRuns(table, name, study, runs, notes);
            if (runs.Count > RunsReader.MaxRows)
            {
                throw setting.Error(Invariant($"the limit is {RunsReader.MaxRows:N0} rows in all. Use fewer tables."));
            }
        }

        if (runs.Count == 0 && study.Budget == 0)
        {
            throw setting.Error(
                string.Join('\n', ["no row can be used, and budget = 0 allows no run. Mend the table.", .. notes])
            );
        }

        return ([.. runs], [.. notes]);
    }

    private static void CheckBudget(Setting root, Study study)
    {
        if (study.Budget == 0)
        {
            throw root.Section("budget")
                .Error(
                    Invariant($"must be from 1 to {SparseGrid.MaxPoints}. ")
                        + "It may be 0 only where data = [\"runs.csv\"] names earlier runs to answer from."
                );
        }
    }

    private static void CheckNames(Setting setting, string[] names, Study study)
    {
        if (
            names.Length > MaxTables
            || names.Any(name => name.Length == 0 || name.Contains('\0', StringComparison.Ordinal))
        )
        {
            throw setting.Error($"must name 1 to {MaxTables} files, such as [\"last-year.csv\"].");
        }

        if (names.DistinctBy(name => Path.GetFullPath(name, study.Folder)).Count() < names.Length)
        {
            throw setting.Error("a file is named twice, so its runs would count double. Remove one of them.");
        }

        if (study.Outputs.Count == 0 && study.Objective is null)
        {
            throw setting.Error("name the columns that hold the results: add [simulator] with outputs = [\"NAME\"].");
        }
    }

    private static RunsFile ReadTable(Setting setting, string name, Study study)
    {
        try
        {
            string path = Path.GetFullPath(name, study.Folder);
            return RunsReader.Read(path, study.Space, [.. study.Outputs.Take(study.SimulatorOutputs)], name);
        }
        catch (InputException error)
        {
            throw setting.Error(error.Message);
        }
    }

    private static void AddRuns(RunsFile table, string name, Study study, List<Evaluation> runs, List<string> notes)
    {
        bool leftSomeOut = false;
        foreach (RunRow row in table.Rows)
        {
            // A stand-in learns each output apart. A search would take such a row for a place where runs fail.
            bool isIncomplete = !row.HasFailed && row.Outputs.Any(double.IsNaN);
            if (isIncomplete && study.Objective is not null)
            {
                leftSomeOut = true;
                continue;
            }

            Evaluation run = study.Derive(row.Point, row.Outputs);
            runs.Add(
                run with
                {
                    Id = -1 - runs.Count,
                    Source = Invariant($"{name}:{row.Line}"),
                    Failure = row.HasFailed ? "its table says that it failed" : run.Failure,
                }
            );
        }

        if (leftSomeOut)
        {
            notes.Add($"{name}: the rows that lack an output are set aside, as a search needs all outputs of a run.");
        }

        if (table.Rows.Count == 0 && table.Notes.Count == 0)
        {
            notes.Add($"{name}: there are no rows below the header.");
        }
    }
}
