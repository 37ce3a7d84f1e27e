namespace PluginSparse.Host.Scheduling;

/// <summary>Answers runs of a built-in model from the user's cache where it can, and adds the others to it.</summary>
internal sealed class CachingExecutor(IExecutor inner, RunCache cache) : IExecutor
{
    public bool PrefersBatches => inner.PrefersBatches;

    public bool CanRefill => inner.CanRefill;

    public async Task ExecuteAsync(
        IReadOnlyList<RunRequest> runs,
        Action<RunOutcome> report,
        CancellationToken cancellation
    )
    {
        Dictionary<int, RunRequest> open = [];
        foreach (RunRequest run in runs)
        {
            cancellation.ThrowIfCancellationRequested();
            if (cache.Find(run.Point) is { } outputs)
            {
                report(RunOutcome.Success(run.Id, outputs));
            }
            else
            {
                open[run.Id] = run;
            }
        }

        void ReportAndKeep(RunOutcome outcome)
        {
            report(outcome);
            if (outcome.Failure is null && outcome.Outputs.All(double.IsFinite))
            {
                cache.Add(open[outcome.Id].Point, outcome.Outputs);
            }
        }

        if (open.Count > 0)
        {
            await inner.ExecuteAsync([.. open.Values], ReportAndKeep, cancellation);
        }
    }
}
