using System.Diagnostics;

namespace PluginSparse.Executors.Slurm;

/// <summary>What one round of questions showed.</summary>
/// <param name="Arrays">The arrays that Slurm was asked about, and answered for.</param>
/// <param name="Tasks">Their tasks that it still knows.</param>
internal sealed record QueueView(HashSet<string> Arrays, Dictionary<(string Name, int Index), TaskState> Tasks);

/// <summary>
/// Asks Slurm about all of a study's jobs at once, and ever more rarely, however many calls of the executor wait for them.
/// It is safe across threads.
/// </summary>
internal sealed class QueueWatcher(Cluster cluster, SlurmOptions options, Warnings warnings)
{
    // The pause between two questions is this share of the time for which jobs have been in the queue.
    private const double PauseShare = 1.0 / 3;

    private readonly Lock _lock = new();
    private readonly Dictionary<SlurmRun, Ticket> _watched = [];
    private readonly Stopwatch _clock = new();
    private double _nextQuestion;
    private bool _isAsking;
    private volatile QueueView _latest = new([], []);

    /// <summary>How many runs are in the queue, or may be.</summary>
    public int Count
    {
        get
        {
            lock (_lock)
            {
                return _watched.Count;
            }
        }
    }

    /// <summary>Follows a run once sbatch has returned. Asked any earlier, Slurm might not know it yet.</summary>
    public void Watch(SlurmRun run, bool isFromEarlier = false)
    {
        lock (_lock)
        {
            if (_watched.Count == 0)
            {
                _clock.Restart();
                _nextQuestion = isFromEarlier ? 0 : options.Pause(0);
            }

            _watched[run] = run.Ticket!;
        }
    }

    public void Forget(SlurmRun run)
    {
        lock (_lock)
        {
            _watched.Remove(run);
        }
    }

    public bool Watches(string arrayName)
    {
        lock (_lock)
        {
            return _watched.Values.Any(ticket => ticket.Name == arrayName);
        }
    }

    /// <summary>The latest view. The caller who finds that a question is due asks it for all.</summary>
    public async Task<QueueView> LookAsync(CancellationToken cancellation)
    {
        Ticket[] tickets;
        lock (_lock)
        {
            if (_isAsking || _watched.Count == 0 || _clock.Elapsed.TotalSeconds < _nextQuestion)
            {
                return _latest;
            }

            _isAsking = true;
            tickets = [.. _watched.Values];
        }

        try
        {
            _latest = await AskAsync(tickets, cancellation);
            return _latest;
        }
        finally
        {
            lock (_lock)
            {
                double elapsed = _clock.Elapsed.TotalSeconds;
                _nextQuestion = elapsed + options.Pause(PauseShare * elapsed);
                _isAsking = false;
            }
        }
    }

    private async Task<QueueView> AskAsync(Ticket[] tickets, CancellationToken cancellation)
    {
        var view = new QueueView([], []);
        foreach (IGrouping<string?, string> names in tickets.GroupBy(ticket => ticket.Cluster, ticket => ticket.Name))
        {
            (var tasks, string errors) = await cluster.QueueAsync(names.Key, names.Distinct(), cancellation);
            if (tasks is null)
            {
                cancellation.ThrowIfCancellationRequested();
                warnings.Say($"Slurm does not answer, so the study waits: {errors}");
                continue;
            }

            view.Arrays.UnionWith(names);
            foreach ((var place, TaskState task) in tasks)
            {
                view.Tasks[place] = task;
            }
        }

        return view;
    }
}
