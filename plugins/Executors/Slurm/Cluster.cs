using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace PluginSparse.Executors.Slurm;

/// <summary>What Slurm says of one task of an array.</summary>
internal sealed record TaskState(string State, string Reason)
{
    public bool HasEnded =>
        State
            is "COMPLETED"
                or "CANCELLED"
                or "FAILED"
                or "TIMEOUT"
                or "NODE_FAIL"
                or "PREEMPTED"
                or "BOOT_FAIL"
                or "DEADLINE"
                or "OUT_OF_MEMORY";
}

/// <summary>Slurm's commands. None of them needs accounting.</summary>
internal static partial class Cluster
{
    // Slurm's own default, for a cluster that does not tell.
    private const int DefaultArrayLimit = 1001;

    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(5);

    [GeneratedRegex(@"(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d{1,9})", RegexOptions.Multiline)]
    private static partial Regex ArrayLimits { get; }

    /// <summary>The most tasks that one array may have.</summary>
    public static async Task<int> ArrayLimitAsync(CancellationToken cancellation) =>
        ArrayLimits
            .Matches((await RunAsync("scontrol", ["show", "config"], "", cancellation)).Output)
            .Select(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))
            .DefaultIfEmpty(DefaultArrayLimit)
            .Min();

    /// <summary>Submits a script and returns the job's number. It is not cancelled, since that would leave its fate unknown.</summary>
    public static async Task<string> SubmitAsync(IEnumerable<string> arguments, string script)
    {
        (bool succeeded, string output, string errors) = await RunAsync(
            "sbatch",
            ["--parsable", .. arguments],
            script,
            CancellationToken.None
        );
        return succeeded && Regex.Match(output, @"^\d+(?=;|\s*$)", RegexOptions.Multiline) is { Success: true } number
            ? number.Value
            : throw new SimulatorException(
                $"Slurm refused the job: {errors.ReplaceLineEndings(" ").Trim()} Mend the keys partition, time, account or sbatch_options, and run again."
            );
    }

    /// <summary>The tasks of the jobs with these names, ended ones too while Slurm remembers them; or why it did not answer.</summary>
    public static async Task<(Dictionary<(string Name, int Index), TaskState>? Tasks, string Errors)> QueueAsync(
        IEnumerable<string> names,
        CancellationToken cancellation
    )
    {
        (bool succeeded, string output, string errors) = await RunAsync(
            "squeue",
            [
                "--noheader",
                "--array",
                "--all",
                "--states=all",
                $"--user={Environment.UserName}",
                $"--name={string.Join(',', names)}",
                "--format=%j|%K|%T|%r",
            ],
            "",
            cancellation
        );
        Dictionary<(string, int), TaskState> tasks = [];
        foreach (string line in output.Split('\n', StringSplitOptions.TrimEntries))
        {
            if (
                line.Split('|', 4) is [string name, string index, string state, string reason]
                && int.TryParse(index, CultureInfo.InvariantCulture, out int task)
            )
            {
                tasks[(name, task)] = new TaskState(state, reason);
            }
        }

        return (succeeded ? tasks : null, errors.Trim());
    }

    public static async Task<bool> CancelAsync(string name) =>
        (
            await RunAsync("scancel", [$"--user={Environment.UserName}", $"--name={name}"], "", CancellationToken.None)
        ).Succeeded;

    private static async Task<(bool Succeeded, string Output, string Errors)> RunAsync(
        string program,
        IEnumerable<string> arguments,
        string input,
        CancellationToken cancellation
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // The user's own filters for these commands would hide jobs.
        foreach (
            string name in start
                .Environment.Keys.Where(name =>
                    name.StartsWith("SQUEUE_", StringComparison.Ordinal)
                    || name.StartsWith("SCANCEL_", StringComparison.Ordinal)
                )
                .ToList()
        )
        {
            start.Environment.Remove(name);
        }

        using Process process = Start(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync(CancellationToken.None),
            errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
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
            return (process.ExitCode == 0, await output, await errors);
        }

        process.Kill();
        cancellation.ThrowIfCancellationRequested();
        return (false, "", $"{program} gave no answer.");
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw new SimulatorException(
                $"Slurm's command {start.FileName} cannot be started. Run the study on a node from which jobs can be submitted, or set simulator.executor = \"local\"."
            );
        }
    }
}
