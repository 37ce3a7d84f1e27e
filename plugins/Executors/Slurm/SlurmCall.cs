using System.Diagnostics;

namespace PluginSparse.Executors.Slurm;

/// <summary>
/// One call of the executor. Ends of runs are seen in their folders, which costs Slurm nothing. The queue is needed only
/// to learn of the jobs that will never write there.
/// </summary>
internal sealed class SlurmCall(
    List<SlurmRun> open,
    Action<RunOutcome> report,
    Submitter submitter,
    QueueWatcher watcher,
    SlurmOptions options,
    Warnings warnings
)
{
    // The folders are looked at after this share of the time that the call has lasted, within these seconds.
    private const double LookShare = 0.02;
    private const double ShortestLook = 0.1;
    private const double LongestLook = 5;

    private QueueView? _seen;

    private SlurmRun[] Submitted => [.. open.Where(run => run.Ticket is not null)];

    public async Task RunAsync(CancellationToken cancellation)
    {
        try
        {
            Array.ForEach(Submitted, run => watcher.Watch(run, isFromEarlier: true));
            await FollowAsync(cancellation);
        }
        catch (Exception error) when (cancellation.IsCancellationRequested || error is SimulatorException)
        {
            // After any other fault, such as a full disk, the jobs go on and the next start picks them up.
            await WithdrawAsync();
            cancellation.ThrowIfCancellationRequested();
            throw;
        }
        finally
        {
            open.ForEach(watcher.Forget);
        }
    }

    private async Task FollowAsync(CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        Collect();
        while (open.Count > 0)
        {
            await submitter.SubmitAsync(open, cancellation);
            Consider(await watcher.LookAsync(cancellation));
            double pause = Math.Clamp(LookShare * clock.Elapsed.TotalSeconds, ShortestLook, LongestLook);
            await Task.Delay(TimeSpan.FromSeconds(pause), cancellation);
            Collect();
        }
    }

    private void Collect() => Array.ForEach(Submitted, run => Settle(run, run.Outcome()));

    private void Consider(QueueView view)
    {
        if (ReferenceEquals(view, _seen))
        {
            return;
        }

        _seen = view;
        foreach (SlurmRun run in Submitted.Where(run => view.Arrays.Contains(run.Ticket!.Name)))
        {
            Consider(run, view.Tasks.GetValueOrDefault((run.Ticket!.Name, run.Ticket.Index)));
        }
    }

    private void Consider(SlurmRun run, TaskState? task)
    {
        if (task is not null && run.Ticket!.Job is null)
        {
            run.Book(task.Job);
        }

        if (task is { HasEnded: false })
        {
            run.Missed = null;
            if (task.WaitsUnusually)
            {
                warnings.Say($"Slurm keeps jobs waiting, for the reason {task.Reason}.");
            }

            return;
        }

        RunOutcome? outcome = run.Outcome();
        if (outcome is null && !run.AwaitsFiles)
        {
            outcome = run.EndedBySlurm(task?.State) ?? run.Outcome(signalsToo: true) ?? Miss(run, task);
        }

        Settle(run, outcome);
    }

    // Slurm is done with the run, and its folder does not say how it ended. Null while there is hope.
    private RunOutcome? Miss(SlurmRun run, TaskState? task)
    {
        run.Missed ??= Stopwatch.StartNew();

        // The script exits with 0 once it has left its exit code, so only then is there a file to wait for.
        bool wasAccepted = run.Ticket!.Job is not null;
        bool mayHaveWritten = wasAccepted && task?.State is null or "COMPLETED";
        if (run.Missed.Elapsed.TotalSeconds < (mayHaveWritten ? options.FileLag : options.Pause(0)))
        {
            return null;
        }

        if (wasAccepted)
        {
            return run.Lost(task?.State);
        }

        // Twice Slurm has not known the array: the submission never reached it.
        watcher.Forget(run);
        run.Release();
        return null;
    }

    private void Settle(SlurmRun run, RunOutcome? outcome)
    {
        if (outcome is not null)
        {
            open.Remove(run);
            watcher.Forget(run);
            report(outcome);
            run.Release();
        }
    }

    private async Task WithdrawAsync()
    {
        open.ForEach(watcher.Forget);
        foreach (IGrouping<string, SlurmRun> array in Submitted.GroupBy(run => run.Ticket!.Name).ToList())
        {
            // What has finished is paid for. It is read first, as a command that is cancelled may still exit with 0.
            var finished = array.ToDictionary(run => run, run => run.Outcome());
            Ticket first = array.First().Ticket!;
            bool isCancelled = await submitter.CancelAsync([.. array.Select(run => run.Ticket!)]);
            if (!isCancelled && first.Job is not null)
            {
                warnings.Say($"The Slurm job {first.Job} could not be cancelled. The next start picks it up.");
            }

            foreach ((SlurmRun run, RunOutcome? outcome) in finished)
            {
                if (outcome is { Failure: null })
                {
                    report(outcome);
                }

                // A run whose files are still on their way keeps its ticket, so that the next start reads them.
                if (isCancelled && (outcome is not null || !run.AwaitsFiles))
                {
                    run.Release();
                }
            }
        }
    }
}
