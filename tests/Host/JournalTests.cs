using PluginSparse.Grids;

namespace PluginSparse.Tests.Host;

public sealed class JournalTests : IDisposable
{
    private readonly Workspace _workspace = new();
    private readonly List<double[]> _calls = [];

    public static TheoryData<string> Methods => ["auto", "surrogate", "direct"];

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task A_journal_that_is_cut_at_any_byte_resumes_to_the_same_result_and_repeats_nothing(string method)
    {
        StudyResult whole = await Study(method, 40).RunAsync(_workspace["whole"]);
        byte[] journal = await File.ReadAllBytesAsync(_workspace["whole/journal.jsonl"]);
        var random = new Random(1);
        foreach (
            int length in Enumerable
                .Range(0, 25)
                .Select(_ => random.Next(journal.Length))
                .Concat([0, 1, journal.Length - 1, journal.Length])
        )
        {
            string folder = Directory.CreateDirectory(_workspace[$"cut{length}"]).FullName;
            await File.WriteAllBytesAsync(Path.Combine(folder, "journal.jsonl"), journal[..length]);
            int kept = System
                .Text.Encoding.UTF8.GetString(journal, 0, length)
                .Split('\n')
                .Count(line =>
                    line.Contains("\"run\"", StringComparison.Ordinal) && line.EndsWith("}}", StringComparison.Ordinal)
                );
            _calls.Clear();
            StudyResult resumed = await Study(method, 40).RunAsync(folder);
            Assert.Equal(whole.Best!.Parameters, resumed.Best!.Parameters);
            Assert.Equal(
                (whole.Evaluations.Count - kept, whole.Evaluations.Count - kept),
                (_calls.Count, resumed.NewEvaluations)
            );
            Assert.Equal(_workspace.Lines("whole/journal.jsonl"), _workspace.Lines($"cut{length}/journal.jsonl"));
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task A_new_budget_and_question_go_on_from_the_runs_already_paid_for(string method)
    {
        int paid = (await Study(method, 40).RunAsync(_workspace.Folder)).Evaluations.Count;
        StudyResult more = await Study(method, 200)
            .Minimize("(a - 1)^2 + b")
            .With("basis.degree=5")
            .RunAsync(_workspace.Folder);
        int testsForNoise = method == "auto" ? 1 : 0;
        Assert.Equal(_calls.Count - testsForNoise, _calls.Distinct(SequenceComparer<double>.Instance).Count());
        Assert.Equal((_calls.Count, _calls.Count - paid), (more.Evaluations.Count, more.NewEvaluations));
        Assert.InRange(_calls.Count, paid + 1, 200);
        Assert.InRange(more.Best!.Objective, 0, 1e-4);

        StudyResult again =
                await Study(method, 200).Minimize("(a - 1)^2 + b").With("basis.degree=5").RunAsync(_workspace.Folder),
            less = await Study(method, 10).Minimize("(a - 1)^2 + b").RunAsync(_workspace.Folder);
        Assert.Equal(
            (0, 0, more.Best.Id, more.Best.Id),
            (again.NewEvaluations, less.NewEvaluations, again.Best!.Id, less.Best!.Id)
        );
    }

    [Fact]
    public void A_slow_solve_is_kept_and_used_again_only_if_it_is_right()
    {
        var context = Moq.Mock.Of<IStudyContext>();
        Moq.Mock.Get(context)
            .Setup(own => own.StateFile(Moq.It.IsAny<string>()))
            .Returns((string name) => _workspace[name]);
        TensorBasis basis = Installed.Basis("hat", 1, 1);
        SparseGrid grid = TestGrids.Regular(basis, 11);
        int solves = 0;
        double First(double value, bool isRight) =>
            new Surrogates.SolveCache(context, basis).Solve(
                grid,
                [
                    [.. Enumerable.Repeat(value, grid.Count)],
                ],
                () =>
                {
                    Thread.Sleep(60);
                    return
                    [
                        [.. Enumerable.Repeat((double)++solves, grid.Count)],
                    ];
                },
                _ => isRight
            )[0][0];
        Assert.Equal([1, 1, 2, 3], [First(7, true), First(7, true), First(8, true), First(7, false)]);
    }

    [Fact]
    public async Task Runs_outside_narrowed_bounds_still_count_but_cannot_be_the_best()
    {
        await Study("surrogate", 40).RunAsync(_workspace.Folder);
        StudyResult result = await Study("surrogate", 60).Parameter("x1", 1, 2).RunAsync(_workspace.Folder);
        Assert.Equal((60, 20), (result.Evaluations.Count, result.NewEvaluations));
        Assert.InRange(result.Best!.Parameters["x1"], 1, 2);
    }

    [Fact]
    public async Task Each_result_is_on_disk_before_the_next_run_and_cancellation_keeps_them()
    {
        using var source = new CancellationTokenSource();
        int calls = 0;
        StudyResult result = await Installed
            .Cube(2)
            .Minimize("f")
            .Budget(50)
            .Function("f", point =>
            {
                using var journal = new StreamReader(
                    new FileStream(_workspace["journal.jsonl"], FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
                );
                bool allOnDisk = journal.ReadToEnd().Split("\"run\"").Length - 1 == calls;
                if (++calls == 12)
                {
                    source.Cancel();
                }

                return allOnDisk ? point["x1"] : double.NaN;
            })
            .RunAsync(_workspace.Folder, source.Token);
        Assert.Equal((StudyStatus.Interrupted, 12, 0), (result.Status, result.Evaluations.Count, result.Failed));
    }

    [Fact]
    public async Task A_damaged_line_or_a_new_parameter_is_refused_and_nothing_is_lost()
    {
        await Study("direct", 10).RunAsync(_workspace.Folder);
        string[] lines = _workspace.Lines("journal.jsonl");
        Assert.Contains(
            "do not fit this study",
            (
                await Assert.ThrowsAsync<InputException>(() =>
                    Study("direct", 10).Parameter("z", 0, 1).RunAsync(_workspace.Folder)
                )
            ).Message
        );
        string damaged = string.Join('\n', [.. lines[..4], "{oops", .. lines[4..]]);
        _workspace.Write("journal.jsonl", damaged);
        Assert.Contains(
            "journal.jsonl:5:",
            (await Assert.ThrowsAsync<InputException>(() => Study("direct", 10).RunAsync(_workspace.Folder))).Message
        );
        await Study("direct", 10)
            .RunAsync(new RunOptions { ResultFolder = _workspace.Folder, EarlierRuns = EarlierRuns.Drop });
        Assert.Equal(damaged, await File.ReadAllTextAsync(_workspace["dropped-1/journal.jsonl"]));
    }

    [Fact]
    public async Task Retries_cost_no_budget_and_failed_runs_can_be_made_again_later()
    {
        HashSet<double> tried = [];
        bool broken = true;
        StudyDefinition study = Installed
            .Cube(1)
            .With("grid.level=3", "simulator.retries=1")
            .Function("f", x => tried.Add(x["x1"]) || (broken && x["x1"] > 0.7) ? throw new IOException("flaky") : 1);
        StudyResult first = await study.RunAsync(_workspace.Folder);
        Assert.Equal((7, 2), (first.Evaluations.Count, first.Failed));
        Assert.Contains("flaky", first.Evaluations.First(run => run.Failure is not null).Failure);
        broken = false;
        Assert.Equal(2, (await study.RunAsync(_workspace.Folder)).Failed);
        StudyResult second = await study.RunAsync(
            new RunOptions { ResultFolder = _workspace.Folder, RetryFailed = true }
        );
        Assert.Equal((7, 2, 0), (second.Evaluations.Count, second.NewEvaluations, second.Failed));
    }

    private StudyDefinition Study(string method, int budget) =>
        Installed
            .Cube(2, -1, 2)
            .Minimize("a^2 + b")
            .Budget(budget)
            .With($"search.method={method}")
            .Function(["a", "b"], (x, _) =>
            {
                _calls.Add([x["x1"], x["x2"]]);
                return Task.FromResult<double[]>([Math.Sinh(x["x1"] - 0.3), Math.Pow(x["x2"] - (0.5 * x["x1"]), 2)]);
            });
}
