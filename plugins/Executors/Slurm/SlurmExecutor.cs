using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace PluginSparse.Executors.Slurm;

/// <summary>
/// Ends of runs are seen in their folders, which costs Slurm nothing. The queue is asked, ever more rarely, only to learn
/// of the jobs that will never write there.
/// </summary>
[ExportPart(
    typeof(IExecutor),
    "slurm",
    "Submits the runs as job arrays to a Slurm cluster that shares the result folder."
)]
internal sealed class SlurmExecutor(Simulator simulator, SlurmOptions options, ILogger logger) : IExecutor
{
    // Clusters limit the jobs that one user may have in the queue, and rarely to fewer than this.
    private const int MostQueued = 1000;

    // A network file system may show a file this long after another node has written it.
    private static readonly TimeSpan s_fileLag = TimeSpan.FromSeconds(90);

    private static readonly string[] s_usualWaits =
    [
        "None",
        "Priority",
        "Resources",
        "JobArrayTaskLimit",
        "Prolog",
        "Cleaning",
    ];

    private readonly Simulator _simulator =
        simulator.Command.Count > 0
            ? simulator
            : throw new InputException(
                "The slurm executor needs a command, such as command = [\"./solve\", \"{x}\"].",
                "simulator.executor"
            );

    private readonly HashSet<string> _said = [];
    private int? _arrayLimit;

    public bool PrefersBatches => true;

    public async Task ExecuteAsync(
        IReadOnlyList<RunRequest> runs,
        Action<RunOutcome> report,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        List<SlurmRun> open = [.. runs.Select(run => new SlurmRun(_simulator, run))];
        void Settle(SlurmRun run, RunOutcome? outcome)
        {
            if (outcome is not null)
            {
                open.Remove(run);
                report(outcome);
                run.Release();
            }
        }

        void Collect() => Array.ForEach(Submitted(open), run => Settle(run, run.Outcome()));
        try
        {
            if (Submitted(open) is [_, ..] earlier)
            {
                logger.LogInformation("Picking up {Count} runs that were submitted earlier.", earlier.Length);
            }

            var clock = Stopwatch.StartNew();
            double nextQuestion = Submitted(open).Length > 0 ? 0 : Math.Min(2, options.Poll);
            for (Collect(); open.Count > 0; Collect())
            {
                await SubmitAsync(open, cancellation);
                if (clock.Elapsed.TotalSeconds >= nextQuestion)
                {
                    await QuestionAsync(Submitted(open), Settle, cancellation);
                    nextQuestion =
                        clock.Elapsed.TotalSeconds
                        + Math.Min(Math.Max(clock.Elapsed.TotalSeconds / 3, 2), options.Poll);
                }

                await Task.Delay(
                    TimeSpan.FromSeconds(Math.Clamp(clock.Elapsed.TotalSeconds / 50, 0.1, 5)),
                    cancellation
                );
            }
        }
        catch (Exception error) when (cancellation.IsCancellationRequested || error is SimulatorException)
        {
            // After any other fault, such as a full disk, the jobs go on and the next start picks them up.
            await WithdrawAsync(Submitted(open), report);
            cancellation.ThrowIfCancellationRequested();
            throw;
        }
    }

    private static SlurmRun[] Submitted(List<SlurmRun> runs) => [.. runs.Where(run => run.ArrayName is not null)];

    private async Task SubmitAsync(List<SlurmRun> open, CancellationToken cancellation)
    {
        while (open.Exists(run => run.ArrayName is null))
        {
            _arrayLimit ??= await Cluster.ArrayLimitAsync(cancellation) is int limit and > 0
                ? limit
                : throw new SimulatorException(
                    "This cluster allows no job arrays. Ask for MaxArraySize to be raised, or run the study inside one job with the local executor."
                );
            SlurmRun[] array =
            [
                .. open.Where(run => run.ArrayName is null).Take(Math.Min(_arrayLimit.Value, MostQueued)),
            ];
            if (
                Submitted(open).Length is int queued and > 0
                && queued + array.Length > Math.Min(_simulator.Parallel ?? MostQueued, MostQueued)
            )
            {
                return;
            }

            string name = $"pluginsparse-{Guid.NewGuid().ToString("N")[..12]}",
                logs = Directory.CreateDirectory(array[0].LogFolder).FullName;
            foreach ((int index, SlurmRun run) in array.Index())
            {
                cancellation.ThrowIfCancellationRequested();
                run.Prepare(name, index);
            }

            // Slurm takes % in a file name for a pattern, and a backslash as the end of all patterns.
            string log = logs.Contains('\\', StringComparison.Ordinal)
                ? "/dev/null"
                : Path.Combine(logs.Replace("%", "%%", StringComparison.Ordinal), $"{name}-%a.txt");
            string job = await Cluster.SubmitAsync(
                [
                    .. options.Arguments(),
                    $"--job-name={name}",
                    $"--output={log}",
                    Invariant(
                        $"--array=0-{array.Length - 1}{(_simulator.Parallel < array.Length ? Invariant($"%{_simulator.Parallel}") : "")}"
                    ),
                ],
                JobScript.ForArray(array.Select(run => run.Script), options.Setup)
            );
            Array.ForEach(array, run => run.Book(job));
        }
    }

    private async Task QuestionAsync(
        SlurmRun[] runs,
        Action<SlurmRun, RunOutcome?> settle,
        CancellationToken cancellation
    )
    {
        (var tasks, string errors) = await Cluster.QueueAsync(
            runs.Select(run => run.ArrayName!).Distinct(),
            cancellation
        );
        if (tasks is null)
        {
            cancellation.ThrowIfCancellationRequested();
            SayOnce($"Slurm does not answer, so the study waits: {errors}");
            return;
        }

        foreach (SlurmRun run in runs)
        {
            TaskState? task = tasks.GetValueOrDefault((run.ArrayName!, run.Index));
            if (task is { HasEnded: false })
            {
                run.MissedSince = null;
                SayOnce(
                    task.State == "PENDING" && !s_usualWaits.Contains(task.Reason)
                        ? $"Slurm keeps jobs waiting, for the reason {task.Reason}."
                        : null
                );
            }
            else if ((run.Outcome() ?? run.EndedBySlurm(task?.State) ?? run.Outcome(signalsToo: true)) is { } outcome)
            {
                settle(run, outcome);
            }
            else if (task is null && run.Job is null)
            {
                // The study was killed before Slurm got this array.
                run.Release();
            }
            else
            {
                run.MissedSince ??= Stopwatch.GetTimestamp();
                TimeSpan patience =
                    task?.State == "COMPLETED" ? s_fileLag : TimeSpan.FromSeconds(Math.Min(options.Poll, 2));
                settle(run, Stopwatch.GetElapsedTime(run.MissedSince.Value) >= patience ? run.Lost(task?.State) : null);
            }
        }
    }

    private async Task WithdrawAsync(SlurmRun[] runs, Action<RunOutcome> report)
    {
        foreach (IGrouping<string, SlurmRun> array in runs.GroupBy(run => run.ArrayName!).ToList())
        {
            // What has finished is paid for. It is read first, as a command that is cancelled may still exit with 0.
            RunOutcome[] finished =
            [
                .. array.Select(run => run.Outcome()).OfType<RunOutcome>().Where(outcome => outcome.Failure is null),
            ];
            bool isCancelled = await Cluster.CancelAsync(array.Key);
            Array.ForEach(finished, report);
            SayOnce(
                isCancelled || array.First().Job is null
                    ? null
                    : $"The Slurm job {array.First().Job} could not be cancelled. It goes on, and the next start picks it up."
            );
            Array.ForEach(isCancelled ? [.. array] : Array.Empty<SlurmRun>(), run => run.Release());
        }
    }

    private void SayOnce(string? warning)
    {
        if (warning is not null && _said.Add(warning))
        {
            logger.LogWarning("{Warning}", warning);
        }
    }
}
