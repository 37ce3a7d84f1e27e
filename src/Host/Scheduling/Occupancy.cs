using System.Diagnostics;

namespace PluginSparse.Host.Scheduling;

/// <summary>Measures how busy the workers are while runs go on, from when runs are handed over and when they end.</summary>
internal sealed class Occupancy(int workers)
{
    // Below this share of busy time, refilling is worth a word.
    private const double PoorShare = 0.6;

    // Nobody misses less waiting than this.
    private const double NoticeableSeconds = 1;

    private readonly Lock _lock = new();
    private long _lastChange = Stopwatch.GetTimestamp();
    private int _open;
    private double _seconds;
    private double _busySeconds;

    public void Begin(int runs) => Change(runs);

    public void End() => Change(-1);

    /// <summary>The advice for a study whose workers were mostly idle; null if they were not.</summary>
    public string? Advice()
    {
        double share = _busySeconds / (workers * _seconds);
        bool wereMostlyIdle = _seconds >= NoticeableSeconds && share < PoorShare;
        if (!wereMostlyIdle)
        {
            return null;
        }

        return Invariant(
                $"The {workers} workers were idle {100 * (1 - share):0}% of the time, waiting for the last run "
            ) + "of each batch. Set refill = true below [simulator] to give a free worker its next run at once.";
    }

    private void Change(int runs)
    {
        lock (_lock)
        {
            long now = Stopwatch.GetTimestamp();
            if (_open > 0)
            {
                double elapsed = Stopwatch.GetElapsedTime(_lastChange, now).TotalSeconds;
                _seconds += elapsed;
                _busySeconds += elapsed * Math.Min(_open, workers);
            }

            _lastChange = now;
            _open += runs;
        }
    }
}
