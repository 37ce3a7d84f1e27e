using PluginSparse.Grids;

namespace PluginSparse.Files;

/// <summary>Reads a table of runs that were made earlier. A row that cannot serve is set aside, with a note.</summary>
internal sealed class RunsReader
{
    public const int MaxRows = 2_000_000;
    public const long MaxCells = 100_000_000;

    // A summary may have been saved with few digits.
    private const double SummaryRounding = 0.005;

    private static readonly string[] s_summaryWords = ["total", "totals", "sum", "mean", "average", "avg"];

    private readonly CsvReader _table;
    private readonly ParameterSpace _space;
    private readonly IReadOnlyList<string> _outputs;
    private readonly int? _statusColumn;
    private readonly RowNotes _notes;
    private double _sum;
    private int _summed;

    private RunsReader(CsvReader table, string name, ParameterSpace space, IReadOnlyList<string> outputs, int columns)
    {
        _table = table;
        _space = space;
        _outputs = outputs;
        _statusColumn = columns > FirstOutput + outputs.Count ? columns - 1 : null;
        _notes = new RowNotes(name);
    }

    private int FirstOutput => _space.Parameters.Count;

    /// <summary>The runs of a table for parameters that are known.</summary>
    /// <exception cref="InputException">The file cannot be read, lacks a column, or is past a limit.</exception>
    public static RunsFile Read(
        string path,
        ParameterSpace space,
        IReadOnlyList<string> outputs,
        string? name = null
    ) => Read(name ?? path, InputFile.OpenTable(path), space, outputs);

    /// <inheritdoc cref="Read(string, ParameterSpace, IReadOnlyList{string}, string)"/>
    public static RunsFile Read(string name, Stream stream, ParameterSpace space, IReadOnlyList<string> outputs)
    {
        List<string> columns = [.. space.Parameters.Select(parameter => parameter.Name), .. outputs];
        if (!columns.Contains("status", StringComparer.OrdinalIgnoreCase))
        {
            columns.Add("status");
        }

        using var table = new CsvReader(name, stream, columns);
        return new RunsReader(table, name, space, outputs, columns.Count).ReadAll();
    }

    private RunsFile ReadAll()
    {
        IEnumerable<int> free = Enumerable.Range(0, FirstOutput).Where(j => !_space.Parameters[j].IsFixed);
        _table.Require([.. free, .. Enumerable.Range(FirstOutput, _outputs.Count)]);
        long mostRows = Math.Min(MaxRows, MaxCells / (FirstOutput + _outputs.Count));
        List<RunRow> rows = [];
        HashSet<double[]> settings = new(SequenceComparer<double>.Instance);
        while (_table.Read())
        {
            if (_table.Row > mostRows)
            {
                throw _table.Error(Invariant($"the limit for this table is {mostRows:N0} rows. Use a sample of them."));
            }

            if (ReadPoint() is not { } point || ReadResult(point) is not { } row)
            {
                continue;
            }

            if (IsSummary(row))
            {
                _notes.Add("set aside, as the sum or the mean of the rows above", row.Line);
                continue;
            }

            rows.Add(row);
            if (!settings.Add(point))
            {
                _notes.Add("with the settings of an earlier row: all are used", row.Line);
            }

            NoteIfOffSteps(row);
        }

        return new RunsFile(_space, _outputs, rows, [.. _notes.Sentences()]);
    }

    // "Average" may be a grade too, so the number must bear the word out. Other rows are added to the sum.
    private bool IsSummary(RunRow row)
    {
        if (row.Outputs is not [double value, ..] || double.IsNaN(value))
        {
            return false;
        }

        bool IsNear(double summary) => Math.Abs(value - summary) <= SummaryRounding * Math.Abs(summary);
        bool hasItsValue = _summed > 1 && (IsNear(_sum) || IsNear(_sum / _summed));
        if (hasItsValue && Enumerable.Range(0, _table.Header.Count).Any(NamesSummary))
        {
            return true;
        }

        _sum += value;
        _summed++;
        return false;
    }

    private bool NamesSummary(int place) =>
        s_summaryWords.Contains(_table.TextAt(place).TrimEnd(':').ToString(), StringComparer.OrdinalIgnoreCase);

    private double[]? ReadPoint()
    {
        double[] point = new double[FirstOutput];
        for (int j = 0; j < point.Length; j++)
        {
            Parameter parameter = _space.Parameters[j];
            if (ReadValue(j, parameter, out point[j]) is { } fault)
            {
                _notes.Add($"set aside, as '{parameter.Name}' {fault}", _table.Line, _table.Text(j));
                return null;
            }
        }

        return point;
    }

    /// <summary>What is wrong with the cell, or null.</summary>
    private string? ReadValue(int column, Parameter parameter, out double value)
    {
        ReadOnlySpan<char> cell = _table.Text(column);
        value = parameter.Lower;
        if (cell.IsEmpty)
        {
            return parameter.IsFixed ? null : "is empty";
        }

        if (parameter.HasLabels)
        {
            value = Cells.LabelIndex(parameter, cell);
            return value < 0 ? "has none of its labels" : null;
        }

        if (!_table.TryNumber(column, out double written))
        {
            return "is not a number";
        }

        value = Cells.WithoutRounding(parameter, written);
        return value >= parameter.Lower && value <= parameter.Upper ? null : "is outside its bounds";
    }

    private RunRow? ReadResult(double[] point)
    {
        double[] outputs = new double[_outputs.Count];
        Array.Fill(outputs, double.NaN);
        bool statusIsFailed = _statusColumn is int status && Cells.SaysFailed(_table.Text(status));
        bool anySaysFailed = statusIsFailed;
        int known = 0;
        for (int k = 0; k < outputs.Length && !statusIsFailed; k++)
        {
            if (_table.TryNumber(FirstOutput + k, out double value))
            {
                outputs[k] = value;
                known++;
            }
            else
            {
                anySaysFailed |= Cells.SaysFailed(_table.Text(FirstOutput + k));
            }
        }

        if (anySaysFailed && known == 0)
        {
            _notes.Add("marked as failed: no model is fitted to them", _table.Line);
            return new RunRow(_table.Line, point, outputs, HasFailed: true);
        }

        if (known == 0 && outputs.Length > 0)
        {
            _notes.Add("set aside, as no output is a number", _table.Line, _table.Text(FirstOutput));
            return null;
        }

        for (int k = 0; k < outputs.Length; k++)
        {
            if (double.IsNaN(outputs[k]))
            {
                _notes.Add($"without a number for '{_outputs[k]}'", _table.Line, _table.Text(FirstOutput + k));
            }
        }

        return new RunRow(_table.Line, point, outputs, HasFailed: false);
    }

    private void NoteIfOffSteps(RunRow row)
    {
        for (int j = 0; j < row.Point.Length; j++)
        {
            Parameter parameter = _space.Parameters[j];
            if (parameter.IsDiscrete && !parameter.Allows(row.Point[j]))
            {
                string remark = $"with '{parameter.Name}' between its allowed values: used, but never as the answer";
                _notes.Add(remark, row.Line, _table.Text(j));
                return;
            }
        }
    }
}
