using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.Penalties;

/// <summary>The method of multipliers of Powell, Hestenes and Rockafellar, as in Birgin and Martínez (2014), algorithm 4.1.</summary>
[ExportPart(
    typeof(IOptimizer),
    "augmented-lagrangian",
    "Method of multipliers for inequalities and equalities, round an inner optimizer."
)]
internal sealed class AugmentedLagrangianOptimizer(PenaltyOptions options, IPartProvider parts) : IOptimizer
{
    private const double FirstWeight = 30;

    // The weight grows unless the violation has fallen to this share.
    private const double Progress = 0.1;

    // With constraints, an inner search ends when its gradient has fallen to this share.
    private const double InnerReduction = 1e-2;

    private const double ShortestStep = 1e-9;

    private readonly IOptimizer _inner = options.CreateInner(parts);

    public OptimizerTraits Traits => Penalty.TraitsRound(_inner);

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Penalty penalty = await Penalty.StartAsync(run, _inner, [.. run.Start]);
        int inequalities = penalty.Here.Inequalities.Length;
        double[] multipliers = new double[penalty.Constraints.Length];
        double weight = FirstWeight;
        double step = run.InitialStep;
        double before = double.PositiveInfinity;

        // An inequality that is slack by more than its multiplier warrants counts as if it were just that slack.
        double Effective(int k, double c) => k < inequalities ? Math.Max(c, -multipliers[k] / weight) : c;
        (double Value, double Slope) Term(int k, double c)
        {
            double miss = Effective(k, c);
            return (miss * (multipliers[k] + (weight * miss / 2)), multipliers[k] + (weight * miss));
        }

        while (weight < Penalty.LargestWeight)
        {
            double moved = await penalty.MinimizeAsync(Term, step, multipliers.Length == 0 ? 0 : InnerReduction);
            double[] misses = [.. penalty.Constraints.Select((c, k) => Effective(k, c))];
            double violation = Vectors.MaxNorm(misses);
            bool hasSettled = moved <= LineSearch.BelowRounding || multipliers.Length == 0;
            if (violation <= options.Tolerance && hasSettled)
            {
                return StopReason.Converged;
            }

            Vectors.AddTo(multipliers, weight, misses);
            if (violation > Math.Max(Progress * before, options.Tolerance))
            {
                weight *= Penalty.WeightFactor;
            }

            before = violation;
            step = Math.Clamp(violation > 0 ? violation : moved / Penalty.WeightFactor, ShortestStep, run.InitialStep);
        }

        return StopReason.Stalled;
    }
}
