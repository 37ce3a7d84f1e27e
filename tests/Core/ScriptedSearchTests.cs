using PluginSparse.Searches;
using static PluginSparse.Tests.Host.Scheduling.LoopFixture;

namespace PluginSparse.Tests.Core;

public sealed class ScriptedSearchTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task Known_points_are_free_and_the_answer_ends_where_the_budget_does()
    {
        List<int[]> answers = [];
        async Task MainAsync(Strand strand)
        {
            answers.Add(
                Ids(
                    await strand.EvaluateAsync([
                        [0.1, 0],
                        [0.2, 0],
                        [0.1, 0],
                    ])
                )
            );
            answers.Add(
                Ids(
                    await strand.EvaluateAsync([
                        [0.2, 0],
                    ])
                )
            );
            answers.Add(
                Ids(
                    await strand.EvaluateAsync([
                        [0.3, 0],
                        [0.1, 0],
                        [0.4, 0],
                        [0.2, 0],
                    ])
                )
            );
            answers.Add(
                Ids(
                    await strand.EvaluateAsync([
                        [0.1, 0],
                        [0.5, 0],
                    ])
                )
            );
        }

        await Study(3).Function("f", Bowl).LoopAsync(() => new Script(MainAsync));

        Assert.Equal(
            [
                [1, 2, 1],
                [2],
                [3, 1],
                [1],
            ],
            answers
        );
    }

    [Fact]
    public async Task A_procedure_may_move_to_other_threads()
    {
        static async Task MainAsync(Strand strand)
        {
            for (int k = 0; k < 20; k++)
            {
                await Task.Yield();
                await strand
                    .EvaluateAsync([
                        [k / 20.0, 0],
                    ])
                    .ConfigureAwait(false);
            }
        }

        StudyResult result = await Study(50).Function("f", Bowl).LoopAsync(() => new Script(MainAsync));

        Assert.Equal(Enumerable.Range(0, 20).Select(k => k / 20.0), result.Evaluations.Select(run => run.Point[0]));
    }

    [Fact]
    public async Task Side_procedures_get_just_the_workers_that_the_main_one_leaves_idle()
    {
        int next = 0;
        async Task WalkAsync(Strand strand, double lane)
        {
            while (
                (
                    await strand.EvaluateAsync([
                        [++next / 100.0, lane],
                    ])
                ).Count == 1
            ) { }
        }

        StudyResult result = await Study(9, "simulator.parallel=3")
            .Function("f", Bowl)
            .LoopAsync(() => new Script(strand => WalkAsync(strand, 0), strand => WalkAsync(strand, 1)));

        Assert.Equal([0, 1, 1, 0, 1, 1, 0, 1, 1], result.Evaluations.Select(run => run.Point[1]));
    }

    private static int[] Ids(IEnumerable<Observation> answers) => [.. answers.Select(answer => answer.Run.Id)];

    private sealed class Script(Func<Strand, Task> main, Func<Strand, Task>? side = null) : ScriptedSearch
    {
        public override SearchTraits Traits { get; } = new();

        protected override Task RunAsync(Strand strand, CancellationToken cancellation) => main(strand);

        protected override Task AssistAsync(Strand strand, CancellationToken cancellation) =>
            side?.Invoke(strand) ?? Task.CompletedTask;
    }
}
