using System.Diagnostics;
using PluginSparse;
using PluginSparse.Simulators;

namespace MyPlugin;

[ExportPart(typeof(IExecutor), "part-name", "Starts the command for one run after the other.")]
public sealed class SerialExecutor(Simulator simulator) : IExecutor
{
    public async Task ExecuteAsync(
        IReadOnlyList<RunRequest> runs,
        Action<RunOutcome> report,
        CancellationToken cancellation
    )
    {
        foreach (RunRequest run in runs)
        {
            cancellation.ThrowIfCancellationRequested();
            RunOutcome outcome = await RunAsync(run, cancellation);
            cancellation.ThrowIfCancellationRequested();
            report(outcome);
        }
    }

    private async Task<RunOutcome> RunAsync(RunRequest run, CancellationToken cancellation)
    {
        // RunFiles fills in the placeholders, and reads the outputs as the built-in executors do.
        var files = new RunFiles(simulator, run);
        files.Prepare();
        DateTime? written = files.ResultsWritten();
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(simulator.Timeout ?? Timeout.InfiniteTimeSpan);

        // To run somewhere else, put the launcher's words in front of the command here.
        using Process process = Process.Start(
            new ProcessStartInfo(files.Command[0], files.Command.Skip(1))
            {
                WorkingDirectory = simulator.WorkingFolder,
                RedirectStandardOutput = true,
            }
        )!;
        using CancellationTokenRegistration killer = limit.Token.Register(() => process.Kill(entireProcessTree: true));
        var output = new OutputReader(simulator.Outputs);
        await Task.WhenAll(
            Task.Run(() => output.Read(process.StandardOutput.BaseStream), CancellationToken.None),
            process.WaitForExitAsync(CancellationToken.None)
        );
        if (process.ExitCode == 0)
        {
            return files.ReadOutcome(output, written);
        }

        return limit.IsCancellationRequested
            ? files.TimedOut()
            : RunOutcome.Failed(run.Id, RunFiles.ExitCause(process.ExitCode));
    }
}
