using System.Diagnostics;

namespace PluginSparse.Executors.Slurm;

/// <summary>Puts runs into the queue as arrays and takes them out, one command at a time, within the limits that it meets.</summary>
internal sealed class Submitter(
    Cluster cluster,
    QueueWatcher watcher,
    SlurmOptions options,
    int? parallel,
    Warnings warnings
) : IDisposable
{
    private const int NameDigits = 12;

    // Clusters limit the jobs that one user may have in the queue, and rarely to fewer than this.
    private const int MostQueued = 1000;

    private readonly SemaphoreSlim _turn = new(1);
    private readonly Stopwatch _sinceSetback = new();
    private int? _arrayLimit;
    private int _allowed = MostQueued;
    private int _setbacks;
    private bool _wasEverAccepted;

    // After a setback Slurm is left alone for a time, which doubles with each further one.
    private bool HasRested => _sinceSetback.Elapsed.TotalSeconds >= options.Pause(Math.Pow(2, _setbacks));

    /// <summary>Submits those of the runs that have no ticket, as far as there is room for now.</summary>
    /// <exception cref="SimulatorException">Slurm will never take them.</exception>
    public async Task SubmitAsync(List<SlurmRun> runs, CancellationToken cancellation)
    {
        if (runs.TrueForAll(run => run.Ticket is not null))
        {
            return;
        }

        await _turn.WaitAsync(cancellation);
        try
        {
            _arrayLimit ??= await cluster.ArrayLimitAsync(cancellation);
            ProbeLimit();
            for (SlurmRun[] array = NextArray(runs); array.Length > 0; array = NextArray(runs))
            {
                Learn(await SendAsync(array, cancellation), array);
            }
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>Cancels runs of one array, which are no longer watched. False if Slurm did not do so.</summary>
    public async Task<bool> CancelAsync(Ticket[] tickets)
    {
        await _turn.WaitAsync();
        try
        {
            bool othersShareIt = watcher.Watches(tickets[0].Name) && tickets.All(ticket => ticket.Job is not null);
            return othersShareIt ? await cluster.CancelTasksAsync(tickets) : await cluster.CancelAsync(tickets[0]);
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    // Slurm takes % in a file name for a pattern, and a backslash as the end of all patterns.
    private static string LogPattern(string folder, string name) =>
        folder.Contains('\\', StringComparison.Ordinal)
            ? "/dev/null"
            : Path.Combine(folder.Replace("%", "%%", StringComparison.Ordinal), $"{name}-%a.txt");

    // The user's other jobs count against the same limit, and they end too.
    private void ProbeLimit()
    {
        if (_sinceSetback.IsRunning && HasRested && watcher.Count >= _allowed)
        {
            _allowed = Math.Min(_allowed + 1 + (_allowed / 4), MostQueued);
        }
    }

    private SlurmRun[] NextArray(List<SlurmRun> runs)
    {
        if (_arrayLimit is not > 0)
        {
            throw new SimulatorException(
                "This cluster allows no job arrays. Ask for MaxArraySize to be raised, "
                    + "or run the study inside one job with the local executor."
            );
        }

        int queued = watcher.Count;
        int room = Math.Min(_arrayLimit.Value, _allowed - queued);
        SlurmRun[] array = [.. runs.Where(run => run.Ticket is null).Take(room)];

        // An array throttles only its own tasks, so a second one must fit beside the first.
        bool wouldCrowd = queued > 0 && queued + array.Length > Math.Min(parallel ?? MostQueued, MostQueued);
        return wouldCrowd ? [] : array;
    }

    private async Task<Submission> SendAsync(SlurmRun[] array, CancellationToken cancellation)
    {
        string name = $"pluginsparse-{Guid.NewGuid().ToString("N")[..NameDigits]}";
        string logs = Directory.CreateDirectory(array[0].LogFolder).FullName;
        foreach ((int index, SlurmRun run) in array.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            run.Prepare(name, index);
        }

        string throttle = parallel < array.Length ? Invariant($"%{parallel}") : "";
        string[] arguments =
        [
            .. options.Arguments(),
            $"--job-name={name}",
            $"--output={LogPattern(logs, name)}",
            Invariant($"--array=0-{array.Length - 1}{throttle}"),
        ];
        return await cluster.SubmitAsync(arguments, JobScript.ForArray(array.Select(run => run.Script), options.Setup));
    }

    private void Learn(Submission submission, SlurmRun[] array)
    {
        if (submission.Verdict is not (Verdict.Accepted or Verdict.Unknown))
        {
            Array.ForEach(array, run => run.Release());
            LearnFromRefusal(submission, array.Length);
            return;
        }

        // Where no number came back, the next look at the queue finds the array by its name, or frees its runs.
        foreach (SlurmRun run in array)
        {
            if (submission.Job is { } job)
            {
                run.Book(job);
            }

            watcher.Watch(run);
        }

        if (submission.Verdict == Verdict.Accepted)
        {
            _setbacks = 0;
            _wasEverAccepted = true;
            return;
        }

        warnings.Say($"Slurm did not confirm a job. It is submitted again unless it shows up: {submission.Message}");
        HoldAt(watcher.Count);
    }

    private void LearnFromRefusal(Submission submission, int size)
    {
        int queued = watcher.Count;
        if (submission.Verdict == Verdict.TooLarge && size > 1)
        {
            _arrayLimit = size / 2;
            return;
        }

        bool fewerMayPass = size > 1 && submission.Verdict is Verdict.TooMany or Verdict.OverSomeLimit;

        // All jobs ask for the same, so a limit that earlier ones passed is the one on their number.
        bool isFull =
            submission.Verdict == Verdict.TooMany || (submission.Verdict == Verdict.OverSomeLimit && _wasEverAccepted);

        // Jobs that run are paid for, so a refusal ends the study only after they have ended.
        bool laterMayPass = isFull || queued > 0;
        if (!fewerMayPass && !laterMayPass)
        {
            throw new SimulatorException(
                $"Slurm refused the job: {submission.Message} "
                    + "Mend the keys partition, time, account or sbatch_options, and run again."
            );
        }

        warnings.Say($"Slurm takes no more jobs for now, so the rest follow as others end: {submission.Message}");
        HoldAt(fewerMayPass ? queued + (size / 2) : queued);
    }

    private void HoldAt(int allowed)
    {
        _allowed = allowed;
        _setbacks++;
        _sinceSetback.Restart();
    }
}
