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
    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample start = await run.EvaluateAsync([.. run.Start]);
        Sample? found = await FindAsync(run, start);
        return found is null ? StopReason.Stalled : StopReason.Converged;
    }

    /// <summary>A sample strictly inside the inequalities and on the equalities, or null if the search gets stuck.</summary>
    public async ValueTask<Sample?> FindAsync(IOptimizationRun run, Sample here)
    {
        if (IsInside(here) && here.Equalities.Length == 0)
        {
            return here;
        }

        while (true)
        {
            here = await run.DifferentiateAsync(here, Derivatives.Gradient);
            var distances = new ConstraintDistances(here);
            Sample? next = await StepAsync(run, here, distances);
            if (next is null)
            {
                return IsInside(here) && distances.Total(here) <= OnSurface ? here : null;
            }

            if (IsInside(next) && Vectors.MaxNorm(distances.Of(next)) <= OnSurface)
            {
                return next;
            }

            here = next;
        }
    }

    private static bool IsInside(Sample sample) => sample.Inequalities.All(g => g < 0);

    private async ValueTask<Sample?> StepAsync(IOptimizationRun run, Sample here, ConstraintDistances distances)
    {
        int d = here.Point.Length;
        double distance = distances.Total(here);
        double inside = margin + (Overshoot * distance);
        Sample goal = here with
        {
            Gradient = new double[d],
            Inequalities = [.. here.Inequalities.Select((g, k) => g + (inside * distances.Slopes[k]))],
        };
        double[] step = QuadraticStep.Solve(Vectors.Identity(d), goal, QuadraticStep.Room(here.Point)).Direction;
        if (distance != 0)
        {
            return await LineSearch.BacktrackAsync(run, here, step, -distance, distances.Total);
        }

        // On the boundary there is no violation to lessen: the whole step either gets inside or does not.
        Sample next = await run.EvaluateAsync(Vectors.Add(here.Point, 1, step));
        return !next.Failed && Vectors.MaxNorm(step) != 0 && IsInside(next) ? next : null;
    }
}
