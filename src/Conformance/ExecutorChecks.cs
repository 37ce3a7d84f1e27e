using System.Collections.Concurrent;
using static PluginSparse.Conformance.Trial;

namespace PluginSparse.Conformance;

internal static class ExecutorChecks
{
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

    public static async Task RunAsync(Trial trial)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("pluginsparse-check-");
        StudyDefinition study = new StudyDefinition()
            .Parameter("x", 0, 9)
            .Set("simulator.command", s_command)
            .Set("simulator.outputs", "f")
            .Set("simulator.parallel", 2);
        int batches = 0;
        Task ExecuteAsync(int[] values, Action<RunOutcome> report, CancellationToken token = default)
        {
            string runs = Path.Combine(folder.FullName, Invariant($"{++batches}"));
            return trial
                .Create<IExecutor>(study)
                .ExecuteAsync(
                    [.. values.Select(x => new RunRequest(10 + x, [x], Path.Combine(runs, Invariant($"{10 + x}"))))],
                    report,
                    token
                );
        }

        ConcurrentQueue<RunOutcome> outcomes = [];
        bool works = await trial.CheckAsync("report each run once, with its own outputs or its failure", async () =>
        {
            try
            {
                await ExecuteAsync([1, 2, 3, 4], outcomes.Enqueue);
            }
            catch (SimulatorException error)
            {
                trial.Notes.Add($"it cannot run here: {error.Message}");
            }

            foreach (RunOutcome outcome in outcomes)
            {
                Expect(
                    outcome.Id is >= 11 and <= 14 && outcomes.Count(other => other.Id == outcome.Id) == 1,
                    $"it reported the id {outcome.Id} twice or unasked"
                );
                Expect(
                    outcome.Id == 13 || outcome.Outputs.SequenceEqual([outcome.Id - 10.0]),
                    $"for a command that prints f = {outcome.Id - 10} it gave: {outcome.Failure ?? string.Join(", ", outcome.Outputs)}"
                );
                Expect(
                    outcome.Id != 13 || outcome.Failure is [_, ..],
                    $"it gave no failure for a command that exits with 1"
                );
            }
        });
        trial.Notes.AddRange(
            works && trial.Notes.Count == 0 && outcomes.Count < 4
                ? ["it leaves runs due, so a study will wait for them."]
                : []
        );
        await trial.CheckAsync("throw when it is cancelled before it starts", () =>
            ThrowsAsync<OperationCanceledException>(() =>
                ExecuteAsync([1], _ => { }, new CancellationToken(canceled: true))
            )
        );
        if (works && outcomes.Count == 4)
        {
            using var source = new CancellationTokenSource();
            await trial.CheckAsync("report a run as soon as it ends, and end the others when it is cancelled", () =>
                ThrowsAsync<OperationCanceledException>(() =>
                    ExecuteAsync([1, 9], _ => source.CancelAsync(), source.Token)
                )
            );
            await trial.CheckAsync("pass on an exception from report", () =>
                ThrowsAsync<SimulatorException>(() =>
                    ExecuteAsync([1, 9], _ => throw new SimulatorException("The study gives up."))
                )
            );
        }

        try
        {
            folder.Delete(recursive: true);
        }
        catch (IOException)
        {
            // A job that is still ending may write there. That is no fault of the executor.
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
}
