using PluginSparse.Algebra;
using PluginSparse.Optimization;
using static PluginSparse.Conformance.Trial;

namespace PluginSparse.Conformance;

internal static class OptimizerChecks
{
    private const int Budget = 4000;

    // Any method that descends at all comes this near to the minimum of a round bowl.
    private const double Near = 0.05;

    public static async Task RunAsync(Trial trial)
    {
        IOptimizer? made = null;
        if (!await trial.CheckAsync("be constructible with its default options", () =>
            {
                made = trial.Create<IOptimizer>();
            }))
        {
            return;
        }

        var watched = new WatchedOptimizer(made!);
        Task<Minimum> RunAsync(Problem problem, int budget = Budget, CancellationToken token = default) =>
            Minimizer.RunAsync(watched, problem, budget, new Random(1), token).AsTask();
        async Task FindsAsync(double[] wanted, Problem problem)
        {
            Sample? best = (await RunAsync(problem with { FeasibilityTolerance = 1e-4 })).Best;
            Expect(
                best is not null && Vectors.Distance(best.Point, wanted) <= Near,
                $"it ended at {Text(best?.Point ?? [])} in place of {Text(wanted)}"
            );
        }

        if (!await trial.CheckAsync("keep to its budget", async () => await RunAsync(Bowl([0.3, 0.6]), 3)))
        {
            return;
        }

        await trial.CheckAsync("stop when it is cancelled", async () =>
        {
            using var source = new CancellationTokenSource();
            Task run = RunAsync(Bowl([0.3, 0.6], sample => Cancelled(source, sample)), token: source.Token);
            await run.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await (run.IsFaulted ? run : Task.CompletedTask);
            Expect(run.IsCanceled, $"it returned as if nothing had happened");
        });
        await trial.CheckAsync("find the minimum of a bowl in one dimension", () => FindsAsync([0.3], Bowl([0.3])));
        await trial.CheckAsync("find the minimum of a bowl in three dimensions", () =>
            FindsAsync([0.3, 0.6, 0.45], Bowl([0.3, 0.6, 0.45]))
        );
        await trial.CheckAsync("find a minimum on the edge of the box", () => FindsAsync([0, 0.6], Bowl([-0.3, 0.6])));
        await trial.CheckAsync("cope with points that fail", () =>
            FindsAsync(
                [0.3, 0.6],
                Bowl([0.3, 0.6], sample =>
                    sample.Point[0] < 0.15 || sample.Point[1] > 0.9
                        ? new Sample(sample.Point, double.PositiveInfinity)
                        : sample
                )
            )
        );
        await trial.CheckAsync("cope with a constant function", async () =>
            await RunAsync(Bowl([0.3, 0.6], sample => sample with { Value = 1, Residuals = [1] }), 200)
        );
        await trial.CheckAsync("take its course from the seed alone, and keep no state between runs", async () =>
            Expect(
                (await RunAsync(Bowl([0.3, 0.6]), 40)).Best!.Value
                    == (await RunAsync(Bowl([0.3, 0.6]), 40)).Best!.Value,
                $"two runs with one seed differ; use run.Random"
            )
        );
        if (made!.Traits.HandlesInequalities)
        {
            await trial.CheckAsync("handle inequalities, as it says", () =>
                FindsAsync(
                    [0.45, 0.75],
                    Bowl([0.3, 0.6], sample => sample with { Inequalities = [1.2 - sample.Point.Sum()] })
                )
            );
        }

        if (made.Traits.HandlesEqualities)
        {
            await trial.CheckAsync("handle equalities, as it says", () =>
                FindsAsync(
                    [0.2, 0.5],
                    Bowl([0.3, 0.6], sample => sample with { Equalities = [0.7 - sample.Point.Sum()] })
                )
            );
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
        Problem.Of([.. centre.Select(_ => 0.8)], (point, _) =>
        {
            double[] residuals = Vectors.Subtract(point, centre);
            var sample = new Sample(point, Vectors.Dot(residuals, residuals)) { Residuals = residuals };
            return change?.Invoke(sample) ?? sample;
        });
}
