using System.Diagnostics;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Runs;

/// <summary>Gets due runs done: it calls the executor, tries failed runs again, journals each outcome and reports progress.</summary>
internal sealed class Dispatcher(
    CheckedStudy study,
    Journal journal,
    IExecutor? executor,
    ResultFolder folder,
    IProgress<StudyProgress>? progress,
    CancellationToken cancellation
)
{
    private readonly Lock _lock = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private Evaluation? _best = StudyResult.BestOf(study.Study, journal.Finished.Values);
    private int _failed = journal.Finished.Values.Count(run => run.Failure is not null);

    /// <summary>The runs that this call of the study has finished.</summary>
    public int NewRuns { get; private set; }

    /// <summary>Whether the simulator's runs are only written down as due.</summary>
    public bool OnlyHandsOut { get; init; }

    /// <summary>Carries out due runs.</summary>
    /// <exception cref="WaitingException">The executor left some of them to the user.</exception>
    public async ValueTask RunAsync(IReadOnlyList<int> ids)
    {
        if (executor is null)
        {
            foreach (int[] chunk in ids.Chunk(10_000))
            {
                cancellation.ThrowIfCancellationRequested();
                Array.ForEach(chunk, id => Count(journal.Record(RunOutcome.Success(id, []))));
                journal.Commit();
                Report();
            }

            return;
        }

        journal.Commit();
        Report();
        List<int> open = OnlyHandsOut ? [] : [.. ids];
        for (int attempt = 0; open.Count > 0; attempt++)
        {
            List<int> again = [];
            bool isLast = attempt == study.SimulatorKeys.Retries;
            RunRequest[] requests = [.. open.Select(id => new RunRequest(id, journal.Due[id], folder.RunFolder(id)))];
            await executor.ExecuteAsync(requests, outcome => Accept(outcome, isLast ? null : again), cancellation);
            open = [.. again.Order()];
        }

        if (ids.Any(journal.Due.ContainsKey))
        {
            cancellation.ThrowIfCancellationRequested();
            throw new WaitingException();
        }
    }

    /// <summary>The error for a simulator that has never worked.</summary>
    public SimulatorException GiveUp() =>
        new(
            $"All {journal.Failures} runs so far have failed. The last one: {journal.Finished.Values.MaxBy(run => run.Id)?.Failure}\n"
                + "Mend the simulator and run again: these points are then tried again. If much of the box is expected to fail, raise simulator.give_up_after."
        );

    private void Accept(RunOutcome outcome, List<int>? again)
    {
        string[] names = study.SimulatorKeys.Outputs;
        outcome =
            outcome.Failure is not null ? outcome
            : outcome.Outputs.Count != names.Length
                ? RunOutcome.Failed(outcome.Id, $"it gave {outcome.Outputs.Count} outputs in place of {names.Length}")
            : names.Where((_, k) => !double.IsFinite(outcome.Outputs[k])).FirstOrDefault() is { } name
                ? RunOutcome.Failed(outcome.Id, $"the output '{name}' is not a finite number")
            : outcome;
        lock (_lock)
        {
            if (
                !journal.Due.ContainsKey(outcome.Id)
                || (outcome.Failure is not null && cancellation.IsCancellationRequested)
            )
            {
                return;
            }

            if (outcome.Failure is not null && again is not null)
            {
                again.Add(outcome.Id);
                return;
            }

            Count(journal.Record(outcome));
            journal.Commit();
            Report();
            if (journal.Successes == 0 && journal.Failures >= study.SimulatorKeys.GiveUpAfter)
            {
                throw GiveUp();
            }
        }
    }

    private void Count(Evaluation run)
    {
        NewRuns++;
        _failed += run.Failure is null ? 0 : 1;
        _best = study.Study.Objective is not null && run.IsBetterThan(_best) ? run : _best;
    }

    private void Report() => Report(null, 0);

    /// <summary>Tells of progress: in the runs or, if a stage is given, in the application's own work.</summary>
    public void Report(string? stage, double fraction)
    {
        int done = journal.Finished.Count,
            planned = Math.Max(done, study.Study.Budget ?? (done + journal.Due.Count));
        progress?.Report(
            new StudyProgress
            {
                Evaluations = done,
                Failed = _failed,
                Planned = planned,
                Best = _best is null ? null : new Design(study.Study, _best),
                Stage = stage,
                Fraction =
                    stage is null ? (double)done / Math.Max(planned, 1)
                    : fraction > 0 ? Math.Min(fraction, 1)
                    : 0,
                TimeLeft =
                    NewRuns == 0 || stage is not null
                        ? null
                        : TimeSpan.FromSeconds(
                            Math.Min(_clock.Elapsed.TotalSeconds / NewRuns * (planned - done), 1e10)
                        ),
            }
        );
    }
}

/// <summary>Runs are due that the user has to make.</summary>
internal sealed class WaitingException : Exception;
