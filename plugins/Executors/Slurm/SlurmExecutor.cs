using Microsoft.Extensions.Logging;

namespace PluginSparse.Executors.Slurm;

/// <summary>Runs the command on a cluster. Calls that overlap share one submitter and one watcher of the queue.</summary>
[ExportPart(
    typeof(IExecutor),
    "slurm",
    "Submits the runs as job arrays to a Slurm cluster that shares the result folder."
)]
internal sealed class SlurmExecutor : IExecutor, IDisposable
{
    private readonly Simulator _simulator;
    private readonly SlurmOptions _options;
    private readonly ILogger _logger;
    private readonly Warnings _warnings;
    private readonly QueueWatcher _watcher;
    private readonly Submitter _submitter;

    public SlurmExecutor(Simulator simulator, SlurmOptions options, ILogger logger)
        : this(simulator, options, logger, SlurmCommand.RunAsync) { }

    internal SlurmExecutor(Simulator simulator, SlurmOptions options, ILogger logger, CommandRunner runner)
    {
        if (simulator.Command.Count == 0)
        {
            throw new InputException(
                "The slurm executor needs a command, such as command = [\"./solve\", \"{x}\"].",
                "simulator.executor"
            );
        }

        _simulator = simulator;
        _options = options;
        _logger = logger;
        _warnings = new Warnings(logger);
        var cluster = new Cluster(runner, options.Clusters());
        _watcher = new QueueWatcher(cluster, options, _warnings);
        _submitter = new Submitter(cluster, _watcher, options, simulator.Parallel, _warnings);
    }

    public bool PrefersBatches => true;

    public bool CanRefill => true;

    public async Task ExecuteAsync(
        IReadOnlyList<RunRequest> runs,
        Action<RunOutcome> report,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        List<SlurmRun> open =
        [
            .. runs.Select(run => new SlurmRun(_simulator, run, TimeSpan.FromSeconds(_options.FileLag))),
        ];
        int earlier = open.Count(run => run.Ticket is not null);
        if (earlier > 0)
        {
            _logger.LogInformation("Picking up {Count} runs that were submitted earlier.", earlier);
        }

        await new SlurmCall(open, report, _submitter, _watcher, _options, _warnings).RunAsync(cancellation);
    }

    public void Dispose() => _submitter.Dispose();
}
