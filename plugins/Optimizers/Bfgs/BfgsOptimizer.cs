using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.Bfgs;

/// <summary>
/// The BFGS method (Nocedal and Wright, 2006, chapter 6). Each direction minimizes the quadratic model over the whole
/// box, so bounds join and leave the active set without the estimate being lost.
/// </summary>
[ExportPart(
    typeof(IOptimizer),
    "bfgs",
    "Quasi-Newton descent; the first choice for smooth functions without constraints."
)]
internal sealed class BfgsOptimizer(DescentOptions options) : IOptimizer
{
    // A step is corrected only if the minimum along it is more than this many of its lengths away.
    private const double LineAccuracy = 0.9;

    public OptimizerTraits Traits { get; } = new() { Needs = Derivatives.Gradient };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample here = await run.EvaluateAsync([.. run.Start], Derivatives.Gradient);
        var hessian = new QuasiNewtonHessian(LineSearch.FreeGradient(here), run.InitialStep);
        while (true)
        {
            double[] direction = QuadraticStep.Solve(hessian.Matrix, here, QuadraticStep.Room(here.Point)).Direction;
            double length = Vectors.MaxNorm(direction);
            if (length <= options.Tolerance)
            {
                return StopReason.Converged;
            }

            if (await LineSearch.MinimizeAsync(run, here, direction, LineAccuracy) is { } found)
            {
                Sample next = await run.DifferentiateAsync(found, Derivatives.Gradient);
                hessian.Update(
                    Vectors.Subtract(next.Point, here.Point),
                    Vectors.Subtract(next.Gradient, here.Gradient)
                );
                here = next;
            }
            else if (hessian.IsFresh || length <= LineSearch.BelowRounding)
            {
                return LineSearch.Verdict(length);
            }
            else
            {
                hessian = new QuasiNewtonHessian(LineSearch.FreeGradient(here), length);
            }
        }
    }
}
