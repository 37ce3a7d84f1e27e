using PluginSparse.Host.Journaling;
using PluginSparse.Host.Simulators;

namespace PluginSparse.Host.Scheduling;

/// <summary>A run that is asked for, in the user's units.</summary>
internal readonly record struct Request(double[] Point, bool IsRepeat = false);

/// <summary>
/// One attempt's account of the runs: which it has asked for, which it has been told of, and what is left of the budget.
/// A request claims the journal's run at its point if there is one, so a replay takes the same course as the first time
/// and pays for nothing. New runs are handed out only once every run of the journal is claimed.
/// </summary>
internal sealed class Ledger
{
    private readonly Study _study;
    private readonly Journal _journal;
    private readonly WrittenValues? _written;
    private readonly RunIndex _claimed;
    private readonly RunIndex _claimable;
    private readonly HashSet<int> _unclaimed;
    private readonly Dictionary<int, Evaluation> _told = [];
    private readonly List<Evaluation> _history = [];
    private readonly List<int> _pending = [];
    private int _spent;

    public Ledger(Study study, Journal journal, WrittenValues? written)
    {
        _study = study;
        _journal = journal;
        _written = written;
        _claimed = new RunIndex(study.Space, written);
        _claimable = new RunIndex(study.Space, written);
        RecordedRuns runs = journal.Runs;
        _unclaimed = [.. runs.Finished.Keys, .. runs.Outstanding()];
        foreach (Evaluation run in study.Data)
        {
            KnowFromTheStart(run);
        }

        HashSet<int> carried = [.. runs.Carried];
        foreach (int id in runs.Finished.Keys.Concat(runs.Due.Keys).Order())
        {
            Open(id, runs.Earlier.Contains(id), carried.Contains(id));
        }
    }

    /// <summary>The runs inside the box that the attempt has been told of, in that order.</summary>
    public IReadOnlyList<Evaluation> History => _history;

    /// <summary>The runs that it has asked for and not yet been told of, in the order of asking.</summary>
    public IReadOnlyList<int> Pending => _pending;

    /// <summary>How many more runs it may ask for.</summary>
    public int Remaining => IsClosed ? 0 : Math.Max((_study.Budget ?? int.MaxValue) - _spent, 0);

    /// <summary>Whether the journal holds runs, finished or due, that the attempt has not asked for.</summary>
    public bool HasUnclaimedRuns => _unclaimed.Count > 0;

    /// <summary>Whether no run may start any more, whatever the budget.</summary>
    public bool IsClosed { get; private set; }

    /// <summary>The first run at a user's point that the attempt has asked for or knew at its start, or null.</summary>
    public int? IdAt(double[] point) => _claimed.First(_claimed.Key(point));

    /// <summary>A run that the attempt has been told of, or null.</summary>
    public Evaluation? Told(int? id) => id is int known ? _told.GetValueOrDefault(known) : null;

    /// <summary>The user's point of a pending run.</summary>
    public double[] PointOf(int id) => _journal.DuePoint(id) ?? _journal.Result(id)!.Point;

    /// <summary>The pending runs that have finished.</summary>
    public int[] Ready() => [.. _pending.Where(id => _journal.Result(id) is not null)];

    /// <summary>
    /// Makes requests pending, and gives the run for each. The answer ends before the first that the budget does not
    /// cover. It is null if new runs would be needed while others are unclaimed.
    /// </summary>
    public List<int>? Admit(IEnumerable<Request> requests)
    {
        List<int> ids = [];
        List<double[]> fresh = [];
        foreach ((double[] point, bool isRepeat) in requests)
        {
            long[] key = _claimed.Key(point);
            if (!isRepeat && _claimed.First(key) is int known)
            {
                ids.Add(known);
                continue;
            }

            if (Remaining == 0)
            {
                break;
            }

            int? id = _claimable.TakeFirst(key);
            if (id is null)
            {
                // This is the id that the journal will give it below.
                fresh.Add(_written?.Round(point) ?? [.. point]);
                id = _journal.Runs.LastId + fresh.Count;
            }

            Claim(key, id.Value);
            ids.Add(id.Value);
        }

        if (fresh.Count > 0 && HasUnclaimedRuns)
        {
            return null;
        }

        fresh.ForEach(point => _journal.HandOut(point));
        return ids;
    }

    /// <summary>Moves pending runs that have finished into the history.</summary>
    public void Tell(IReadOnlyList<int> ids)
    {
        foreach (int id in ids)
        {
            _told[id] = _journal.Result(id)!;
            _history.Add(_told[id]);
            KnowWhereMade(_told[id]);
        }

        _pending.RemoveAll(_told.ContainsKey);
    }

    /// <summary>Lets no further run start. Pending runs that never started stay due in the journal, for a later call.</summary>
    public void Close()
    {
        Tell(Ready());
        _pending.Clear();
        IsClosed = true;
    }

    private void Open(int id, bool isEarlier, bool isCarried)
    {
        if (isEarlier)
        {
            KnowFromTheStart(_journal.Result(id)!);
            _unclaimed.Remove(id);
            _spent++;
            return;
        }

        double[] point = AskedPoint(id) ?? PointOf(id);
        if (!_study.Space.Contains(point))
        {
            return;
        }

        if (isCarried && _unclaimed.Contains(id))
        {
            Claim(_claimed.Key(point), id);
        }
        else
        {
            _claimable.Add(_claimable.Key(point), id);
        }
    }

    // A search is told of a run that was made at other settings as the answer to its request, and so does not ask again.
    // Other applications rely on getting the very point that they asked for.
    private double[]? AskedPoint(int id) => _study.Objective is null ? null : _journal.Runs.Asked.GetValueOrDefault(id);

    private void KnowFromTheStart(Evaluation run)
    {
        double[] point = AskedPoint(run.Id) ?? run.Point;
        bool isData = run.Id < 0;
        if (isData || _study.Space.Contains(point))
        {
            _claimed.AddIfFirst(_claimed.Key(point), run.Id);
            _told[run.Id] = run;
            _history.Add(run);
            KnowWhereMade(run);
        }
    }

    private void KnowWhereMade(Evaluation run)
    {
        if (AskedPoint(run.Id) is not null)
        {
            _claimed.AddIfFirst(_claimed.Key(run.Point), run.Id);
        }
    }

    private void Claim(long[] key, int id)
    {
        _claimed.Add(key, id);
        _unclaimed.Remove(id);
        _pending.Add(id);
        _spent++;
    }
}
