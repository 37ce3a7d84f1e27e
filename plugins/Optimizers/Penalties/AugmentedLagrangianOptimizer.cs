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

    // The weight grows tenfold unless the violation has fallen to this share.
    private const double Progress = 0.1;

    // Beyond this weight the objective is lost in rounding: the constraints cannot be met.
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
        double[] multipliers = new double[penalty.Constraints.Length];
        double weight = FirstWeight,
            step = run.InitialStep,
            before = double.PositiveInfinity;

        // An inequality that is slack by more than its multiplier warrants counts as if it were just that slack.
        double Effective(int k, double c) => k < inequalities ? Math.Max(c, -multipliers[k] / weight) : c;
        (double, double) Term(int k, double c) =>
            (
                Effective(k, c) * (multipliers[k] + (weight * Effective(k, c) / 2)),
                multipliers[k] + (weight * Effective(k, c))
            );

        while (weight < LargestWeight)
        {
            double moved = await penalty.MinimizeAsync(Term, step, multipliers.Length == 0 ? 0 : 1e-2);
            double[] misses = [.. penalty.Constraints.Select((c, k) => Effective(k, c))];
            double violation = Vectors.MaxNorm(misses);
            if (violation <= options.Tolerance && (moved <= LineSearch.BelowRounding || multipliers.Length == 0))
            {
                return StopReason.Converged;
            }

            Vectors.AddTo(multipliers, weight, misses);
            weight *= violation > Math.Max(Progress * before, options.Tolerance) ? 10 : 1;
            (before, step) = (violation, Math.Clamp(violation > 0 ? violation : moved / 10, 1e-9, run.InitialStep));
        }

        return StopReason.Stalled;
    }
}
