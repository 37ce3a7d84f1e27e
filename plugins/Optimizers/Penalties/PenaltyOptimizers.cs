using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.Penalties;

/// <summary>Courant's penalty method (1943), as in Nocedal and Wright (2006), framework 17.1.</summary>
[ExportPart(
    typeof(IOptimizer),
    "squared-penalty",
    "Adds the squared violations with a growing weight; approaches the constraints from outside."
)]
internal sealed class SquaredPenaltyOptimizer(PenaltyOptions options, IPartProvider parts) : IOptimizer
{
    private const double FirstWeight = 10;

    private readonly IOptimizer _inner = options.CreateInner(parts);

    public OptimizerTraits Traits => Penalty.TraitsRound(_inner);

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Penalty penalty = await Penalty.StartAsync(run, _inner, [.. run.Start]);
        int inequalities = penalty.Here.Inequalities.Length;
        double Miss(int k, double c) => k < inequalities ? Math.Max(c, 0) : c;
        double step = run.InitialStep;
        for (double weight = FirstWeight; weight < Penalty.LargestWeight; weight *= Penalty.WeightFactor)
        {
            await penalty.MinimizeAsync((k, c) => (weight * Miss(k, c) * Miss(k, c), 2 * weight * Miss(k, c)), step, 0);
            step = Math.Min(Vectors.MaxNorm([.. penalty.Constraints.Select((c, k) => Miss(k, c))]), run.InitialStep);
            if (step <= options.Tolerance)
            {
                return StopReason.Converged;
            }
        }

        return StopReason.Stalled;
    }
}

/// <summary>The barrier method of Frisch, Fiacco and McCormick, as in Boyd and Vandenberghe (2004), section 11.3.</summary>
[ExportPart(
    typeof(IOptimizer),
    "log-barrier",
    "Stays strictly inside the inequalities, after a search for a feasible start."
)]
internal sealed class LogBarrierOptimizer(PenaltyOptions options, IPartProvider parts) : IOptimizer
{
    // The start should be well inside, where the barrier is not yet steep.
    private const double StartMargin = 1e-3;

    private const double FirstWeight = 1e-2;

    private readonly IOptimizer _inner = options.CreateInner(parts);

    public OptimizerTraits Traits => new() { Needs = _inner.Traits.Needs, HandlesInequalities = true };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        if (await new Feasibility(StartMargin).FindAsync(run, await run.EvaluateAsync([.. run.Start])) is not { } start)
        {
            return StopReason.Stalled;
        }

        // The minimum for the weight μ is at most μ per constraint above the true one.
        Penalty penalty = await Penalty.StartAsync(run, _inner, start.Point);
        double weight = FirstWeight;
        double step = run.InitialStep;
        (double Value, double Slope) Barrier(int _, double c) =>
            c < 0 ? (-weight * Math.Log(-c), -weight / c) : (double.PositiveInfinity, 0);
        do
        {
            double moved = await penalty.MinimizeAsync(Barrier, step, reduction: 0);
            weight /= Penalty.WeightFactor;
            step = Math.Clamp(moved / Penalty.WeightFactor, weight, run.InitialStep);
        } while (weight * start.Inequalities.Length > options.Tolerance / Penalty.WeightFactor);

        return StopReason.Converged;
    }
}
