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
    // Beyond this weight the objective is lost in rounding.
    private const double LargestWeight = 1e14;

    private readonly IOptimizer _inner = options.CreateInner(parts);

    public OptimizerTraits Traits =>
        new()
        {
            Needs = _inner.Traits.Needs,
            HandlesInequalities = true,
            HandlesEqualities = true,
        };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Penalty penalty = await Penalty.StartAsync(run, _inner, [.. run.Start]);
        int inequalities = penalty.Here.Inequalities.Length;
        double Miss(int k, double c) => k < inequalities ? Math.Max(c, 0) : c;
        for (double weight = 10, step = run.InitialStep; weight < LargestWeight; weight *= 10)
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
        double weight = 1e-2,
            step = run.InitialStep;
        do
        {
            double moved = await penalty.MinimizeAsync(
                (_, c) => c < 0 ? (-weight * Math.Log(-c), -weight / c) : (double.PositiveInfinity, 0),
                step,
                0
            );
            (weight, step) = (weight / 10, Math.Clamp(moved / 10, weight / 10, run.InitialStep));
        } while (weight * start.Inequalities.Length > options.Tolerance / 10);

        return StopReason.Converged;
    }
}
