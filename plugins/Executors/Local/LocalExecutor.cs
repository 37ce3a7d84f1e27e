using PluginSparse.Simulators;

namespace PluginSparse.Executors.Local;

[DefaultPart(DefaultCase.WithCommand)]
[ExportPart(
    typeof(IExecutor),
    "local",
    "Starts the command on this machine, several runs at once. The default with a command."
)]
internal sealed class LocalExecutor : IExecutor
{
    // Ctrl+C reaches the simulator as soon as it reaches us. Its death must not be booked as a failure before we know.
    private static readonly TimeSpan s_interruptGrace = TimeSpan.FromMilliseconds(100);

    private readonly Simulator _simulator;

    public LocalExecutor(Simulator simulator)
    {
        if (simulator.Command.Count == 0)
        {
            throw new InputException(
                "The local executor needs a command, such as command = [\"./solve\", \"{x}\"].",
                "simulator.executor"
            );
        }

        _simulator = simulator;
    }

    public bool CanRefill => true;

    public Task ExecuteAsync(
        IReadOnlyList<RunRequest> runs,
        Action<RunOutcome> report,
        CancellationToken cancellation
    ) =>
        Parallel.ForEachAsync(
            runs,
            new ParallelOptions { MaxDegreeOfParallelism = _simulator.Parallel ?? 1, CancellationToken = cancellation },
            async (run, token) => report(await RunAsync(run, token))
        );

    private async Task<RunOutcome> RunAsync(RunRequest run, CancellationToken cancellation)
    {
        var files = new RunFiles(_simulator, run);
        if (Directory.Exists(run.Folder))
        {
            // An earlier attempt may have outlived a killed study, and would write into this one's folder.
            await new RunProcesses(run.Folder).EndAsync(null, SimulatorProcess.Grace);
        }

        files.Prepare();
        using var process = new SimulatorProcess(files, _simulator, run.Folder);
        int? exitCode = await process.WaitAsync(_simulator.Timeout, cancellation);
        RunOutcome outcome = exitCode switch
        {
            0 => files.ReadOutcome(process.Output),
            null => files.TimedOut(),
            _ => RunOutcome.Failed(run.Id, RunFiles.ExitCause(exitCode.Value)),
        };
        if (outcome.Failure is null)
        {
            return outcome;
        }

        await Task.Delay(s_interruptGrace, cancellation);
        return RunFiles.WithLastLines(outcome, process.Errors, process.Output);
    }
}
