using System.Globalization;
using System.Text.RegularExpressions;

namespace PluginSparse.Executors.Slurm;

/// <summary>What Slurm says of one task of an array.</summary>
/// <param name="Job">The number of its array.</param>
/// <param name="State">One of the job state codes of squeue(1), spelled out.</param>
/// <param name="Reason">Why it waits.</param>
internal sealed record TaskState(string Job, string State, string Reason)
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

    public bool WaitsUnusually =>
        State == "PENDING"
        && Reason is not ("None" or "Priority" or "Resources" or "JobArrayTaskLimit" or "Prolog" or "Cleaning");
}

/// <summary>Slurm's commands. None of them needs accounting.</summary>
/// <param name="run">What runs them.</param>
/// <param name="usualClusters">The clusters that jobs are sent to; null for the local one.</param>
internal sealed partial class Cluster(CommandRunner run, string? usualClusters)
{
    // Slurm's own default, for a cluster that does not tell.
    private const int DefaultArrayLimit = 1001;

    private static string OwnJobs => $"--user={Environment.UserName}";

    [GeneratedRegex(@"(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d{1,9})", RegexOptions.Multiline)]
    private static partial Regex ArrayLimits { get; }

    /// <summary>The most tasks that one array may have.</summary>
    public async Task<int> ArrayLimitAsync(CancellationToken cancellation)
    {
        Reply reply = await run("scontrol", ["show", "config"], "", cancellation);
        return ArrayLimits
            .Matches(reply.Output)
            .Select(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture))
            .DefaultIfEmpty(DefaultArrayLimit)
            .Min();
    }

    /// <summary>Submits a script. This is not cancelled, since that would leave its fate unknown.</summary>
    public async Task<Submission> SubmitAsync(IEnumerable<string> arguments, string script) =>
        Submission.Of(await run("sbatch", ["--parsable", .. arguments], script, CancellationToken.None));

    /// <summary>The tasks of the jobs with these names, ended ones too while Slurm remembers them; or why it did not answer.</summary>
    public async Task<(Dictionary<(string Name, int Index), TaskState>? Tasks, string Errors)> QueueAsync(
        string? cluster,
        IEnumerable<string> names,
        CancellationToken cancellation
    )
    {
        string[] arguments =
        [
            .. Addressed(cluster),
            "--noheader",
            "--array",
            "--all",
            "--states=all",
            OwnJobs,
            $"--name={string.Join(',', names)}",
            "--format=%j|%K|%F|%T|%r",
        ];
        Reply reply = await run("squeue", arguments, "", cancellation);
        return (reply.Succeeded ? Tasks(reply.Output) : null, reply.Errors);
    }

    /// <summary>Cancels a whole array, which needs only its name.</summary>
    public Task<bool> CancelAsync(Ticket ticket) => CancelAsync(ticket.Cluster, [OwnJobs, $"--name={ticket.Name}"]);

    /// <summary>Cancels some tasks of an array whose number is known.</summary>
    public Task<bool> CancelTasksAsync(IReadOnlyList<Ticket> tickets) =>
        CancelAsync(tickets[0].Cluster, [.. tickets.Select(ticket => ticket.Task)]);

    private static Dictionary<(string, int), TaskState> Tasks(string output)
    {
        Dictionary<(string, int), TaskState> tasks = [];
        foreach (string line in output.Split('\n', StringSplitOptions.TrimEntries))
        {
            if (
                line.Split('|', 5) is [string name, string index, string job, string state, string reason]
                && int.TryParse(index, CultureInfo.InvariantCulture, out int task)
            )
            {
                tasks[(name, task)] = new TaskState(job, state, reason);
            }
        }

        return tasks;
    }

    private async Task<bool> CancelAsync(string? cluster, string[] jobs) =>
        (await run("scancel", [.. Addressed(cluster), .. jobs], "", CancellationToken.None)).Succeeded;

    // squeue and scancel do not read SBATCH_CLUSTERS.
    private string[] Addressed(string? cluster)
    {
        string? clusters = cluster ?? usualClusters;
        return string.IsNullOrEmpty(clusters) ? [] : [$"--clusters={clusters}"];
    }
}
