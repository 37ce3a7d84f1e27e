using PluginSparse.Algebra;

namespace PluginSparse.Optimization;

/// <summary>Searches along a direction with values alone, since a gradient by differences costs many of them.</summary>
public static class LineSearch
{
    /// <summary>Next to a smooth minimum, a step shorter than this changes the value by little more than its rounding.</summary>
    public static double BelowRounding => 1e-7;

    private const double ShortestStep = 1e-12;

    // Armijo's test: φ(t) ≤ φ(0) + this · t · φ′(0).
    private const double SufficientDecrease = 1e-4;

    // Each try is at most half the last. After this many, the slope is taken to be noise.
    private const int MostTries = 14;

    // A step that is too long is cut to between these shares, and one that fails to the third.
    private const double HardestCut = 0.1;
    private const double MildestCut = 0.5;
    private const double CutAfterFailure = 0.3;

    // A step that is too short grows by at most this factor.
    private const double MostGrowth = 4;

    /// <summary>Backtracks from the whole step, by parabolas, until Armijo's test holds. Null if it never does.</summary>
    /// <param name="run">The run to evaluate in.</param>
    /// <param name="from">The present point.</param>
    /// <param name="direction">The whole step.</param>
    /// <param name="slope">The merit's derivative along the whole step; negative.</param>
    /// <param name="merit">What to lower; the objective by default.</param>
    /// <param name="whole">The sample at the whole step, if the caller has it.</param>
    public static async ValueTask<Sample?> BacktrackAsync(
        IOptimizationRun run,
        Sample from,
        double[] direction,
        double slope,
        Func<Sample, double>? merit = null,
        Sample? whole = null
    )
    {
        merit ??= sample => sample.Value;
        if (!(slope < 0))
        {
            return null;
        }

        double start = merit(from);
        double length = Vectors.MaxNorm(direction);
        double t = 1;
        for (int tries = 0; tries < MostTries && t * length >= ShortestStep; tries++)
        {
            Sample? known = tries == 0 ? whole : null;
            Sample trial = known ?? await run.EvaluateAsync(Vectors.Add(from.Point, t, direction));
            double change = trial.Failed ? double.PositiveInfinity : merit(trial) - start;
            if (IsSufficient(change, t * slope))
            {
                return trial;
            }

            t *= double.IsFinite(change)
                ? Math.Clamp(ParabolaMinimum(change, t * slope), HardestCut, MildestCut)
                : CutAfterFailure;
        }

        return null;
    }

    /// <summary>
    /// Backtracks, then moves to the minimum of the parabola through what is known for as long as that lies more than
    /// the given share of the step away. This stands in for Wolfe's curvature condition, and lengthens short steps.
    /// </summary>
    /// <param name="run">The run to evaluate in.</param>
    /// <param name="from">The present point, with its gradient.</param>
    /// <param name="direction">The first step to try.</param>
    /// <param name="accuracy">The share of the step by which the minimum may be missed.</param>
    /// <returns>The best sample, or null if none is better than the present one.</returns>
    public static async ValueTask<Sample?> MinimizeAsync(
        IOptimizationRun run,
        Sample from,
        double[] direction,
        double accuracy
    )
    {
        Sample? best = await BacktrackAsync(run, from, direction, Vectors.Dot(from.Gradient, direction));
        for (int tries = 0; best is not null && tries < MostTries; tries++)
        {
            double[] step = Vectors.Subtract(best.Point, from.Point);
            double minimum = ParabolaMinimum(best.Value - from.Value, Vectors.Dot(from.Gradient, step));
            double[] next = Vectors.IntoCube(Vectors.Add(from.Point, Math.Min(minimum, MostGrowth), step));
            bool isWorthARun = Vectors.Distance(next, best.Point) > accuracy * Vectors.Norm(step);
            if (!isWorthARun)
            {
                break;
            }

            Sample trial = await run.EvaluateAsync(next);
            if (!(trial.Value < best.Value))
            {
                break;
            }

            best = trial;
        }

        return best;
    }

    /// <summary>What it means that no decrease was found along a step of this length.</summary>
    public static StopReason Verdict(double length) =>
        length <= BelowRounding ? StopReason.Converged : StopReason.Stalled;

    /// <summary>Armijo's test of a change against the one that the slope predicts.</summary>
    public static bool IsSufficient(double change, double predicted) =>
        change < 0 && change <= SufficientDecrease * predicted;

    /// <summary>A sample's gradient without the parts that push out of the cube.</summary>
    public static double[] FreeGradient(Sample sample)
    {
        double[] gradient = [.. sample.Gradient];
        for (int t = 0; t < gradient.Length; t++)
        {
            bool pushesBelow = sample.Point[t] <= 0 && gradient[t] > 0;
            bool pushesAbove = sample.Point[t] >= 1 && gradient[t] < 0;
            if (pushesBelow || pushesAbove)
            {
                gradient[t] = 0;
            }
        }

        return gradient;
    }

    // In units of the step; infinite if the parabola opens downwards.
    private static double ParabolaMinimum(double change, double slope) =>
        change > slope ? -slope / (2 * (change - slope)) : double.PositiveInfinity;
}
