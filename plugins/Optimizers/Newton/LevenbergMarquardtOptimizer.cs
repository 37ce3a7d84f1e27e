using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.Newton;

/// <summary>Damped Gauss–Newton steps (Levenberg, 1944; Marquardt, 1963) within the box, with Nielsen's rule for the damping (1999).</summary>
[ExportPart(
    typeof(IOptimizer),
    "levenberg-marquardt",
    "For an objective that is a sum of squares, such as a fit to targets."
)]
internal sealed class LevenbergMarquardtOptimizer(DescentOptions options) : IOptimizer
{
    // The first damping, as a share of the largest entry of JᵀJ.
    private const double FirstDamping = 1e-3;

    public OptimizerTraits Traits { get; } = new() { Needs = Derivatives.Gradient, NeedsResiduals = true };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample here = await run.EvaluateAsync([.. run.Start], Derivatives.Gradient);
        int d = here.Point.Length;
        for (double damping = FirstDamping, growth = 2; ; )
        {
            double[] normal = new double[d * d],
                gradient = new double[d];
            foreach ((double residual, double[] row) in here.Residuals.Zip(here.ResidualGradients))
            {
                Vectors.AddOuter(normal, 2, row);
                Vectors.AddTo(gradient, 2 * residual, row);
            }

            double[] damped = Vectors.Add(normal, damping * Vectors.MaxNorm(normal), Vectors.Identity(d));
            double[] step = QuadraticStep
                .Solve(damped, here with { Gradient = gradient }, QuadraticStep.Room(here.Point))
                .Direction;
            if (Vectors.MaxNorm(step) <= options.Tolerance)
            {
                return StopReason.Converged;
            }

            Sample trial = await run.EvaluateAsync(Vectors.Add(here.Point, 1, step));
            double ratio =
                (trial.Value - here.Value)
                / Vectors.Dot(step, Vectors.Add(gradient, 0.5, Vectors.Multiply(normal, step)));
            (here, damping, growth) =
                trial.Value < here.Value
                    ? (
                        await run.DifferentiateAsync(trial, Derivatives.Gradient),
                        damping * Math.Clamp(1 - Math.Pow((2 * ratio) - 1, 3), 1.0 / 3, 2),
                        2
                    )
                    : (here, damping * growth, 2 * growth);
        }
    }
}
