namespace PluginSparse.Grids;

/// <summary>Shares jobs on a grid among the cores, if the grid is large enough for that to pay.</summary>
internal static class GridWork
{
    // Below this, handing work to another core costs more than it saves.
    private const int FewestPointsForTwoCores = 2000;

    public static bool IsWorthSharing(int points) =>
        points >= FewestPointsForTwoCores && Environment.ProcessorCount > 1;

    /// <summary>Does some numbered jobs on a grid of so many points.</summary>
    public static void For(int points, int jobs, Action<int> work)
    {
        if (IsWorthSharing(points))
        {
            Parallel.For(0, jobs, work);
            return;
        }

        for (int job = 0; job < jobs; job++)
        {
            work(job);
        }
    }

    /// <summary>As <see cref="For"/>, with the result of each job.</summary>
    public static T[] Map<T>(int points, int jobs, Func<int, T> work)
    {
        var results = new T[jobs];
        For(points, jobs, job => results[job] = work(job));
        return results;
    }
}
