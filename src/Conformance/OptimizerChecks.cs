using PluginSparse.Algebra;
using PluginSparse.Optimization;
using static PluginSparse.Conformance.Trial;

namespace PluginSparse.Conformance;

/// <summary>Tries an optimizer on round bowls. How fast it is, is no part of the contract.</summary>
internal sealed class OptimizerChecks(Trial trial, IOptimizer optimizer)
{
    private const int Budget = 4000;

    // Any method that descends at all comes this near to the minimum of a round bowl.
    private const double Near = 0.05;

    // Every search starts with this in each coordinate.
    private const double Start = 0.8;

    private static readonly double[] s_centre = [0.3, 0.6];

    private readonly WatchedOptimizer _watched = new(optimizer);

    public static async Task RunAsync(Trial trial)
    {
        IOptimizer? made = null;
        void Make() => made = trial.Create<IOptimizer>();
        if (await trial.CheckAsync("be constructible with its default options", Make))
        {
            await new OptimizerChecks(trial, made!).RunAsync();
        }
    }

    private static string Text(double[] point) =>
        $"({string.Join(", ", point.Select(x => Files.Numbers.Rounded(x, 3)))})";

    private static Sample Cancelled(CancellationTokenSource source, Sample sample)
    {
        source.Cancel();
        return sample;
    }

    private static Problem Bowl(double[] centre, Func<Sample, Sample>? change = null) =>
        Problem.Of([.. centre.Select(_ => Start)], (point, _) =>
        {
            double[] residuals = Vectors.Subtract(point, centre);
            var sample = new Sample(point, Vectors.Dot(residuals, residuals)) { Residuals = residuals };
            return change?.Invoke(sample) ?? sample;
        });

    private static Sample FailingAtEdges(Sample sample) =>
        sample.Point is [< 0.15, _] or [_, > 0.9] ? new Sample(sample.Point, double.PositiveInfinity) : sample;

    private static Sample Constant(Sample sample) => sample with { Value = 1, Residuals = [1] };

    private async Task RunAsync()
    {
        if (!await trial.CheckAsync("keep to its budget", () => MinimizeAsync(Bowl(s_centre), budget: 3)))
        {
            return;
        }

        await trial.CheckAsync("stop when it is cancelled", CheckCancellationAsync);
        await CheckFindsAsync("find the minimum of a bowl in one dimension", Bowl([0.3]), wanted: [0.3]);
        await CheckFindsAsync(
            "find the minimum of a bowl in three dimensions",
            Bowl([0.3, 0.6, 0.45]),
            wanted: [0.3, 0.6, 0.45]
        );
        await CheckFindsAsync("find a minimum on the edge of the box", Bowl([-0.3, 0.6]), wanted: [0, 0.6]);
        await CheckFindsAsync("cope with points that fail", Bowl(s_centre, FailingAtEdges), wanted: s_centre);
        await trial.CheckAsync("cope with a constant function", () =>
            MinimizeAsync(Bowl(s_centre, Constant), budget: 200)
        );
        await trial.CheckAsync("take its course from the seed alone, and keep no state between runs", CheckSeedAsync);
        if (optimizer.Traits.HandlesInequalities)
        {
            Problem problem = Bowl(s_centre, sample => sample with { Inequalities = [1.2 - sample.Point.Sum()] });
            await CheckFindsAsync("handle inequalities, as it says", problem, wanted: [0.45, 0.75]);
        }

        if (optimizer.Traits.HandlesEqualities)
        {
            Problem problem = Bowl(s_centre, sample => sample with { Equalities = [0.7 - sample.Point.Sum()] });
            await CheckFindsAsync("handle equalities, as it says", problem, wanted: [0.2, 0.5]);
        }
    }

    private async Task CheckFindsAsync(string duty, Problem problem, double[] wanted) =>
        await trial.CheckAsync(duty, async () =>
        {
            Sample? best = (await MinimizeAsync(problem with { FeasibilityTolerance = 1e-4 })).Best;
            Expect(
                best is not null && Vectors.Distance(best.Point, wanted) <= Near,
                $"it ended at {Text(best?.Point ?? [])} in place of {Text(wanted)}"
            );
        });

    private async Task CheckCancellationAsync()
    {
        using var source = new CancellationTokenSource();
        Task run = MinimizeAsync(Bowl(s_centre, sample => Cancelled(source, sample)), token: source.Token);
        await run.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await (run.IsFaulted ? run : Task.CompletedTask);
        Expect(run.IsCanceled, $"it returned as if nothing had happened");
    }

    private async Task CheckSeedAsync()
    {
        Minimum first = await MinimizeAsync(Bowl(s_centre), budget: 40);
        Minimum second = await MinimizeAsync(Bowl(s_centre), budget: 40);
        Expect(first.Best!.Value == second.Best!.Value, $"two runs with one seed differ; use run.Random");
    }

    private Task<Minimum> MinimizeAsync(Problem problem, int budget = Budget, CancellationToken token = default) =>
        Minimizer.RunAsync(_watched, problem, budget, new Random(1), token).AsTask();
}
