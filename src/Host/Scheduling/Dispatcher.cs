using PluginSparse.Host.Journaling;
using PluginSparse.Host.Sessions;
using PluginSparse.Host.Simulators;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Scheduling;

/// <summary>Gets due runs done: it calls the executor, tries failed runs again, and journals each outcome at once.</summary>
/// <param name="simulation">The simulator; null if the study has formulas only.</param>
/// <param name="executor">What carries out its runs; null if they are only handed out.</param>
/// <param name="journal">Where they are due.</param>
/// <param name="folder">Where they get their folders.</param>
/// <param name="progress">What is told of each.</param>
internal sealed class Dispatcher(
    Simulation? simulation,
    IExecutor? executor,
    Journal journal,
    ResultFolder folder,
    ProgressTracker progress
)
{
    // Formulas are computed in chunks of this size between looks at cancellation and writes to the journal.
    private const int FormulasAtOnce = 10_000;

    private readonly Lock _lock = new();
    private TaskCompletionSource _nextResult = NewSignal();

    /// <summary>Hears of the first run of the study in which the simulator fails.</summary>
    public Action<Evaluation>? OnFirstFailure { get; init; }

    /// <summary>Completes when the next result is in the journal.</summary>
    public Task NextResult => Volatile.Read(ref _nextResult).Task;

    /// <summary>Carries out due runs. Those that the executor leaves to the user stay due.</summary>
    public async Task RunAsync(int[] ids, CancellationToken cancellation)
    {
        if (simulation is null)
        {
            ComputeFormulas(ids, cancellation);
            return;
        }

        journal.Commit();
        progress.Report();
        if (executor is not null)
        {
            await ExecuteAsync(simulation.Keys, executor, ids, cancellation);
        }
    }

    /// <summary>What to tell the user of a simulator that has never worked.</summary>
    public static string GivingUp(RecordedRuns runs) =>
        $"All {runs.Failures} runs so far have failed. The last one: {runs.Finished.Values.MaxBy(run => run.Id)?.Failure}\n"
        + "Mend the simulator and run again: these points are then tried again. "
        + "Mended rules for reading need no new runs, and 'pluginsparse try' shows one run in full. "
        + "If much of the box is expected to fail, raise simulator.give_up_after.";

    private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private static RunOutcome Checked(RunOutcome outcome, string[] names)
    {
        if (outcome.Failure is not null)
        {
            return outcome;
        }

        if (outcome.Outputs.Count != names.Length)
        {
            return RunOutcome.Failed(outcome.Id, $"it gave {outcome.Outputs.Count} outputs in place of {names.Length}");
        }

        string? notFinite = names.Where((_, k) => !double.IsFinite(outcome.Outputs[k])).FirstOrDefault();
        return notFinite is null
            ? outcome
            : RunOutcome.Failed(outcome.Id, $"the output '{notFinite}' is not a finite number");
    }

    private void ComputeFormulas(int[] ids, CancellationToken cancellation)
    {
        foreach (int[] chunk in ids.Chunk(FormulasAtOnce))
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (int id in chunk)
            {
                progress.Count(journal.Record(RunOutcome.Success(id, [])));
            }

            journal.Commit();
            progress.Report();
        }
    }

    private async Task ExecuteAsync(SimulatorKeys keys, IExecutor chosen, int[] ids, CancellationToken cancellation)
    {
        for (int attempt = 0; ids.Length > 0; attempt++)
        {
            List<int>? again = attempt < keys.Retries ? [] : null;
            RunRequest[] requests = Array.ConvertAll(ids, id => new RunRequest(
                id,
                journal.DuePoint(id)!,
                folder.RunFolder(id)
            ));
            progress.Occupancy.Begin(ids.Length);
            await chosen.ExecuteAsync(requests, outcome => Accept(keys, outcome, again, cancellation), cancellation);
            ids = again is null ? [] : [.. again.Order()];
        }
    }

    private void Accept(SimulatorKeys keys, RunOutcome reported, List<int>? again, CancellationToken cancellation)
    {
        RunOutcome outcome = Checked(reported, keys.Outputs);
        bool hasFailed = outcome.Failure is not null;
        lock (_lock)
        {
            // A run that dies while the study is being stopped has not failed: it stays due.
            bool wasCutShort = hasFailed && cancellation.IsCancellationRequested;
            if (wasCutShort || journal.DuePoint(outcome.Id) is null)
            {
                return;
            }

            progress.Occupancy.End();
            if (hasFailed && again is not null)
            {
                again.Add(outcome.Id);
                return;
            }

            progress.Count(journal.Record(outcome));
            journal.Commit();
            progress.Report();
            if (hasFailed && journal.Runs.Failures == 1)
            {
                OnFirstFailure?.Invoke(journal.Result(outcome.Id)!);
            }

            if (journal.Runs.Successes == 0 && journal.Runs.Failures >= keys.GiveUpAfter)
            {
                throw new SimulatorException(GivingUp(journal.Runs));
            }

            Interlocked.Exchange(ref _nextResult, NewSignal()).SetResult();
        }
    }
}
