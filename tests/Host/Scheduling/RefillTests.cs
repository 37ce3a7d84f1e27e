using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using static PluginSparse.Tests.Host.Scheduling.LoopFixture;

namespace PluginSparse.Tests.Host.Scheduling;

public sealed class RefillTests : IDisposable
{
    private static readonly string[] s_refill = ["simulator.parallel=4", "simulator.refill=true"];

    private readonly Workspace _workspace = new();
    private readonly ConcurrentQueue<(double, double)> _calls = [];

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("application=searching", "search.method=part-name")]
    [InlineData("application=optimization", "search.method=auto")]
    public async Task One_slow_run_does_not_hold_up_the_other_workers(string application, string method)
    {
        // The first run ends only when all the others have started, which batches could never bring about.
        var allStarted = new TaskCompletionSource();
        int started = 0;
        int going = 0;
        int mostGoing = 0;
        StudyDefinition study = Study(30, [application, method, .. s_refill])
            .Function(["f"], async (x, cancellation) =>
            {
                int number = Interlocked.Increment(ref started);
                mostGoing = Math.Max(mostGoing, Interlocked.Increment(ref going));
                if (number == 30)
                {
                    allStarted.SetResult();
                }

                await (
                    number == 1
                        ? allStarted.Task.WaitAsync(TimeSpan.FromMinutes(2), cancellation)
                        : Task.Delay(1, cancellation)
                );
                Interlocked.Decrement(ref going);
                return [Bowl(x)];
            });

        StudyResult result = await study.LoopAsync();

        Assert.Equal((30, 0), (result.Evaluations.Count, result.Failed));
        Assert.InRange(mostGoing, 2, 4);
    }

    [Theory]
    [InlineData("application=searching", "search.method=part-name")]
    [InlineData("application=optimization", "search.method=auto")]
    public async Task Killed_at_any_byte_a_study_pays_again_only_for_the_runs_in_flight(
        string application,
        string method
    )
    {
        StudyDefinition study = Uneven(30, [application, method, "noise=0", .. s_refill]);
        await study.LoopAsync(_workspace["whole"]);
        string journal = await File.ReadAllTextAsync(_workspace["whole/journal.jsonl"]);
        var random = new Random(1);
        foreach (int length in Enumerable.Range(0, 6).Select(_ => random.Next(journal.Length)).Append(journal.Length))
        {
            _workspace.Write($"{length}/journal.jsonl", journal[..length]);
            (double, double)[] kept = [.. Points(journal[..length], "run")];
            _calls.Clear();

            StudyResult resumed = await study.LoopAsync(_workspace[$"{length}"]);

            Assert.Equal((30, 30 - kept.Length), (resumed.Evaluations.Count, _calls.Count));
            Assert.Empty(_calls.Intersect(kept));
            Assert.Empty(Points(journal[..length], "due").Except(kept).Except(_calls));
            Assert.DoesNotContain(_workspace.Lines($"{length}/journal.jsonl"), line =>
                line.Contains("restart", StringComparison.Ordinal)
            );
        }
    }

    [Theory]
    [InlineData("false", "true")]
    [InlineData("true", "false")]
    public async Task Refill_can_be_switched_on_or_off_halfway(string before, string after)
    {
        using var source = new CancellationTokenSource();
        StudyDefinition first = Study(40, "simulator.parallel=4", $"simulator.refill={before}")
            .Function("f", x =>
            {
                _calls.Enqueue((x["x1"], x["x2"]));
                if (_calls.Count >= 18)
                {
                    source.Cancel();
                }

                return Bowl(x);
            });
        Assert.Equal(StudyStatus.Interrupted, (await first.LoopAsync(_workspace.Folder, source.Token)).Status);

        StudyResult result = await Uneven(40, "simulator.parallel=4", $"simulator.refill={after}")
            .LoopAsync(_workspace.Folder);

        Assert.Equal((40, 40, 40), (result.Evaluations.Count, _calls.Count, _calls.Distinct().Count()));
        Assert.DoesNotContain(_workspace.Lines("journal.jsonl"), line =>
            line.Contains("restart", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_changed_question_takes_over_the_runs_in_flight()
    {
        await Uneven(30, s_refill).LoopAsync(_workspace["whole"]);
        string[] lines = _workspace.Lines("whole/journal.jsonl");
        string half = string.Join(
            '\n',
            lines[..Array.FindIndex(lines, line => line.Contains("\"id\":15,", StringComparison.Ordinal))]
        );
        _workspace.Write("journal.jsonl", half);
        _calls.Clear();
        StudyDefinition changed = Uneven(30, s_refill).Minimize("-f");

        StudyResult result = await changed.LoopAsync(_workspace.Folder);
        StudyResult again = await changed.LoopAsync(_workspace.Folder);

        Assert.Equal(
            (30, 30 - Points(half, "run").Count(), 0),
            (result.Evaluations.Count, _calls.Count, again.NewEvaluations)
        );
        Assert.Empty(Points(half, "due").Except(Points(half, "run")).Except(_calls));
        Assert.Single(_workspace.Lines("journal.jsonl"), line => line.Contains("restart", StringComparison.Ordinal));
    }

    [Fact]
    public async Task An_executor_that_cannot_refill_gets_batches()
    {
        StudyResult result = await Study(
                12,
                "simulator.outputs=f",
                "simulator.command=any",
                "simulator.executor=batch-only",
                "simulator.parallel=3",
                "simulator.refill=true"
            )
            .LoopAsync();
        Assert.Equal((12, 0), (result.Evaluations.Count, result.Failed));
    }

    [Fact]
    public async Task A_simulator_that_never_works_stops_the_study_early()
    {
        StudyResult result = await Study(100, s_refill)
            .Function("f", _ => throw new IOException("no licence"))
            .LoopAsync();
        Assert.Equal(StudyStatus.Failed, result.Status);
        Assert.Contains("no licence", result.StopReason);
        Assert.InRange(result.Evaluations.Count, 8, 12);
    }

    [Fact]
    public async Task A_fault_of_the_search_does_not_lose_the_runs_in_flight()
    {
        var thrown = new TaskCompletionSource();
        var search = new Moq.Mock<ISearch>();
        search
            .Setup(own => own.Propose(Moq.It.IsAny<SearchState>(), Moq.It.IsAny<CancellationToken>()))
            .Returns(
                (SearchState state, CancellationToken _) =>
                {
                    if (state.Pending.Count == 0)
                    {
                        return [new Proposal([0.1, 0.2]), new Proposal([0.3, 0.4])];
                    }

                    thrown.SetResult();
                    throw new InvalidOperationException("a bug");
                }
            );
        StudyDefinition study = Study(10, s_refill)
            .Function(["f"], async (x, cancellation) =>
            {
                await thrown.Task.WaitAsync(TimeSpan.FromMinutes(2), cancellation);
                await Task.Delay(50, cancellation);
                return [Bowl(x)];
            });

        await Assert.ThrowsAsync<InvalidOperationException>(() =>
            study.LoopAsync(() => search.Object, _workspace.Folder)
        );

        Assert.Equal(2, Points(await File.ReadAllTextAsync(_workspace["journal.jsonl"]), "run").Count());
    }

    [Fact]
    public async Task Workers_that_were_mostly_idle_are_reported_with_the_key()
    {
        // The slow run of the one batch lasts until well after the seven others have ended.
        int ended = 0;
        int started = 0;
        StudyDefinition study = Study(8, "simulator.parallel=8")
            .Function(["f"], async (x, cancellation) =>
            {
                var clock = System.Diagnostics.Stopwatch.StartNew();
                if (Interlocked.Increment(ref started) == 1)
                {
                    await Workspace.UntilAsync(() => Volatile.Read(ref ended) == 7);
                    await Task.Delay(TimeSpan.FromSeconds(1.1) + (4 * clock.Elapsed), cancellation);
                }

                Interlocked.Increment(ref ended);
                return [Bowl(x)];
            });

        Assert.Contains("Set refill = true below [simulator]", Assert.Single((await study.LoopAsync()).Warnings));
    }

    // The points of the whole lines of one type.
    private static IEnumerable<(double, double)> Points(string journal, string type) =>
        journal
            .Split('\n')
            .Where(line =>
                line.StartsWith($"{{\"type\":\"{type}\"", StringComparison.Ordinal)
                && line.EndsWith("}}", StringComparison.Ordinal)
            )
            .Select(line => JsonNode.Parse(line)!["parameters"]!)
            .Select(point => ((double)point["x1"]!, (double)point["x2"]!));

    private StudyDefinition Uneven(int budget, params string[] settings) =>
        Study(budget, settings)
            .Function(["f"], async (x, cancellation) =>
            {
                _calls.Enqueue((x["x1"], x["x2"]));
                await Task.Delay(_calls.Count % 5 == 0 ? 20 : 2, cancellation);
                return [Bowl(x)];
            });
}
