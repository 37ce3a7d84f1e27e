using System.Diagnostics;
using PluginSparse.Host.Fronts;
using PluginSparse.Host.Journaling;

namespace PluginSparse.Host.Scheduling;

/// <summary>Counts what one call on a study gets done, and tells the caller. It is safe across threads.</summary>
internal sealed class ProgressTracker(Study study, RecordedRuns runs, int workers, IProgress<StudyProgress>? listener)
{
    // TimeSpan overflows not far beyond this.
    private const double LongestSeconds = 1e10;

    private readonly Lock _lock = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private Evaluation? _best = StudyResult.BestOf(study, study.Data.Concat(runs.Finished.Values));
    private readonly RunningFront? _front = RunningFront.Of(study, study.Data.Concat(runs.Finished.Values));
    private int _failed = runs.Finished.Values.Count(run => run.Failure is not null);

    /// <summary>The runs that this call has finished.</summary>
    public int NewRuns { get; private set; }

    public Occupancy Occupancy { get; } = new(workers);

    public void Count(Evaluation run)
    {
        lock (_lock)
        {
            NewRuns++;
            _failed += run.Failure is null ? 0 : 1;
            if (run.IsFeasible)
            {
                _front?.Add(run.Costs);
            }

            if (study.Objective is not null && run.IsBetterThan(_best))
            {
                _best = run;
            }
        }
    }

    /// <summary>Tells of progress in the runs.</summary>
    public void Report()
    {
        lock (_lock)
        {
            listener?.Report(OfRuns());
        }
    }

    /// <summary>Tells of progress in the application's own work.</summary>
    public void Report(string stage, double fraction)
    {
        double done = double.IsNaN(fraction) ? 0 : Math.Clamp(fraction, 0, 1);
        lock (_lock)
        {
            listener?.Report(OfRuns() with { Stage = stage, Fraction = done, TimeLeft = null });
        }
    }

    private StudyProgress OfRuns()
    {
        int done = runs.Finished.Count;
        int planned = Math.Max(done, study.Budget ?? (done + runs.Due.Count));
        return new StudyProgress
        {
            Evaluations = done,
            Failed = _failed,
            Planned = planned,
            Best = _best is null || _front is not null ? null : new Design(study, _best),
            FrontSize = _front?.Costs.Count,
            Fraction = (double)done / Math.Max(planned, 1),
            TimeLeft = TimeFor(planned - done),
        };
    }

    private TimeSpan? TimeFor(int furtherRuns)
    {
        if (NewRuns == 0)
        {
            return null;
        }

        double secondsPerRun = _clock.Elapsed.TotalSeconds / NewRuns;
        return TimeSpan.FromSeconds(Math.Min(secondsPerRun * furtherRuns, LongestSeconds));
    }
}
