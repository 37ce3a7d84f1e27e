using PluginSparse.Algebra;

namespace PluginSparse.Optimizers.NelderMead;

internal sealed record NelderMeadOptions : PartOptions
{
    [Description(
        "Stop when every vertex is within this share of the box of the best one, and a restart gains nothing."
    )]
    [Range(1e-15, 0.1)]
    public double Tolerance { get; init; } = 1e-10;
}

/// <summary>
/// Nelder and Mead's simplex method (1965) with Gao and Han's coefficients for higher dimensions (2012). A simplex can
/// collapse away from a minimum (McKinnon, 1998), above all against a bound, so it is rebuilt until that gains nothing.
/// </summary>
[ExportPart(
    typeof(IOptimizer),
    "nelder-mead",
    "Simplex search with restarts; needs no derivatives and copes with kinks."
)]
internal sealed class NelderMeadOptimizer(NelderMeadOptions options) : IOptimizer
{
    // The first descent ends at this share of its starting size, so that a collapsed simplex is replaced early.
    private const double Shrinkage = 1e-4;

    public OptimizerTraits Traits { get; } = new();

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample best = await run.EvaluateAsync([.. run.Start]);
        for (double size = run.InitialStep; ; )
        {
            double goal = Math.Max(Shrinkage * size, options.Tolerance);
            Sample found = await DescendAsync(run, best, size, goal);
            double moved = Vectors.Distance(found.Point, best.Point);
            if (goal == options.Tolerance && moved <= 10 * goal)
            {
                return StopReason.Converged;
            }

            (best, size) = (found, Math.Min(run.InitialStep, Math.Max(100 * goal, 0.01 * moved)));
        }
    }

    private static async ValueTask<Sample> DescendAsync(IOptimizationRun run, Sample start, double size, double goal)
    {
        int d = start.Point.Length;
        double n = Math.Max(d, 2),
            expansion = 1 + (2 / n),
            contraction = 0.75 - (0.5 / n),
            shrinkage = 1 - (1 / n);
        Sample[] simplex = [start, .. await run.EvaluateAsync([.. Enumerable.Range(0, d).Select(Vertex)])];
        while (true)
        {
            simplex = [.. simplex.OrderBy(vertex => vertex.Value)];
            (Sample best, Sample worst) = (simplex[0], simplex[d]);
            if (simplex.All(vertex => Vectors.Distance(vertex.Point, best.Point) <= goal))
            {
                return best;
            }

            double[] centre = new double[d];
            Array.ForEach(simplex[..d], vertex => Vectors.AddTo(centre, 1.0 / d, vertex.Point));
            ValueTask<Sample> Try(double factor) =>
                run.EvaluateAsync(Vectors.Add(centre, factor, Vectors.Subtract(centre, worst.Point)));

            Sample reflected = await Try(1);
            if (reflected.Value < simplex[d - 1].Value)
            {
                simplex[d] =
                    reflected.Value < best.Value
                    && await Try(expansion) is { } expanded
                    && expanded.Value < reflected.Value
                        ? expanded
                        : reflected;
            }
            else if (
                await Try(reflected.Value < worst.Value ? contraction : -contraction) is { } contracted
                && contracted.Value < worst.Value
                && contracted.Value <= reflected.Value
            )
            {
                simplex[d] = contracted;
            }
            else
            {
                simplex =
                [
                    best,
                    .. await run.EvaluateAsync([
                        .. simplex[1..]
                            .Select(vertex =>
                                Vectors.Add(best.Point, shrinkage, Vectors.Subtract(vertex.Point, best.Point))
                            ),
                    ]),
                ];
            }
        }

        double[] Vertex(int t)
        {
            double[] point = [.. start.Point];
            point[t] += point[t] + size <= 1 ? size : -size;
            return point;
        }
    }
}
