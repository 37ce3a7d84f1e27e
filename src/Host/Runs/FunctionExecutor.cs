namespace PluginSparse.Host.Runs;

/// <summary>Runs a library user's delegate as the simulator.</summary>
internal sealed class FunctionExecutor(
    Simulator simulator,
    Func<IReadOnlyDictionary<string, double>, CancellationToken, Task<double[]>> function
) : IExecutor
{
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
            await Parallel.ForEachAsync(runs, options, async (run, token) => report(await RunAsync(run, token)));
            return;
        }

        foreach (RunRequest run in runs)
        {
            cancellation.ThrowIfCancellationRequested();
            report(await RunAsync(run, cancellation));
        }
    }

    private async Task<RunOutcome> RunAsync(RunRequest run, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(simulator.Timeout ?? Timeout.InfiniteTimeSpan);
        try
        {
            return RunOutcome.Success(
                run.Id,
                await function(simulator.Parameters.Zip(run.Point).ToDictionary(), limit.Token)
            );
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested && error is not SimulatorException)
        {
            return RunOutcome.Failed(
                run.Id,
                limit.IsCancellationRequested
                    ? Invariant($"timed out after {simulator.Timeout?.TotalSeconds} s")
                    : $"{error.GetType().Name}: {error.Message}"
            );
        }
    }
}
