using Microsoft.Extensions.Logging;
using PluginSparse.Host.Journaling;
using PluginSparse.Host.Scheduling;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Sessions;

/// <summary>Takes a study as far as it goes for now: sets up its workers, lets the application try, and judges the outcome.</summary>
internal sealed class StudyCall(
    CheckedStudy study,
    Journal journal,
    Execution execution,
    RunOptions options,
    ILogger logger
)
{
    public required StudyContext Context { get; init; }

    /// <summary>Where the runs get their folders.</summary>
    public required ResultFolder RunFolders { get; init; }

    public required Func<IApplication> NextApplication { get; init; }

    /// <summary>See <see cref="Pace.Wanted"/>.</summary>
    public int? Wanted { get; init; }

    private bool AsksForRefill => study.Simulation?.Keys.Refill == true;

    // A simulator that has never worked was at fault, not its points.
    private bool HasNeverWorked => !execution.IsByHand && journal.Runs is { Successes: 0, Failures: > 0 };

    public async Task<(StudyStatus Status, ApplicationResult Outcome, int NewRuns)> RunAsync(
        CancellationToken cancellation
    )
    {
        Prepare();
        var progress = new ProgressTracker(study.Study, journal.Runs, execution.Workers, options.Progress);
        Context.Progress = progress;
        (StudyStatus status, ApplicationResult outcome) = await AttemptAsync(progress, cancellation);
        journal.Commit();
        Context.Tidy();

        bool hasEnded = status == StudyStatus.Finished || outcome.Failed;
        if (hasEnded && HasNeverWorked)
        {
            return (StudyStatus.Failed, new ApplicationResult(Dispatcher.GivingUp(journal.Runs)), progress.NewRuns);
        }

        bool wouldRefillHelp = !AsksForRefill && execution.CanRefill && Context.Loop!.HasSearched;
        if (wouldRefillHelp && progress.Occupancy.Advice() is { } advice)
        {
            outcome = outcome with { Warnings = [.. outcome.Warnings, advice] };
        }

        return (status, outcome, progress.NewRuns);
    }

    private void Prepare()
    {
        if (HasNeverWorked || (options.RetryFailed && journal.Runs.Failures > 0))
        {
            journal.RetryFailed();
        }

        bool isUntried = !execution.IsByHand && journal.Runs.Successes == 0;
        if (isUntried && study.Simulation is { } simulation)
        {
            foreach (string doubt in simulation.Written.Doubts())
            {
                logger.LogWarning("{Warning}", doubt);
            }
        }

        if (AsksForRefill && !execution.CanRefill)
        {
            logger.LogWarning("This executor cannot refill its workers, so it gets whole batches.");
        }

        journal.Commit();
    }

    private void PointToTry(Evaluation run)
    {
        if (study.Simulation is { Function: null, IsBuiltInModel: false })
        {
            IEnumerable<string> values = study.Study.Space.Parameters.Zip(run.Point, (parameter, value) =>
                $"{parameter.Name}={parameter.Text(value)}"
            );
            logger.LogInformation(
                "Run {Id} failed: {Cause}\nTo look into it: pluginsparse try STUDY --at {Point}",
                run.Id,
                run.Failure,
                string.Join(',', values)
            );
        }
    }

    private async Task<(StudyStatus, ApplicationResult)> AttemptAsync(
        ProgressTracker progress,
        CancellationToken cancellation
    )
    {
        var pace = new Pace(AsksForRefill && execution.CanRefill, Wanted);
        TimeSpan? timeLimit = execution.IsByHand ? null : study.Stop.TimeLimit;

        // With a time limit too, each run is handed over only when a worker is free for it.
        bool feedsRunByRun = pace.Refills || timeLimit is not null;
        var plan = new WorkerPlan(
            execution.Workers,
            feedsRunByRun && execution.Executor is { CanRefill: true },
            timeLimit
        );
        var dispatcher = new Dispatcher(study.Simulation, execution.Executor, journal, RunFolders, progress)
        {
            OnFirstFailure = PointToTry,
        };
        await using var workers = new Workers(dispatcher, journal, plan, cancellation);
        var attempts = new Attempts(study, journal, workers, Context, logger)
        {
            NextApplication = NextApplication,
            Pace = pace,
        };
        return await attempts.RunAsync(cancellation);
    }
}
