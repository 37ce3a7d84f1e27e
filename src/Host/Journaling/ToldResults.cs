using PluginSparse.Files;

namespace PluginSparse.Host.Journaling;

/// <summary>A table of results that were made by hand. All of it is checked against the journal before any row is recorded.</summary>
internal sealed class ToldResults
{
    private const int IdColumn = 0;
    private const int StatusColumn = 1;
    private const int FirstParameter = 2;

    // A value that was retyped or went through a spreadsheet may be off by this share of its range.
    private const double Rounding = 1e-3;

    private static readonly string[] s_failureWords =
    [
        "FAILED",
        "FAIL",
        "FAILURE",
        "ERROR",
        "CRASHED",
        "NAN",
        "NA",
        "N/A",
        "#N/A",
        "#NUM!",
        "#DIV/0!",
        "#VALUE!",
        "INF",
        "INFINITY",
    ];

    private readonly Journal _journal;
    private readonly Study _study;
    private readonly CsvReader _table;
    private readonly int _parameters;
    private readonly int[] _outputColumns;
    private readonly int? _causeColumn;
    private readonly Dictionary<int, (long Row, RunOutcome Outcome)> _told = [];
    private readonly List<(double[] Point, RunOutcome Outcome)> _own = [];
    private readonly Lazy<Dictionary<string, int>> _idsByPoint;

    public ToldResults(CsvReader table, Study study, Journal journal)
    {
        (_table, _study, _journal, _parameters) = (table, study, journal, study.Space.Parameters.Count);
        _outputColumns = [.. Enumerable.Range(FirstParameter + _parameters, study.SimulatorOutputs)];
        _causeColumn = Columns(study).Length > _outputColumns[^1] + 1 ? _outputColumns[^1] + 1 : null;
        _idsByPoint = new(() =>
            Points().DistinctBy(entry => Key(entry.Value)).ToDictionary(entry => Key(entry.Value), entry => entry.Key)
        );
    }

    /// <summary>Whether a row may correct a recorded result.</summary>
    public bool MayReplace { get; init; }

    /// <summary>Whether a row may bring a point that was not asked for.</summary>
    public bool MayAdd { get; init; }

    /// <summary>The rows that had no result yet.</summary>
    public int Blank { get; private set; }

    /// <summary>The rows that repeated what was already recorded.</summary>
    public int Known { get; private set; }

    /// <summary>The names that the table has to be opened with.</summary>
    public static string[] Columns(Study study) =>
        [
            .. (
                (string[])
                    [
                        "id",
                        "status",
                        .. study.Space.Parameters.Select(parameter => parameter.Name),
                        .. study.Outputs.Take(study.SimulatorOutputs),
                        "cause",
                    ]
            ).Distinct(),
        ];

    /// <summary>Records all rows or, if one is at fault, none. Returns how many were new.</summary>
    public int Record()
    {
        _table.Require([.. _outputColumns, .. _table.Has(IdColumn) ? [] : FreeColumns()]);
        while (_table.Read())
        {
            ReadRow();
        }

        if (_told.Count + _own.Count + Known == 0)
        {
            throw _table.Error("no row has a result. Fill in the outputs, or write 'failed' where a run gave none.");
        }

        foreach ((int id, (_, RunOutcome outcome)) in _told.OrderBy(entry => entry.Key))
        {
            _journal.Reopen(id);
            _journal.Record(outcome);
        }

        foreach ((double[] point, RunOutcome outcome) in _own)
        {
            int id = _journal.HandOut(point);
            _journal.Record(
                outcome.Failure is { } cause ? RunOutcome.Failed(id, cause) : RunOutcome.Success(id, outcome.Outputs)
            );
        }

        _journal.Commit();
        return _told.Count + _own.Count;
    }

    private static string Key(double[] point) => string.Join(' ', point.Select(Numbers.Exact));

    // Spreadsheets keep 15 digits.
    private static bool IsSame(RunOutcome told, bool failed, IEnumerable<double> outputs) =>
        told.Failure is not null
            ? failed
            : !failed
                && told.Outputs.Zip(outputs)
                    .All(pair => Math.Abs(pair.First - pair.Second) <= 1e-14 * Math.Abs(pair.Second));

    private IEnumerable<int> FreeColumns() =>
        Enumerable
            .Range(0, _parameters)
            .Where(j => !_study.Space.Parameters[j].IsFixed)
            .Select(j => FirstParameter + j);

    private IEnumerable<KeyValuePair<int, double[]>> Points() =>
        _journal.Runs.Due.Concat(_journal.Runs.Finished.Select(run => KeyValuePair.Create(run.Key, run.Value.Point)));

    private void ReadRow()
    {
        if (ReadOutcome(0) is null)
        {
            Blank++;
            return;
        }

        double[] given =
        [
            .. _study.Space.Parameters.Select(
                (parameter, j) =>
                    !_table.Text(FirstParameter + j).IsEmpty ? _table.Number(FirstParameter + j)
                    : parameter.IsFixed ? parameter.Lower
                    : double.NaN
            ),
        ];
        if ((_table.Text(IdColumn).IsEmpty ? FindByValues(given) : FindById(given)) is not int id)
        {
            _own.Add((given, ReadOutcome(0)!));
            return;
        }

        RunOutcome outcome = ReadOutcome(id)!;
        if (
            _told.TryGetValue(id, out var first)
            && !IsSame(outcome, first.Outcome.Failure is not null, first.Outcome.Outputs)
        )
        {
            throw _table.Error($"row {first.Row} has another result for run {id}. Keep one of the two rows.");
        }

        // A formula may fail on outputs that are fine, so the outputs themselves tell whether the simulator did.
        if (
            _journal.Runs.Finished.TryGetValue(id, out Evaluation? run)
            && IsSame(outcome, double.IsNaN(run.Outputs[0]), run.Outputs)
        )
        {
            Known++;
            return;
        }

        _told[id] =
            run is null || MayReplace
                ? (_table.Row, outcome)
                : throw _table.Error(
                    $"run {id} already has another result. Remove the row, or pass --replace to correct the recorded one."
                );
    }

    private RunOutcome? ReadOutcome(int id)
    {
        bool SaysFailed(int column) =>
            s_failureWords.Contains(_table.Text(column).TrimStart("+-").ToString().ToUpperInvariant());
        if (_outputColumns.Append(StatusColumn).Any(SaysFailed))
        {
            return RunOutcome.Failed(
                id,
                _causeColumn is int column && _table.Text(column) is { IsEmpty: false } cause
                    ? cause.ToString()
                    : "told as failed"
            );
        }

        return _outputColumns.All(column => _table.Text(column).IsEmpty)
            ? null
            : RunOutcome.Success(id, Array.ConvertAll(_outputColumns, _table.Number));
    }

    private int FindById(double[] given)
    {
        double number = _table.Number(IdColumn);
        int id = double.IsInteger(number) && number is > 0 and < int.MaxValue ? (int)number : 0;
        double[] point = _journal.Runs.Due.GetValueOrDefault(id)
            ?? _journal.Runs.Finished.GetValueOrDefault(id)?.Point
            ?? throw _table.Error(
                $"no run has the id {Numbers.Exact(number)}. Use the ids that ask prints, with the same study and result folder."
            );
        int wrong = Enumerable
            .Range(0, _parameters)
            .FirstOrDefault(j => !double.IsNaN(given[j]) && Miss(j, given[j], point[j]) > 10 * Rounding, -1);
        return wrong < 0
            ? id
            : throw _table.Error(
                $"run {id} has {_study.Space.Parameters[wrong].Name} = {Numbers.Exact(point[wrong])}, not {Numbers.Exact(given[wrong])}. Check that the rows have not slipped; for a run at other values, leave its id empty and pass --add."
            );
    }

    // Null stands for a point of the user's own.
    private int? FindByValues(double[] given)
    {
        if (Array.FindIndex(given, double.IsNaN) is int lacking and >= 0)
        {
            throw _table.Error(
                $"the row has neither an id nor a value of '{_study.Space.Parameters[lacking].Name}'. Fill in one of them."
            );
        }

        if (_idsByPoint.Value.TryGetValue(Key(given), out int exact))
        {
            return exact;
        }

        // A point is taken if it is near, and much nearer than the next. Own points are only told apart from rounding by a spreadsheet.
        (int Id, double Miss)[] near =
        [
            .. Points()
                .Select(entry =>
                    (Id: entry.Key, Miss: Enumerable.Range(0, _parameters).Max(j => Miss(j, given[j], entry.Value[j])))
                )
                .Where(entry => entry.Miss <= (MayAdd ? 1e-13 : Rounding))
                .OrderBy(entry => entry.Miss)
                .Take(2),
        ];
        return near switch
        {
            [var first, var second] when second.Miss < 3 * first.Miss => throw _table.Error(
                $"these values fit the runs {first.Id} and {second.Id} alike. Keep the id column that ask prints, or all digits."
            ),
            [var first, ..] => first.Id,
            _ when !MayAdd => throw _table.Error(
                "no run was asked for at these values. Check them against what ask prints, or pass --add to record a run of your own."
            ),
            _ when !_study.Space.Contains(given) => throw _table.Error(
                "this point is outside the study's bounds, or lacks a whole number. Correct it, or widen the bounds."
            ),
            _ => _own.Exists(own => own.Point.AsSpan().SequenceEqual(given))
                ? throw _table.Error("an earlier row has the same point. Keep one, or their mean.")
                : null,
        };
    }

    private double Miss(int j, double given, double asked) =>
        given == asked ? 0
        : _study.Space.Parameters[j] is { IsFixed: false } parameter
            ? (Math.Abs(parameter.ToUnit(given) - parameter.ToUnit(asked)) is >= 0 and double miss ? miss : 1)
        : Math.Abs(given - asked) / Math.Max(Math.Abs(given), Math.Abs(asked));
}
