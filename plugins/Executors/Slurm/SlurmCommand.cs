using System.Diagnostics;

namespace PluginSparse.Executors.Slurm;

/// <summary>What one of Slurm's commands said.</summary>
internal sealed record Reply(bool Succeeded, string Output, string Errors);

/// <summary>Runs one of Slurm's commands, such as <c>sbatch</c>, with arguments and standard input.</summary>
internal delegate Task<Reply> CommandRunner(
    string program,
    IReadOnlyList<string> arguments,
    string input,
    CancellationToken cancellation
);

/// <summary>Starts Slurm's commands as processes.</summary>
internal static class SlurmCommand
{
    public const string NoAnswer = "gave no answer";

    // With a full queue, sbatch itself tries again for two minutes.
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(5);

    /// <inheritdoc cref="CommandRunner"/>
    public static async Task<Reply> RunAsync(
        string program,
        IReadOnlyList<string> arguments,
        string input,
        CancellationToken cancellation
    )
    {
        using Process process = Start(program, arguments);
        Task<string> output = process.StandardOutput.ReadToEndAsync(CancellationToken.None);
        Task<string> errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        try
        {
            await process.StandardInput.WriteAsync(input);
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // It has ended without reading, and its own message says why.
        }

        await process
            .WaitForExitAsync(CancellationToken.None)
            .WaitAsync(s_patience, cancellation)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (process.HasExited)
        {
            // Ctrl+C reaches the command too. What it had done by then is not known.
            bool diedOfSignal = process.ExitCode is > 128 and < 160;
            string said = diedOfSignal ? $"{program} {NoAnswer}." : await errors;
            return new Reply(process.ExitCode == 0, await output, said.ReplaceLineEndings(" ").Trim());
        }

        process.Kill();
        cancellation.ThrowIfCancellationRequested();
        return new Reply(false, "", $"{program} {NoAnswer}.");
    }

    // The user's own filters would hide jobs, and SBATCH_WAIT would keep sbatch from returning.
    private static bool Disturbs(string variable) =>
        variable.StartsWith("SQUEUE_", StringComparison.Ordinal)
        || variable.StartsWith("SCANCEL_", StringComparison.Ordinal)
        || variable is "SBATCH_WAIT" or "SBATCH_ERROR";

    private static Process Start(string program, IReadOnlyList<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string variable in start.Environment.Keys.Where(Disturbs).ToList())
        {
            start.Environment.Remove(variable);
        }

        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw new SimulatorException(
                $"Slurm's command {program} cannot be started. Run the study on a node from which jobs can be "
                    + "submitted, or set simulator.executor = \"local\"."
            );
        }
    }
}
