namespace PluginSparse.Searches.Auto.Steps;

/// <summary>Grows the sparse grid towards good runs, and runs the minimum of its surrogate.</summary>
internal sealed class GridGrowth(
    SearchSpace space,
    SearchGrid grid,
    GridEvaluator evaluator,
    IOptimizer optimizer,
    Random random,
    CancellationToken cancellation
)
{
    // The surrogate is minimized only between these sizes of the grid, at which it is quick and says something.
    private const int FewestModelledPoints = 3;
    private const int MostModelledPoints = 1000;
    private const double FirstStep = 0.05;

    // A large grid grows by one point in so many at a time, which keeps the work per run constant.
    private const int PointsPerNewPoint = 200;

    // Where hardly any point may be run, or all fall on the same few settings, the grid would only grow in vain. It may
    // have this many points, and so many more for each run.
    private const int FreePoints = 200;
    private const int PointsPerRun = 3;

    private int Count => grid.Sampled.Runs.Count;

    /// <summary>Labels have no order, and so no place on a grid.</summary>
    public bool IsPossible => !space.Problem.Study.Space.HasLabels;

    /// <summary>Adds about so many runs to the grid, whose first level is run in any case.</summary>
    public async ValueTask GrowAsync(int runs)
    {
        if (!IsPossible)
        {
            return;
        }

        int stop = Math.Max(space.Remaining - runs, 0);
        if (Count == 0)
        {
            await grid.Sampled.StartAsync(evaluator, Math.Max(runs, space.Remaining / 2));
            grid.Sampled.Adopt(evaluator.History.Select(observation => observation.Run));
        }

        bool hasGrown = Count > 0;
        while (hasGrown && space.Remaining > stop && Count < FreePoints + (PointsPerRun * space.Known.Count))
        {
            int wanted = Math.Max(space.Parallel, Count / PointsPerNewPoint);
            int allowance = space.Remaining;
            if (space.Parallel > 1)
            {
                allowance = Math.Min(space.InWholeBatches(Math.Max(wanted, 2 * space.Dimension)), allowance);
            }

            hasGrown = await grid.RefineAsync(evaluator, wanted, allowance);
        }
    }

    /// <summary>Runs the minimum of the surrogate next to the best grid point.</summary>
    public async ValueTask CheckMinimumAsync()
    {
        bool isWorthModelling = Count >= FewestModelledPoints && Count <= MostModelledPoints;
        if (!grid.HasValues || !isWorthModelling || space.Remaining == 0)
        {
            return;
        }

        try
        {
            Evaluation best = grid.Sampled.Runs.MinBy(new Merit(space.Problem.Study, grid.Sampled.Runs).Of)!;
            var surrogate = new SurrogateMinima(space.Problem, grid.Sampled, optimizer, random);
            if (await surrogate.FromAsync(space.Problem.PointOf(best), FirstStep, cancellation) is { } found)
            {
                await space.TryAsync([found.Point]);
            }
        }
        catch (HierarchizationException)
        {
            // The search does not depend on this hint. If the final surrogate fails too, the result says so.
        }
    }
}
