using System.Collections.Concurrent;
using System.Globalization;
using PluginSparse.Executors.Slurm;

namespace PluginSparse.Tests.Plugins.Executors;

/// <summary>Answers as Slurm's commands do, for the faults that a real one does not show on demand. Bash runs the tasks.</summary>
internal sealed class PretendedSlurm(Workspace workspace)
{
    private readonly ConcurrentQueue<(string Name, int Index, int Job, Task<Finished> Ending)> _tasks = [];
    private int _jobs;

    /// <summary>Each command so far, with its arguments.</summary>
    public ConcurrentQueue<string> Calls { get; } = [];

    /// <summary>From an array's size to the error that refuses it, or null.</summary>
    public Func<int, string?> Refusal { get; set; } = _ => null;

    /// <summary>From the number of an accepted job to what sbatch says.</summary>
    public Func<int, Reply> Confirmation { get; set; } = job => new Reply(true, $"{job}\n", "");

    /// <summary>Where the jobs are; squeue sees them only if it is sent there.</summary>
    public string? Cluster { get; set; }

    /// <summary>Whether jobs are accepted and forgotten at once, without being run.</summary>
    public bool Forgets { get; set; }

    public int Started => _tasks.Count;

    public int Running => _tasks.Count(task => !task.Ending.IsCompleted);

    public int Count(string program) => Calls.Count(call => call.StartsWith(program, StringComparison.Ordinal));

    public Task<Reply> RunAsync(string program, IReadOnlyList<string> arguments, string input, CancellationToken _)
    {
        Calls.Enqueue($"{program} {string.Join(' ', arguments)}");
        string? Option(string name) =>
            arguments.LastOrDefault(word => word.StartsWith(name, StringComparison.Ordinal))?[name.Length..];
        Reply reply = program switch
        {
            "sbatch" => Submit(Option("--job-name=")!, Option("--array=0-")!, Option("--output=")!, input),
            "squeue" when Option("--clusters=") == Cluster => new Reply(true, Queue(), ""),
            _ => new Reply(true, "", ""),
        };
        return Task.FromResult(reply);
    }

    private Reply Submit(string name, string lastIndex, string log, string script)
    {
        int size = 1 + int.Parse(lastIndex.Split('%')[0], CultureInfo.InvariantCulture);
        if (Refusal(size) is { } error)
        {
            return new Reply(false, "", error);
        }

        _jobs++;
        string path = workspace.Write($"{name}.job", script);
        for (int index = 0; index < size && !Forgets; index++)
        {
            string own = log.Replace("%a", $"{index}", StringComparison.Ordinal);
            string line = $"SLURM_ARRAY_TASK_ID={index} bash \"$0\" >\"$1\" 2>&1";
            _tasks.Enqueue((name, index, _jobs, workspace.ExecuteAsync("sh", "-c", line, path, own)));
        }

        return Confirmation(_jobs);
    }

    private string Queue()
    {
        static string State(Task<Finished> ending) =>
            ending switch
            {
                { IsCompleted: false } => "RUNNING",
                { Result.ExitCode: 0 } => "COMPLETED",
                _ => "FAILED",
            };
        return string.Concat(_tasks.Select(task => $"{task.Name}|{task.Index}|{task.Job}|{State(task.Ending)}|None\n"));
    }
}
