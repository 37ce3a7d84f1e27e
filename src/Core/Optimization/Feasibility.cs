using PluginSparse.Algebra;

namespace PluginSparse.Optimization;

/// <summary>
/// The search for a feasible point. Like the auxiliary problem of the thesis' section 5.1.3, it minimizes the violation
/// and ignores the objective. Its steps are the shortest that meet the linearized constraints, so it also moves a point
/// that is almost feasible to just inside.
/// </summary>
/// <param name="margin">How far inside the inequalities to aim, as a distance in the unit cube.</param>
public sealed class Feasibility(double margin) : IOptimizer
{
    // An equality is met when its linearization is this near.
    private const double OnSurface = 1e-12;

    // Aiming this share of the violation further inside makes up for curvature, and for the error of differences.
    private const double Overshoot = 0.01;

    /// <inheritdoc/>
    public OptimizerTraits Traits { get; } =
        new()
        {
            Needs = Derivatives.Gradient,
            HandlesInequalities = true,
            HandlesEqualities = true,
        };

    /// <inheritdoc/>
    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run) =>
        await FindAsync(run, await run.EvaluateAsync([.. run.Start])) is null
            ? StopReason.Stalled
            : StopReason.Converged;

    /// <summary>A sample strictly inside the inequalities and on the equalities, or null if the search gets stuck.</summary>
    public async ValueTask<Sample?> FindAsync(IOptimizationRun run, Sample here)
    {
        for (double[] lengths = []; ; )
        {
            double[] Distances(Sample sample) =>
                [
                    .. sample
                        .Inequalities.Select(g => Math.Max(g, 0))
                        .Concat(sample.Equalities)
                        .Zip(lengths, (value, length) => value / length),
                ];
            if (
                here.Inequalities.All(g => g < 0)
                && (
                    here.Equalities.Length == 0 || (lengths.Length > 0 && Vectors.MaxNorm(Distances(here)) <= OnSurface)
                )
            )
            {
                return here;
            }

            here = await run.DifferentiateAsync(here, Derivatives.Gradient);
            lengths =
            [
                .. here
                    .InequalityGradients.Concat(here.EqualityGradients)
                    .Select(normal => Vectors.Norm(normal) is > 0 and double length ? length : 1),
            ];
            double distance = Vectors.Norm(Distances(here)),
                inside = margin + (Overshoot * distance);
            Sample goal = here with
            {
                Gradient = new double[here.Point.Length],
                Inequalities = [.. here.Inequalities.Select((g, k) => g + (inside * lengths[k]))],
            };
            double[] step = QuadraticStep
                .Solve(Vectors.Identity(here.Point.Length), goal, QuadraticStep.Room(here.Point))
                .Direction;
            Sample? next =
                distance == 0
                    ? await run.EvaluateAsync(Vectors.Add(here.Point, 1, step))
                    : await LineSearch.BacktrackAsync(run, here, step, -distance, sample =>
                        Vectors.Norm(Distances(sample))
                    );
            if (
                next is null
                || next.Failed
                || Vectors.MaxNorm(step) == 0
                || (distance == 0 && !next.Inequalities.All(g => g < 0))
            )
            {
                return distance <= OnSurface && here.Inequalities.All(g => g < 0) ? here : null;
            }

            here = next;
        }
    }
}
