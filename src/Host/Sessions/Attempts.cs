using Microsoft.Extensions.Logging;
using PluginSparse.Host.Journaling;
using PluginSparse.Host.Scheduling;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Sessions;

/// <summary>
/// Lets the application try until its course accounts for every run of the journal. With another budget, question or
/// version, a replay may ask for other points. The next attempt then begins with all recorded runs as its history.
/// </summary>
internal sealed class Attempts(
    CheckedStudy study,
    Journal journal,
    Workers workers,
    StudyContext context,
    ILogger logger
)
{
    /// <summary>Gives a new instance of the application for each attempt.</summary>
    public required Func<IApplication> NextApplication { get; init; }

    public required Pace Pace { get; init; }

    public async Task<(StudyStatus Status, ApplicationResult Outcome)> RunAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var loop = new StudyLoop(study, journal, workers, Pace, cancellation);
            context.Loop = loop;
            ApplicationResult? outcome = await TryAsync(loop, cancellation);
            await workers.DrainAsync();
            LoopEnd? end = outcome is null ? loop.Suspension ?? LoopEnd.Interrupted : loop.Suspension;
            if (end is null && loop.Ledger.IsClosed)
            {
                return Done(outcome! with { StopReason = LoopEnd.Hours.Reason() });
            }

            bool accountsForAll = !loop.Ledger.HasUnclaimedRuns && loop.Ledger.Pending.Count == 0;
            if (end is null && accountsForAll)
            {
                return Done(outcome!);
            }

            if (end is null or LoopEnd.Diverged)
            {
                end = await RestartAsync(carriesRuns: end is not null && loop.HasSearched && !Pace.WaitsForBatches);
            }

            if (end is not null)
            {
                return Suspended(end.Value);
            }
        }
    }

    private static (StudyStatus, ApplicationResult) Done(ApplicationResult outcome) =>
        outcome switch
        {
            { Failed: true } => (StudyStatus.Failed, outcome),
            { IsInfeasible: true } => (StudyStatus.Infeasible, outcome),
            _ => (StudyStatus.Finished, outcome),
        };

    private (StudyStatus, ApplicationResult) Suspended(LoopEnd end) =>
        end switch
        {
            LoopEnd.Waiting => (StudyStatus.Waiting, new ApplicationResult(end.Reason())),
            LoopEnd.SimulatorFailed => (StudyStatus.Failed, new ApplicationResult(workers.Fault!)),
            _ => (StudyStatus.Interrupted, new ApplicationResult(end.Reason())),
        };

    // Null if the application was unwound.
    private async Task<ApplicationResult?> TryAsync(StudyLoop loop, CancellationToken cancellation)
    {
        try
        {
            return await NextApplication().RunAsync(new Evaluator(study.Study.Space, loop), cancellation);
        }
        catch (SuspendedException)
        {
            return null;
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return null;
        }
        catch (SimulatorException error)
        {
            return new ApplicationResult(error.Message) { Failed = true };
        }
        catch (HierarchizationException error)
        {
            return new ApplicationResult($"no surrogate could be fitted: {error.Message}") { Failed = true };
        }
    }

    // Null if the next attempt can begin. A search that needs no whole batches takes over the due runs as they are.
    private async Task<LoopEnd?> RestartAsync(bool carriesRuns)
    {
        int[] outstanding = journal.Runs.Outstanding();
        if (!carriesRuns && await workers.FinishAsync(outstanding) is { } end)
        {
            return end;
        }

        journal.Restart(carriesRuns ? outstanding : []);
        logger.LogInformation("Going on from {Count} earlier runs.", journal.Runs.Finished.Count);
        return null;
    }
}
