namespace PluginSparse.Searches.Auto.Steps;

/// <summary>The first runs, all over the box: a small sparse grid, unless the study's data has looked round already.</summary>
internal sealed class FirstLook(SearchSpace space, GridGrowth grid, SpreadRuns spread)
{
    // It takes one run in so many, up to so many per parameter.
    private const int RunsPerFirstRun = 10;
    private const int MostRunsPerParameter = 25;

    // The minimum of the grid's surrogate is one run, for which the other workers wait. That needs so many batches before it.
    private const int BatchesPerLoneRun = 4;

    /// <summary>How many runs it takes. The 2d + 1 coarsest grid points also serve the first descent.</summary>
    public static int Runs(StudyProblem problem)
    {
        int d = problem.Dimension;
        bool affordsAxes = problem.Budget >= 3 * (d + 1);

        // A grid is bad at finding the narrow sets that constraints leave, and models of them are good at it.
        if (affordsAxes && problem.HasCostlyConstraints)
        {
            return (2 * d) + 1;
        }

        return Math.Max(
            Math.Min(problem.Budget / RunsPerFirstRun, MostRunsPerParameter * d),
            affordsAxes ? (2 * d) + 1 : 1
        );
    }

    /// <summary>False if no allowed point gave a result.</summary>
    public async ValueTask<bool> RunAsync()
    {
        int runs = Runs(space.Problem);
        int data = space.Problem.Study.Data.Count(run => run.Failure is null);
        if (data > space.Dimension)
        {
            await RoundBestDataAsync();
        }
        else
        {
            await grid.GrowAsync(runs - space.Known.Count);
        }

        // Spread points make up for grid points that were not allowed, and show each label.
        int labels = space.Parameters.Max(parameter => parameter.Labels.Count);
        await spread.RunAsync(Math.Max(runs, Math.Min(2 * labels, space.Problem.Budget / 2)) - space.Known.Count);
        bool affordsLoneRun = space.Parallel == 1 || runs > BatchesPerLoneRun * space.Parallel;
        if (affordsLoneRun)
        {
            await grid.CheckMinimumAsync();
        }

        while (space.Lowest is null)
        {
            if (!await spread.RunAsync(space.InWholeBatches(space.Dimension)))
            {
                await space.EvaluateAsync(space.Known.Count == 0 ? [spread.LeastViolating()] : []);
                return false;
            }
        }

        return true;
    }

    // The best of the data may lie between the allowed values.
    private async ValueTask RoundBestDataAsync()
    {
        space.Reprice(space.Known);
        await space.TryAsync([space.Known.MinBy(space.Merit)!.Point]);
    }
}
