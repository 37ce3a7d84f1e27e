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
    public OptimizerTraits Traits { get; } = new() { Needs = Derivatives.Hessian };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        for (Sample here = await run.EvaluateAsync([.. run.Start], Derivatives.Hessian); ; )
        {
            double[] direction = QuadraticStep.Solve(here.Hessian, here, QuadraticStep.Room(here.Point)).Direction;
            double length = Vectors.MaxNorm(direction);
            if (
                length <= options.Tolerance
                || await LineSearch.MinimizeAsync(run, here, direction, 0.9) is not { } found
            )
            {
                return length <= options.Tolerance ? StopReason.Converged : LineSearch.Verdict(length);
            }

            here = await run.DifferentiateAsync(found, Derivatives.Hessian);
        }
    }
}
