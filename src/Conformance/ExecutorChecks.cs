using System.Collections.Concurrent;
using static PluginSparse.Conformance.Trial;

namespace PluginSparse.Conformance;

/// <summary>Lets an executor run a small shell command, in a folder that is deleted afterwards.</summary>
internal sealed class ExecutorChecks(Trial trial, string folder)
{
    private const int Failing = 3;
    private const int Endless = 9;

    // Ids differ from the values, so that an executor which mixes them up is found out.
    private const int IdOffset = 10;

    // The simulator echoes its parameter, but fails for 3 and takes long for 9.
    private static readonly string[] s_command = OperatingSystem.IsWindows()
        ?
        [
            "powershell",
            "-NoProfile",
            "-Command",
            "if ({x} -eq 3) { exit 1 }; if ({x} -eq 9) { Start-Sleep 600 }; 'f = {x}'",
        ]
        : ["sh", "-c", "[ {x} = 3 ] && exit 1; [ {x} = 9 ] && sleep 600; echo f = {x}"];

    private int _calls;

    public static async Task RunAsync(Trial trial)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("pluginsparse-check-");
        await new ExecutorChecks(trial, folder.FullName).CheckAllAsync();
        try
        {
            folder.Delete(recursive: true);
        }
        catch (IOException)
        {
            // A job that is still ending may write there. That is no fault of the executor.
        }
    }

    private static void ExpectRight(IReadOnlyCollection<RunOutcome> outcomes, int[] values)
    {
        foreach (RunOutcome outcome in outcomes)
        {
            int x = outcome.Id - IdOffset;
            bool isOnce = outcomes.Count(other => other.Id == outcome.Id) == 1;
            Expect(values.Contains(x) && isOnce, $"it reported the id {outcome.Id} twice or unasked");
            if (x == Failing)
            {
                Expect(outcome.Failure is [_, ..], $"it gave no failure for a command that exits with 1");
                continue;
            }

            string given = outcome.Failure ?? string.Join(", ", outcome.Outputs);
            Expect(outcome.Outputs.SequenceEqual([x]), $"for a command that prints f = {x} it gave: {given}");
        }
    }

    private static async Task ThrowsAsync<TException>(Func<Task> action)
        where TException : Exception
    {
        try
        {
            await action();
        }
        catch (TException)
        {
            return;
        }

        Expect(false, $"it returned as if nothing had happened");
    }

    private async Task CheckAllAsync()
    {
        bool makesRuns = false;
        await trial.CheckAsync("report each run once, with its own outputs or its failure", async () =>
        {
            makesRuns = await ReportsEachRunAsync();
        });
        await trial.CheckAsync("throw when it is cancelled before it starts", () =>
            ThrowsAsync<OperationCanceledException>(() =>
                ExecuteAsync(Create(), [1], _ => { }, new CancellationToken(canceled: true))
            )
        );
        if (!makesRuns)
        {
            return;
        }

        using var source = new CancellationTokenSource();
        await trial.CheckAsync("report a run as soon as it ends, and end the others when it is cancelled", () =>
            ThrowsAsync<OperationCanceledException>(() =>
                ExecuteAsync(Create(), [1, Endless], _ => source.CancelAsync(), source.Token)
            )
        );
        await trial.CheckAsync("pass on an exception from report", () =>
            ThrowsAsync<SimulatorException>(() =>
                ExecuteAsync(Create(), [1, Endless], _ => throw new SimulatorException("The study gives up."))
            )
        );
        await trial.CheckAsync(
            "serve a call while an earlier one goes on, as it says that it can refill",
            RefillsAsync
        );
    }

    // False if it cannot run here, or leaves runs due.
    private async Task<bool> ReportsEachRunAsync()
    {
        int[] values = [1, 2, Failing, 4];
        ConcurrentQueue<RunOutcome> outcomes = [];
        try
        {
            await ExecuteAsync(Create(), values, outcomes.Enqueue);
        }
        catch (SimulatorException error)
        {
            trial.Notes.Add($"it cannot run here: {error.Message}");
            return false;
        }

        ExpectRight(outcomes, values);
        if (outcomes.Count < values.Length)
        {
            trial.Notes.Add("it leaves runs due, so a study will wait for them.");
        }

        return outcomes.Count == values.Length;
    }

    private async Task RefillsAsync()
    {
        IExecutor executor = Create();
        if (!executor.CanRefill)
        {
            return;
        }

        using var source = new CancellationTokenSource();
        ConcurrentQueue<RunOutcome> strays = [];
        Task first = ExecuteAsync(executor, [Endless], strays.Enqueue, source.Token);
        try
        {
            foreach (int x in (int[])[1, 2])
            {
                ConcurrentQueue<RunOutcome> outcomes = [];
                await ExecuteAsync(executor, [x], outcomes.Enqueue, source.Token);
                Expect(outcomes.Count == 1, $"a later call for one run reported {outcomes.Count}");
                ExpectRight(outcomes, [x]);
            }

            Expect(strays.IsEmpty && !first.IsCompleted, $"a later call disturbed the earlier one");
        }
        finally
        {
            await source.CancelAsync();
        }

        await ThrowsAsync<OperationCanceledException>(() => first);
    }

    private IExecutor Create() =>
        trial.Create<IExecutor>(
            new StudyDefinition()
                .Parameter("x", 0, Endless)
                .Set("simulator.command", s_command)
                .Set("simulator.outputs", "f")
                .Set("simulator.parallel", 2)
        );

    private Task ExecuteAsync(
        IExecutor executor,
        int[] values,
        Action<RunOutcome> report,
        CancellationToken cancellation = default
    )
    {
        string runs = Path.Combine(folder, Invariant($"{Interlocked.Increment(ref _calls)}"));
        RunRequest Request(int x) => new(IdOffset + x, [x], Path.Combine(runs, Invariant($"{IdOffset + x}")));
        return executor.ExecuteAsync(Array.ConvertAll(values, Request), report, cancellation);
    }
}
