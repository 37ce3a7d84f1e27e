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

    // After a success the damping changes by a factor between these. After failures it grows ever faster.
    private const double LeastFactor = 1.0 / 3;
    private const double FirstGrowth = 2;

    public OptimizerTraits Traits { get; } = new() { Needs = Derivatives.Gradient, NeedsResiduals = true };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample here = await run.EvaluateAsync([.. run.Start], Derivatives.Gradient);
        int d = here.Point.Length;
        double damping = FirstDamping;
        double growth = FirstGrowth;
        while (true)
        {
            double[] normal = new double[d * d];
            double[] gradient = new double[d];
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
            if (trial.Value < here.Value)
            {
                double predicted = Vectors.Dot(step, Vectors.Add(gradient, 0.5, Vectors.Multiply(normal, step)));
                double ratio = (trial.Value - here.Value) / predicted;
                damping *= Math.Clamp(1 - Math.Pow((2 * ratio) - 1, 3), LeastFactor, FirstGrowth);
                growth = FirstGrowth;
                here = await run.DifferentiateAsync(trial, Derivatives.Gradient);
            }
            else
            {
                damping *= growth;
                growth *= 2;
            }
        }
    }
}
