using PluginSparse.Grids;

namespace PluginSparse.Host.Runs;

/// <summary>
/// Answers one attempt of an application, from the journal where it can. The application sees only the runs that it has
/// asked for, so a replay takes the same course as the first time. New runs are paid for only while that course accounts
/// for the whole journal; otherwise the attempt ends, and the next one is handed all runs at its start.
/// </summary>
internal sealed class Evaluator : IEvaluator
{
    // Points that differ by less than this share of the box, a few roundings, are the same run.
    private const double Resolution = 1.0 / (1L << 48);

    private readonly Study _study;
    private readonly Journal _journal;
    private readonly Dispatcher _dispatcher;
    private readonly CancellationToken _cancellation;
    private readonly Dictionary<long[], int> _ids = new(SequenceComparer<long>.Instance);
    private readonly HashSet<int> _seen = [];
    private readonly List<Evaluation> _history = [];

    public Evaluator(Study study, Journal journal, Dispatcher dispatcher, int parallel, CancellationToken cancellation)
    {
        (_study, _journal, _dispatcher, Parallel, _cancellation) = (study, journal, dispatcher, parallel, cancellation);
        foreach (
            (int id, double[] point) in journal
                .Finished.Select(run => (run.Key, run.Value.Point))
                .Order()
                .Concat(journal.Due.Select(due => (due.Key, due.Value)))
        )
        {
            bool inside = study.Space.Contains(point);
            if (inside)
            {
                _ids.TryAdd(Key(point), id);
            }

            if (journal.Earlier.Contains(id) && _seen.Add(id) && inside)
            {
                _history.Add(journal.Finished[id]);
            }
        }
    }

    public IReadOnlyList<Evaluation> History => _history;

    public int Remaining => Math.Max(Budget - _seen.Count, 0);

    public int Parallel { get; }

    /// <summary>The due runs that are still of use and that the budget covers.</summary>
    public int[] Outstanding =>
        [
            .. _journal
                .Due.Where(due => _study.Space.Contains(due.Value))
                .Select(due => due.Key)
                .Order()
                .Take(Budget - _journal.Finished.Count),
        ];

    /// <summary>Whether the journal holds runs, finished or due, that this attempt has not asked for.</summary>
    public bool HasUnseenRuns => _seen.Count < _journal.Finished.Count || Outstanding.Length > 0;

    private int Budget => _study.Budget ?? int.MaxValue;

    public Evaluation? Find(double[] point) =>
        _ids.TryGetValue(Key(point), out int id) && _seen.Contains(id) ? _journal.Finished[id] : null;

    public async ValueTask<IReadOnlyList<Evaluation>> EvaluateAsync(IReadOnlyList<double[]> points)
    {
        _cancellation.ThrowIfCancellationRequested();
        List<long[]> keys = [];
        OrderedDictionary<long[], double[]> fresh = new(SequenceComparer<long>.Instance);
        foreach (double[] point in points)
        {
            long[] key =
                point.Length == _study.Space.Parameters.Count && _study.Space.Contains(point)
                    ? Key(point)
                    : throw new ArgumentException("A point is not one of the study's parameter space.", nameof(points));
            if (!(_ids.TryGetValue(key, out int id) && _seen.Contains(id)) && !fresh.ContainsKey(key))
            {
                if (fresh.Count == Remaining)
                {
                    break;
                }

                fresh[key] = point;
            }

            keys.Add(key);
        }

        HashSet<int> journaled = [.. fresh.Keys.Where(_ids.ContainsKey).Select(key => _ids[key])];
        int replayed = journaled.Count(_journal.Finished.ContainsKey);
        if (replayed < fresh.Count)
        {
            if (_seen.Count + replayed < _journal.Finished.Count || !Outstanding.All(journaled.Contains))
            {
                throw new DivergenceException();
            }

            foreach ((long[] key, double[] point) in fresh.Where(entry => !_ids.ContainsKey(entry.Key)))
            {
                _ids[key] = _journal.HandOut([.. point]);
            }

            await _dispatcher.RunAsync([.. fresh.Keys.Select(key => _ids[key]).Where(_journal.Due.ContainsKey)]);
        }

        foreach (long[] key in fresh.Keys)
        {
            _seen.Add(_ids[key]);
            _history.Add(_journal.Finished[_ids[key]]);
        }

        return keys.ConvertAll(key => _journal.Finished[_ids[key]]);
    }

    private long[] Key(double[] point) =>
        Array.ConvertAll(_study.Space.ToUnit(point), unit => (long)Math.Round(unit / Resolution));
}

/// <summary>The application wants new runs while the journal holds others that it has not asked for.</summary>
internal sealed class DivergenceException : Exception;
