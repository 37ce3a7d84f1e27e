namespace PluginSparse.Files;

/// <summary>Reads a table of runs that comes without a study: its parameters are found in its own columns.</summary>
internal static class RunsSurvey
{
    private const int LargestPipedTable = 1 << 30;
    private const int MostNotes = 20;

    public const int MaxParameters = 100;

    private const int MaxColumns = 2000;

    // What evaluations.csv has beside the parameters and the outputs.
    private static readonly string[] s_bookkeeping = ["id", "status", "objective", "feasible", "cause", "source"];

    /// <summary>The runs, with each parameter's range or labels as the usable rows have them. A constant one is fixed.</summary>
    /// <param name="path">The table. It is read twice, so a pipe is first copied into memory.</param>
    /// <param name="outputs">The columns of the outputs.</param>
    /// <param name="parameters">The columns of the parameters; by default all others that can serve.</param>
    /// <exception cref="InputException">The table cannot be read, or has no usable row or no parameter that varies.</exception>
    public static RunsFile Read(string path, IReadOnlyList<string> outputs, IReadOnlyList<string>? parameters = null)
    {
        if (parameters?.Intersect(outputs).FirstOrDefault() is { } both)
        {
            throw new InputException($"{path}: '{both}' is named as a parameter and as an output. Remove one of them.");
        }

        Func<Stream> open = Reopener(path);
        List<string> notes = [];
        IReadOnlyList<string> candidates = parameters ?? OtherColumns(path, open(), outputs, notes);
        List<Parameter> found = [];
        foreach (ColumnSurvey column in Survey(path, open(), candidates, outputs))
        {
            if (column.Objection(isNamed: parameters is not null) is not { } objection)
            {
                found.Add(column.ToParameter());
            }
            else if (parameters is null)
            {
                notes.Add($"{path}: the column {Excerpt.Of(column.Name)} is set aside, as {objection}.");
            }
            else
            {
                throw new InputException(
                    $"{path}: '{column.Name}' cannot be a parameter, as {objection}. Leave it out."
                );
            }
        }

        RunsFile runs = Narrowed(RunsReader.Read(path, open(), new ParameterSpace(found), outputs));
        foreach (Parameter constant in runs.Space.Parameters.Where(parameter => parameter.IsFixed))
        {
            notes.Add(
                $"{path}: the column {Excerpt.Of(constant.Name)} is set aside, "
                    + $"as it is {Excerpt.Of(constant.Text(constant.Lower))} in every row."
            );
        }

        foreach (Parameter wide in runs.Space.Parameters.Where(parameter => parameter.Scale == Scale.Log))
        {
            notes.Add($"{path}: the column {Excerpt.Of(wide.Name)} spans decades, so it is taken on a log scale.");
        }

        return Checked(path, runs with { Notes = [.. notes, .. runs.Notes] });
    }

    private static Func<Stream> Reopener(string path)
    {
        using Stream stream = InputFile.OpenTable(path);
        if (stream.CanSeek)
        {
            return () => InputFile.OpenTable(path);
        }

        byte[] bytes = InputFile.ReadBytes(stream, path, LargestPipedTable);
        return () => new MemoryStream(bytes);
    }

    private static List<string> OtherColumns(
        string path,
        Stream stream,
        IReadOnlyList<string> outputs,
        List<string> notes
    )
    {
        using var table = new CsvReader(path, stream, outputs);
        table.Require(Enumerable.Range(0, outputs.Count));
        if (table.Header.Count > MaxColumns)
        {
            throw table.Error($"the table has more than {MaxColumns} columns. Name the parameters among them.");
        }

        bool isOurs = table.Header is ["id", "status", ..];
        List<string> others = [];
        foreach ((int place, string name) in table.Header.Index())
        {
            if (name.Length == 0)
            {
                if (table.StartsFilled(place))
                {
                    notes.Add($"{path}: column {place + 1} is set aside, as it has no name.");
                }
            }
            else if (!table.IsWanted(place) && name != "status" && !(isOurs && s_bookkeeping.Contains(name)))
            {
                others.Add(name);
            }
        }

        return others;
    }

    private static ColumnSurvey[] Survey(
        string path,
        Stream stream,
        IReadOnlyList<string> candidates,
        IReadOnlyList<string> outputs
    )
    {
        using var table = new CsvReader(path, stream, [.. candidates, .. outputs]);
        table.Require(Enumerable.Range(0, candidates.Count + outputs.Count));
        ColumnSurvey[] columns = [.. candidates.Select(name => new ColumnSurvey(name))];
        while (table.Row <= RunsReader.MaxRows && table.Read())
        {
            for (int k = 0; k < columns.Length; k++)
            {
                columns[k].See(table, k);
            }
        }

        if (table.Row == 0)
        {
            throw table.Error("there are no rows below the header. Add one for each run.");
        }

        return columns;
    }

    // Rows that gave nothing to learn from, such as a row of totals, must not stretch a range or add a label.
    private static RunsFile Narrowed(RunsFile runs)
    {
        RunRow[] rows = [.. runs.Rows.Where(row => !row.HasFailed)];
        if (rows.Length == 0)
        {
            return runs with { Rows = rows };
        }

        Parameter[] parameters = [.. runs.Space.Parameters.Select((parameter, j) => Narrowed(parameter, j, rows))];
        return runs with { Space = new ParameterSpace(parameters), Rows = rows };
    }

    private static Parameter Narrowed(Parameter parameter, int j, RunRow[] rows)
    {
        if (!parameter.HasLabels)
        {
            IEnumerable<double> values = rows.Select(row => row.Point[j]);
            Parameter ranged = parameter with { Lower = values.Min(), Upper = values.Max() };
            return Decades.AreSpanned(ranged, values) ? ranged with { Scale = Scale.Log } : ranged;
        }

        double[] used = [.. rows.Select(row => row.Point[j]).Distinct().Order()];
        foreach (RunRow row in rows)
        {
            row.Point[j] = Array.BinarySearch(used, row.Point[j]);
        }

        return Parameter.OfLabels(parameter.Name, used.Select(parameter.Text));
    }

    private static RunsFile Checked(string path, RunsFile runs)
    {
        if (Fault(runs) is { } fault)
        {
            throw new InputException(string.Join('\n', [$"{path}: {fault}", .. runs.Notes.Take(MostNotes)]));
        }

        return runs;
    }

    private static string? Fault(RunsFile runs)
    {
        if (runs.Rows.Count == 0)
        {
            return "no row has all parameters and an output. Fill them in, or name fewer parameters.";
        }

        if (runs.Space.Dimension == 0)
        {
            return "no parameter varies from row to row. Add the columns of the settings, or name them.";
        }

        if (runs.Space.Parameters.Count > MaxParameters)
        {
            return $"there are more than {MaxParameters} parameters. Name those that matter.";
        }

        if (runs.Space.Parameters.FirstOrDefault(column => !double.IsFinite(column.Upper - column.Lower)) is { } vast)
        {
            return $"the range of '{vast.Name}' is too wide to compute with. Scale the column.";
        }

        int barren = Enumerable
            .Range(0, runs.Outputs.Count)
            .FirstOrDefault(k => runs.Rows.All(row => double.IsNaN(row.Outputs[k])), -1);
        return barren < 0 ? null : $"no row has a number for '{runs.Outputs[barren]}'. Fill it in, or leave it out.";
    }
}
