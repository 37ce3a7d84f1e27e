using Microsoft.Extensions.DependencyInjection;

namespace PluginSparse.Tests.Host.Scheduling;

/// <summary>The host's loop with the template's search, and an application that does nothing but run a search.</summary>
internal static class LoopFixture
{
    private static readonly ServiceProvider s_services = new ServiceCollection()
        .AddPluginSparse()
        .AddPart<MyPlugin.ScatterSearch>()
        .AddPart<Searching>()
        .AddPart<BatchOnly>()
        .BuildServiceProvider();

    public static StudyRunner Runner => s_services.GetRequiredService<StudyRunner>();

    public static double Bowl(IReadOnlyDictionary<string, double> x) =>
        Math.Pow(x["x1"] - 0.3, 2) + Math.Pow(x["x2"] - 0.6, 2);

    public static StudyDefinition Study(int budget, params string[] settings) =>
        Installed
            .Cube(2)
            .Minimize("f")
            .Budget(budget)
            .With("application=searching", "search.method=part-name")
            .With(settings);

    public static Task<StudyResult> LoopAsync(
        this StudyDefinition study,
        string? folder = null,
        CancellationToken cancellation = default
    ) => Runner.RunAsync(study, new RunOptions { ResultFolder = folder }, cancellation);

    /// <summary>Runs a study with a search of the test's own.</summary>
    public static async Task<StudyResult> LoopAsync(
        this StudyDefinition study,
        Func<ISearch> search,
        string? folder = null
    )
    {
        await using ServiceProvider services = new ServiceCollection()
            .AddPluginSparse()
            .AddPart<Searching>()
            .AddKeyedTransient("part-name", (_, _) => search())
            .BuildServiceProvider();
        return await services
            .GetRequiredService<StudyRunner>()
            .RunAsync(study, new RunOptions { ResultFolder = folder });
    }

    [ExportPart(typeof(IApplication), "searching", "")]
    public sealed class Searching(IPartProvider parts, ISearchRunner runner) : IApplication
    {
        private readonly ISearch _search = parts.CreateChosen<ISearch>("part-name");

        public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
        {
            SearchOutcome outcome = await runner.RunAsync(_search);
            if (outcome.End != SearchEnd.Suspended)
            {
                _search.Conclude(outcome.State, cancellation);
            }

            return new ApplicationResult(outcome.Reason);
        }
    }

    /// <summary>Knows nothing of refilling, and fails the runs of a batch that has fewer than three.</summary>
    [ExportPart(typeof(IExecutor), "batch-only", "")]
    public sealed class BatchOnly : IExecutor
    {
        public async Task ExecuteAsync(
            IReadOnlyList<RunRequest> runs,
            Action<RunOutcome> report,
            CancellationToken cancellation
        )
        {
            foreach (RunRequest run in runs)
            {
                await Task.Yield();
                report(
                    runs.Count == 3 ? RunOutcome.Success(run.Id, [run.Point[0]]) : RunOutcome.Failed(run.Id, "no batch")
                );
            }
        }
    }
}
