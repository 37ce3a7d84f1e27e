using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.Mma;

/// <summary>
/// The method of moving asymptotes (Svanberg, 1987). A step that helps is taken at once. After one that does not, the
/// approximations that promised too much get more curvature, as in the globally convergent variant (Svanberg, 2002).
/// Time and memory are linear in the number of variables.
/// </summary>
[ExportPart(
    typeof(IOptimizer),
    "mma",
    "Moving asymptotes; for very many variables and a few inequalities, as in topology optimization."
)]
internal sealed class MmaOptimizer(DescentOptions options) : IOptimizer
{
    // Svanberg's factors for the asymptotes of a variable that keeps its direction and of one that turns.
    private const double Widen = 1.2;
    private const double Narrow = 0.7;

    // Bounds on the asymptotes' distance, in the unit cube.
    private const double Nearest = 1e-4;
    private const double Farthest = 10;

    // Extra curvature is cut by this after each step, so that one bad step does not slow all later ones.
    private const double Relief = 0.3;

    // An approximation that promised too much gets this many times the curvature that would have made it exact.
    private const double Caution = 1.1;

    public OptimizerTraits Traits { get; } = new() { Needs = Derivatives.Gradient, HandlesInequalities = true };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample here = await run.EvaluateAsync([.. run.Start], Derivatives.Gradient);
        double[] distances = [.. here.Point.Select(_ => run.InitialStep)];
        double[] previous = new double[distances.Length];
        double[] curvatures = new double[1 + here.Inequalities.Length];
        double[] multipliers = new double[here.Inequalities.Length];
        while (true)
        {
            var model = new Subproblem(here, distances, curvatures, run.InitialStep);
            double[] step = model.Solve(multipliers);
            if (!(Vectors.MaxNorm(step) > options.Tolerance))
            {
                return Subproblem.IsRelaxed(multipliers) ? StopReason.Stalled : StopReason.Converged;
            }

            Sample next = await run.EvaluateAsync(Vectors.Add(here.Point, 1, step));
            if (next.Failed)
            {
                distances = Vectors.Scale(Narrow * Narrow, distances);
                continue;
            }

            double[] lacking = model.LackingCurvatures(next, step);
            if (model.Merit(next, multipliers) >= model.Merit(here, multipliers) && lacking.Any(lack => lack > 0))
            {
                curvatures =
                [
                    .. curvatures.Zip(lacking, (curvature, lack) =>
                        lack > 0 ? Caution * (curvature + lack) : curvature
                    ),
                ];
                continue;
            }

            MoveAsymptotes(distances, step, previous);
            here = await run.DifferentiateAsync(next, Derivatives.Gradient);
            previous = step;
            curvatures = Vectors.Scale(Relief, curvatures);
        }
    }

    private static void MoveAsymptotes(double[] distances, double[] step, double[] previous)
    {
        for (int t = 0; t < step.Length; t++)
        {
            double factor = (step[t] * previous[t]) switch
            {
                > 0 => Widen,
                < 0 => Narrow,
                _ => 1,
            };
            distances[t] = Math.Clamp(distances[t] * factor, Nearest, Farthest);
        }
    }
}
