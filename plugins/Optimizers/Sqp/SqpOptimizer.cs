using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.Sqp;

/// <summary>
/// Sequential quadratic programming after Han and Powell (Nocedal and Wright, 2006, chapter 18): a damped BFGS estimate
/// of the Lagrangian's Hessian, a line search on the ℓ₁ merit function, and a second-order correction against the
/// Maratos effect. Where the linearized constraints contradict each other, the step lessens their violation.
/// </summary>
[ExportPart(
    typeof(IOptimizer),
    "sqp",
    "Sequential quadratic programming; the first choice for smooth functions with constraints."
)]
internal sealed class SqpOptimizer(DescentOptions options) : IOptimizer
{
    // The merit's weights stay this far above the multipliers, so that a step towards feasibility lowers it strictly.
    private const double Margin = 1.5;

    public OptimizerTraits Traits { get; } =
        new()
        {
            Needs = Derivatives.Gradient,
            HandlesInequalities = true,
            HandlesEqualities = true,
        };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample here = await run.EvaluateAsync([.. run.Start], Derivatives.Gradient);
        var hessian = new QuasiNewtonHessian(here.Gradient, run.InitialStep);
        double[] weights = new double[here.Inequalities.Length + here.Equalities.Length];
        while (true)
        {
            QuadraticStep step = QuadraticStep.Solve(hessian.Matrix, here, QuadraticStep.Room(here.Point));
            double length = Vectors.MaxNorm(step.Direction);
            if (length <= options.Tolerance)
            {
                await run.EvaluateAsync(Vectors.Add(here.Point, 1, step.Direction));
                return step.Relaxed ? StopReason.Stalled : StopReason.Converged;
            }

            weights =
            [
                .. weights.Zip(step.Multipliers, (weight, multiplier) =>
                    Math.Max(Margin * Math.Abs(multiplier), (weight + Math.Abs(multiplier)) / 2)
                ),
            ];
            if (await SearchAsync(run, here, step, hessian.Matrix, weights) is { } found)
            {
                Sample next = await run.DifferentiateAsync(found, Derivatives.Gradient);
                double[] multipliers = step.Relaxed ? new double[weights.Length] : step.Multipliers;
                hessian.Update(
                    Vectors.Subtract(next.Point, here.Point),
                    Vectors.Subtract(Lagrangian(next, multipliers), Lagrangian(here, multipliers))
                );
                here = next;
            }
            else if (hessian.IsFresh || length <= LineSearch.BelowRounding)
            {
                return step.Relaxed ? StopReason.Stalled : LineSearch.Verdict(length);
            }
            else
            {
                hessian = new QuasiNewtonHessian(here.Gradient, length);
            }
        }
    }

    private static async ValueTask<Sample?> SearchAsync(
        IOptimizationRun run,
        Sample here,
        QuadraticStep step,
        double[] hessian,
        double[] weights
    )
    {
        // A relaxed step is judged by the distances to the constraints alone, as it was chosen.
        double[] norms =
        [
            .. here
                .InequalityGradients.Concat(here.EqualityGradients)
                .Select(normal => Vectors.Norm(normal) is > 0 and double norm ? norm : 1),
        ];
        double Merit(Sample sample) =>
            step.Relaxed
                ? Vectors.Norm([.. Misses(sample).Select((miss, k) => miss / norms[k])])
                : sample.Value + Vectors.Dot(weights, Misses(sample));

        Sample predicted = Shifted(here, here, step.Direction, 1);
        double slope =
            Merit(predicted with { Value = 0 })
            - Merit(here with { Value = 0 })
            + (step.Relaxed ? 0 : Vectors.Dot(here.Gradient, step.Direction));
        Sample whole = await run.EvaluateAsync(Vectors.Add(here.Point, 1, step.Direction));
        bool IsSufficient(Sample sample) => LineSearch.IsSufficient(Merit(sample) - Merit(here), slope);

        // The constraints' curvature may spoil a good step. A second one, from their values at its end, allows for it.
        bool hasLeftConstraints = !whole.Failed && !step.Relaxed && whole.Violation() > 0;
        if (hasLeftConstraints && !IsSufficient(whole))
        {
            Sample bent = Shifted(here, whole, step.Direction, -1);
            double[] corrected = QuadraticStep.Solve(hessian, bent, QuadraticStep.Room(here.Point)).Direction;
            bool isSlight = Vectors.Distance(corrected, step.Direction) < Vectors.Norm(step.Direction);
            Sample? second = isSlight ? await run.EvaluateAsync(Vectors.Add(here.Point, 1, corrected)) : null;
            if (second is { Failed: false } && IsSufficient(second))
            {
                return second;
            }
        }

        return await LineSearch.BacktrackAsync(run, here, step.Direction, slope, Merit, whole);
    }

    private static double[] Misses(Sample sample) =>
        [.. sample.Inequalities.Select(g => Math.Max(g, 0)), .. sample.Equalities.Select(Math.Abs)];

    // The sample with another one's constraint values, moved along its own gradients.
    private static Sample Shifted(Sample here, Sample values, double[] step, double factor) =>
        here with
        {
            Inequalities =
            [
                .. values.Inequalities.Select((g, k) => g + (factor * Vectors.Dot(here.InequalityGradients[k], step))),
            ],
            Equalities =
            [
                .. values.Equalities.Select((h, k) => h + (factor * Vectors.Dot(here.EqualityGradients[k], step))),
            ],
        };

    private static double[] Lagrangian(Sample sample, double[] multipliers) =>
        sample
            .InequalityGradients.Concat(sample.EqualityGradients)
            .Zip(multipliers)
            .Aggregate(sample.Gradient, (sum, term) => Vectors.Add(sum, term.Second, term.First));
}
