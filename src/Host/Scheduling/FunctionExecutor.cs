using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Scheduling;

/// <summary>Runs a delegate as the simulator: a library user's, or an application's built-in model.</summary>
internal sealed class FunctionExecutor(Simulator simulator, ParameterSpace space, SimulatorFunction function)
    : IExecutor
{
    public bool CanRefill => true;

    public async Task ExecuteAsync(
        IReadOnlyList<RunRequest> runs,
        Action<RunOutcome> report,
        CancellationToken cancellation
    )
    {
        if (simulator.Parallel > 1)
        {
            var options = new ParallelOptions
            {
                MaxDegreeOfParallelism = simulator.Parallel.Value,
                CancellationToken = cancellation,
            };
            await Parallel.ForEachAsync(runs, options, async (run, token) => report(await RunOnOwnThread(run, token)));
            return;
        }

        foreach (RunRequest run in runs)
        {
            cancellation.ThrowIfCancellationRequested();
            report(await RunAsync(run, cancellation));
        }
    }

    // A delegate may block. The pool would then have too few threads for the other workers, and none for the loop.
    private Task<RunOutcome> RunOnOwnThread(RunRequest run, CancellationToken cancellation) =>
        Task
            .Factory.StartNew(
                () => RunAsync(run, cancellation),
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            )
            .Unwrap();

    private async Task<RunOutcome> RunAsync(RunRequest run, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(simulator.Timeout ?? Timeout.InfiniteTimeSpan);
        try
        {
            var point = new NamedPoint(space, run.Point);
            return RunOutcome.Success(run.Id, await function(point, limit.Token));
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested && error is not SimulatorException)
        {
            string cause = limit.IsCancellationRequested
                ? Invariant($"timed out after {simulator.Timeout?.TotalSeconds} s")
                : $"{error.GetType().Name}: {error.Message}";
            return RunOutcome.Failed(run.Id, cause);
        }
    }
}
