using PluginSparse.Files;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Journaling;

/// <summary>A table of results that were made by hand. All of it is checked against the journal before any row is recorded.</summary>
internal sealed class ToldResults
{
    // The user's own points are told apart from recorded ones unless they differ only by a spreadsheet's rounding.
    private const double OwnPointReach = 1e-13;

    // A row without an id is for the nearest run only if the next is this many times as far.
    private const double ClearLead = 3;

    private readonly Journal _journal;
    private readonly Study _study;
    private readonly ToldTable _table;
    private readonly Lazy<PointTree> _runs;
    private readonly SortedDictionary<int, (ToldRow Row, double[] Used)> _told = [];
    private readonly List<ToldRow> _own = [];

    public ToldResults(CsvReader table, Study study, Journal journal)
    {
        _table = new ToldTable(table, study);
        _study = study;
        _journal = journal;
        _runs = new(() => new PointTree(study.Space, Runs.Due.Keys.Concat(Runs.Finished.Keys).Select(WithPoint)));
    }

    /// <summary>Whether a row may correct a recorded result.</summary>
    public bool MayReplace { get; init; }

    /// <summary>Whether a row may bring a run that was not asked for.</summary>
    public bool MayAdd { get; init; }

    /// <summary>Whether a row with an id is believed however far its settings are from those asked for.</summary>
    public bool AsUsed { get; init; }

    /// <summary>The rows that had no result yet.</summary>
    public int Blank => _table.Blank;

    /// <summary>The rows that repeated what was already recorded.</summary>
    public int Known { get; private set; }

    /// <summary>The runs that were recorded at other settings than they were asked for.</summary>
    public int Moved { get; private set; }

    private RecordedRuns Runs => _journal.Runs;

    /// <inheritdoc cref="ToldTable.Columns"/>
    public static string[] Columns(Study study) => ToldTable.Columns(study);

    /// <summary>Records all rows or, if one is at fault, none. Returns how many were new.</summary>
    public int Record()
    {
        OrderedDictionary<PointTree.Site, List<ToldRow>> withoutId = [];
        foreach (ToldRow row in _table.Rows())
        {
            if (row.Id is double id)
            {
                Assign(row, KnownId(row, id));
            }
            else if (FindByValues(row) is { } site)
            {
                withoutId.TryAdd(site, []);
                withoutId[site].Add(row);
            }
            else
            {
                _own.Add(row);
            }
        }

        foreach ((PointTree.Site site, List<ToldRow> rows) in withoutId)
        {
            Share(site, rows);
        }

        if (_told.Count + _own.Count + Known == 0)
        {
            throw _table.Error("no row has a result. Fill in the outputs, or write 'failed' where a run gave none.");
        }

        Write();
        return _told.Count + _own.Count;
    }

    private void Write()
    {
        foreach ((int id, (ToldRow row, double[] used)) in _told)
        {
            _journal.Reopen(id);
            Moved += used.SequenceEqual(Runs.Due[id]) ? 0 : 1;
            _journal.Record(row.Outcome(id), used);
        }

        foreach (ToldRow row in _own)
        {
            _journal.Record(row.Outcome(_journal.HandOut(row.Point)));
        }

        _journal.Commit();
    }

    private (int Id, double[] Point) WithPoint(int id) =>
        (id, Runs.Due.GetValueOrDefault(id) ?? Runs.Finished[id].Point);

    private int KnownId(ToldRow row, double number)
    {
        int id = double.IsInteger(number) && number is > 0 and < int.MaxValue ? (int)number : 0;
        if (!Runs.Due.ContainsKey(id) && !Runs.Finished.ContainsKey(id))
        {
            throw _table.Error(
                row,
                $"no run has the id {Numbers.Exact(number)}. "
                    + "Use the ids that ask prints, with the same study and result folder."
            );
        }

        return id;
    }

    private void Assign(ToldRow row, int id)
    {
        double[] point = WithPoint(id).Point;
        double[] used = new UsedSettings(_study, _table, _runs) { TakesAny = AsUsed }.Of(row, id, point);
        if (_told.TryGetValue(id, out var first) && !row.Agrees(first.Row))
        {
            throw _table.Error(row, $"row {first.Row.Row} has another result for run {id}. Keep one of the two rows.");
        }

        Evaluation? recorded = Runs.Finished.GetValueOrDefault(id);
        bool correctsSettings = MayReplace && !used.SequenceEqual(point);
        if (recorded is not null && row.Agrees(recorded) && !correctsSettings)
        {
            Known++;
            return;
        }

        if (recorded is not null && !MayReplace)
        {
            throw _table.Error(
                row,
                $"run {id} already has another result. Remove the row, or pass --replace to correct the recorded one."
            );
        }

        _told[id] = (row, used);
    }

    // Several runs may share a point. Due ones come first; only rows beyond them can be for results that are known.
    private void Share(PointTree.Site site, List<ToldRow> rows)
    {
        Queue<int> due = new(site.Ids.Where(id => Runs.Due.ContainsKey(id) && !_told.ContainsKey(id)));
        List<Evaluation> finished = [.. site.Ids.Select(Runs.Finished.GetValueOrDefault).OfType<Evaluation>()];
        foreach ((int place, ToldRow row) in rows.Index())
        {
            bool isSpare = rows.Count - place > due.Count;
            int same = isSpare ? finished.FindIndex(row.Agrees) : -1;
            if (same >= 0)
            {
                finished.RemoveAt(same);
                Known++;
            }
            else if (due.TryDequeue(out int id))
            {
                Assign(row, id);
            }
            else if (MayAdd && !MayReplace)
            {
                _own.Add(row with { Point = site.Point });
            }
            else
            {
                Assign(row, OnlyRun(site, row));
            }
        }
    }

    private int OnlyRun(PointTree.Site site, ToldRow row)
    {
        if (site.Ids.Length > 1)
        {
            throw _table.Error(
                row,
                $"the runs {site.Ids[0]} and {site.Ids[1]} have these values, and none is due. "
                    + "Give the id of the one that is meant, or pass --add to record a further repeat."
            );
        }

        return site.Ids[0];
    }

    // Null stands for a point of the user's own.
    private PointTree.Site? FindByValues(ToldRow row)
    {
        int lacking = Array.FindIndex(row.Point, double.IsNaN);
        if (lacking >= 0)
        {
            string name = _study.Space.Parameters[lacking].Name;
            throw _table.Error(row, $"the row has neither an id nor a value of '{name}'. Fill in one of them.");
        }

        List<(PointTree.Site Site, double Miss)> near = _runs.Value.Within(row.Point, OwnPointReach);
        if (near.Count == 0 && !MayAdd)
        {
            near = _runs.Value.Within(row.Point, UsedSettings.Retyped);
        }

        if (near is [var first, var second, ..] && second.Miss < ClearLead * first.Miss)
        {
            throw _table.Error(
                row,
                $"these values fit the runs {first.Site.Ids[0]} and {second.Site.Ids[0]} alike. "
                    + "Keep the id column that ask prints, or all digits."
            );
        }

        if (near.Count > 0)
        {
            return near[0].Site;
        }

        CheckOwn(row);
        return null;
    }

    private void CheckOwn(ToldRow row)
    {
        if (!MayAdd)
        {
            throw _table.Error(
                row,
                "no run was asked for at these values. Give its id if you changed its settings, "
                    + "or pass --add to record a run of your own."
            );
        }

        foreach ((Parameter parameter, double value) in _study.Space.Parameters.Zip(row.Point))
        {
            if (!parameter.Allows(value))
            {
                throw _table.Error(
                    row,
                    $"this point is outside the study's bounds: '{parameter.Name}' must be "
                        + $"{ParameterReader.Allowed(parameter)}. Correct it, or widen the bounds."
                );
            }
        }
    }
}
