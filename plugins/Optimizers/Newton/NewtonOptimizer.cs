using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.Newton;

/// <summary>Newton's method within the box, with a shifted Hessian where it is indefinite (Nocedal and Wright, 2006, section 3.4).</summary>
[ExportPart(
    typeof(IOptimizer),
    "newton",
    "Newton's method with a line search; the fewest steps on a surrogate, whose Hessian is exact."
)]
internal sealed class NewtonOptimizer(DescentOptions options) : IOptimizer
{
    // A step is corrected only if the minimum along it is more than this many of its lengths away.
    private const double LineAccuracy = 0.9;

    public OptimizerTraits Traits { get; } = new() { Needs = Derivatives.Hessian };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample here = await run.EvaluateAsync([.. run.Start], Derivatives.Hessian);
        while (true)
        {
            double[] direction = QuadraticStep.Solve(here.Hessian, here, QuadraticStep.Room(here.Point)).Direction;
            double length = Vectors.MaxNorm(direction);
            if (length <= options.Tolerance)
            {
                return StopReason.Converged;
            }

            if (await LineSearch.MinimizeAsync(run, here, direction, LineAccuracy) is not { } found)
            {
                return LineSearch.Verdict(length);
            }

            here = await run.DifferentiateAsync(found, Derivatives.Hessian);
        }
    }
}
