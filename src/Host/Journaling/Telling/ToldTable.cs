using PluginSparse.Files;

namespace PluginSparse.Host.Journaling;

/// <summary>One row of results that were made by hand.</summary>
/// <param name="Row">Its number among the rows of data.</param>
/// <param name="Line">Its line in the file.</param>
/// <param name="Id">What stands in its column of ids, if anything.</param>
/// <param name="Point">The value of each parameter; NaN where the row gives none.</param>
/// <param name="Outputs">The simulator's outputs; none after a failure.</param>
/// <param name="Failure">Why the run failed, or null.</param>
internal sealed record ToldRow(long Row, long Line, double? Id, double[] Point, double[] Outputs, string? Failure)
{
    // Spreadsheets keep 15 digits.
    private const double Rounding = 1e-14;

    public RunOutcome Outcome(int id) =>
        Failure is null ? RunOutcome.Success(id, Outputs) : RunOutcome.Failed(id, Failure);

    public bool Agrees(ToldRow other) => Agrees(other.Failure is not null, other.Outputs);

    // A formula may fail on outputs that are fine, so the outputs themselves tell whether the simulator did.
    public bool Agrees(Evaluation run) => Agrees(double.IsNaN(run.Outputs[0]), run.Outputs);

    private bool Agrees(bool failed, double[] outputs)
    {
        if (failed || Failure is not null)
        {
            return failed && Failure is not null;
        }

        return Outputs.Zip(outputs).All(pair => Math.Abs(pair.First - pair.Second) <= Rounding * Math.Abs(pair.Second));
    }
}

/// <summary>Reads the rows of a table of results.</summary>
internal sealed class ToldTable(CsvReader table, Study study)
{
    private const int IdColumn = 0;
    private const int StatusColumn = 1;
    private const int FirstParameter = 2;

    private readonly int[] _outputColumns =
    [
        .. Enumerable.Range(FirstParameter + study.Space.Parameters.Count, study.SimulatorOutputs),
    ];

    // A study may have a parameter or an output of that name.
    private readonly int? _causeColumn = OwnNames(study).Contains("cause") ? null : Columns(study).Length - 1;

    /// <summary>The rows that had no result yet.</summary>
    public int Blank { get; private set; }

    /// <summary>The names that the table has to be opened with.</summary>
    public static string[] Columns(Study study) => ["id", "status", .. OwnNames(study).Union(["cause"])];

    /// <summary>The rows that have a result.</summary>
    public IEnumerable<ToldRow> Rows()
    {
        table.Require(table.Has(IdColumn) ? _outputColumns : _outputColumns.Concat(FreeColumns()));
        while (table.Read())
        {
            if (table.Row > RunsReader.MaxRows)
            {
                throw table.Error(Invariant($"the limit is {RunsReader.MaxRows:N0} rows. Tell them in parts."));
            }

            string? failure = ReadFailure();
            if (failure is null && _outputColumns.All(column => table.Text(column).IsEmpty))
            {
                Blank++;
                continue;
            }

            double[] outputs = failure is null ? Array.ConvertAll(_outputColumns, table.Number) : [];
            double? id = table.Text(IdColumn).IsEmpty ? null : table.Number(IdColumn);
            yield return new ToldRow(table.Row, table.Line, id, ReadPoint(), outputs, failure);
        }
    }

    public InputException Error(string message) => table.Error(0, table.HeaderLine, message);

    public InputException Error(ToldRow row, string message) => table.Error(row.Row, row.Line, message);

    private static IEnumerable<string> OwnNames(Study study) =>
        study.Space.Parameters.Select(parameter => parameter.Name).Concat(study.Outputs.Take(study.SimulatorOutputs));

    private IEnumerable<int> FreeColumns() =>
        study
            .Space.Parameters.Index()
            .Where(entry => !entry.Item.IsFixed)
            .Select(entry => FirstParameter + entry.Index);

    private string? ReadFailure()
    {
        bool SaysFailed(int column) => Cells.SaysFailed(table.Text(column)) || Cells.SaysMissing(table.Text(column));
        if (!SaysFailed(StatusColumn) && !_outputColumns.Any(SaysFailed))
        {
            return null;
        }

        string cause = _causeColumn is int causes ? table.Text(causes).ToString() : "";
        return cause.Length > 0 ? cause : "told as failed";
    }

    private double[] ReadPoint()
    {
        double[] point = new double[study.Space.Parameters.Count];
        foreach ((int j, Parameter parameter) in study.Space.Parameters.Index())
        {
            if (table.Text(FirstParameter + j).IsEmpty)
            {
                point[j] = parameter.IsFixed ? parameter.Lower : double.NaN;
            }
            else
            {
                point[j] = Cells.WithoutRounding(parameter, table.Value(FirstParameter + j, parameter));
            }
        }

        return point;
    }
}
