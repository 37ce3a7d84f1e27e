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

    // A restart has gained nothing if it has moved by at most this many of its final sizes.
    private const double Unmoved = 10;

    // A new simplex is this many times as large as the last one ended, or this share of the way that it went.
    private const double Regrowth = 100;
    private const double ShareOfMove = 0.01;

    public OptimizerTraits Traits { get; } = new();

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample best = await run.EvaluateAsync([.. run.Start]);
        double size = run.InitialStep;
        while (true)
        {
            double goal = Math.Max(Shrinkage * size, options.Tolerance);
            Sample found = await DescendAsync(run, best, size, goal);
            double moved = Vectors.Distance(found.Point, best.Point);
            if (goal == options.Tolerance && moved <= Unmoved * goal)
            {
                return StopReason.Converged;
            }

            best = found;
            size = Math.Min(run.InitialStep, Math.Max(Regrowth * goal, ShareOfMove * moved));
        }
    }

    private static async ValueTask<Sample> DescendAsync(IOptimizationRun run, Sample start, double size, double goal)
    {
        int d = start.Point.Length;
        double[][] corners = [.. Enumerable.Range(0, d).Select(t => Corner(start.Point, t, size))];
        Sample[] simplex = [start, .. await run.EvaluateAsync(corners)];
        while (true)
        {
            simplex = [.. simplex.OrderBy(vertex => vertex.Value)];
            Sample best = simplex[0];
            if (simplex.All(vertex => Vectors.Distance(vertex.Point, best.Point) <= goal))
            {
                return best;
            }

            if (await ReplaceWorstAsync(run, simplex) is { } better)
            {
                simplex[d] = better;
            }
            else
            {
                simplex = [best, .. await run.EvaluateAsync(Shrunk(simplex))];
            }
        }
    }

    // A better vertex on the line from the worst through the centre of the others; null if none is found.
    private static async ValueTask<Sample?> ReplaceWorstAsync(IOptimizationRun run, Sample[] bestFirst)
    {
        int d = bestFirst.Length - 1;
        double expansion = 1 + (2 / Order(bestFirst));
        double contraction = 0.75 - (0.5 / Order(bestFirst));
        Sample worst = bestFirst[d];
        double[] centre = new double[d];
        foreach (Sample vertex in bestFirst[..d])
        {
            Vectors.AddTo(centre, 1.0 / d, vertex.Point);
        }

        ValueTask<Sample> TryAsync(double factor) =>
            run.EvaluateAsync(Vectors.Add(centre, factor, Vectors.Subtract(centre, worst.Point)));

        Sample reflected = await TryAsync(1);
        if (reflected.Value < bestFirst[0].Value)
        {
            Sample expanded = await TryAsync(expansion);
            return expanded.Value < reflected.Value ? expanded : reflected;
        }

        if (reflected.Value < bestFirst[d - 1].Value)
        {
            return reflected;
        }

        Sample contracted = await TryAsync(reflected.Value < worst.Value ? contraction : -contraction);
        bool isBetter = contracted.Value < worst.Value && contracted.Value <= reflected.Value;
        return isBetter ? contracted : null;
    }

    private static double[][] Shrunk(Sample[] bestFirst)
    {
        double[] best = bestFirst[0].Point;
        double share = 1 - (1 / Order(bestFirst));
        return [.. bestFirst[1..].Select(vertex => Vectors.Add(best, share, Vectors.Subtract(vertex.Point, best)))];
    }

    // The n of Gao and Han's coefficients. At 2 they are Nelder and Mead's own.
    private static double Order(Sample[] simplex) => Math.Max(simplex.Length - 1, 2);

    private static double[] Corner(double[] start, int axis, double size)
    {
        double[] point = [.. start];
        point[axis] += point[axis] + size <= 1 ? size : -size;
        return point;
    }
}
