using PluginSparse.Algebra;
using PluginSparse.Optimization.Models;

namespace PluginSparse.Searches.Auto.Steps;

/// <summary>Rough descents, which find out how deep a basin is. Only the best basin is polished.</summary>
internal sealed class Descents(SearchSpace space, Basins basins, CancellationToken cancellation)
{
    /// <summary>The radius at which a rough descent ends.</summary>
    public const double Rough = 0.015;

    /// <summary>The first radius where nothing is known.</summary>
    public const double WideRadius = 0.2;

    /// <summary>The first radius from a point that was picked for lying in a basin.</summary>
    public const double BasinRadius = 0.03;

    // A descent that starts narrow still shrinks by this factor before it ends.
    private const double LeastShrinking = 4;

    // Below this radius, a descent is given up if it is behind the record by this many times its recent or promised gain.
    private const double Doubtful = 0.04;
    private const double Hopeless = 3;

    // In a curved valley the radius is small long before the bottom is reached. The leader goes on, down to this share
    // of the usual radius, while its last steps have together moved each coordinate by so many of those radii.
    private const double SmallestTravelling = 1.0 / 30;
    private const double Travelled = 3;

    public async ValueTask DescendAsync(Sample start, double radius, bool holdsDiscrete = false)
    {
        double record = basins.Record;
        int reserve = basins.Reserve;
        TrustRegion region = basins.Open(start, radius, holdsDiscrete);
        List<Sample> path = [];
        while (region.Radius > Math.Min(Rough, radius / LeastShrinking) || IsTravelling(region, path, record))
        {
            cancellation.ThrowIfCancellationRequested();
            await basins.StepAsync(region);
            path.Add(region.Centre);
            double gap = space.Merit(region.Centre) - record;
            if (gap < 0)
            {
                continue;
            }

            if (space.Remaining <= reserve || basins.IsRetracing(region, Math.Min(region.Radius, Basins.SameBasin)))
            {
                Abandon(region);
                return;
            }

            bool hasNarrowed = region.Radius < Math.Min(Doubtful, radius / 2);
            if (hasNarrowed && gap > Hopeless * Math.Max(RecentGain(path), region.Promise))
            {
                return;
            }
        }
    }

    /// <summary>Runs a point, and descends from it unless a descent has been there.</summary>
    public async ValueTask DescendFromAsync(double[] point, double radius)
    {
        if (await space.TryAsync([point]) is [{ Failed: false } start] && !basins.IsVisited(start))
        {
            await DescendAsync(start, radius);
        }
    }

    private void Abandon(TrustRegion region)
    {
        if (basins.Leader != region)
        {
            basins.Drop(region);
        }
    }

    private bool IsTravelling(TrustRegion region, List<Sample> path, double record)
    {
        int window = (2 * space.Dimension) + 3;
        bool mayGoOn = space.Merit(region.Centre) < record && region.Radius > SmallestTravelling * Rough;
        return mayGoOn
            && path.Count >= window
            && Vectors.Distance(path[^window].Point, path[^1].Point) > Travelled * Rough * Math.Sqrt(space.Dimension);
    }

    private double RecentGain(List<Sample> path)
    {
        int window = space.Dimension + 3;
        return path.Count >= window ? space.Merit(path[^window]) - space.Merit(path[^1]) : double.PositiveInfinity;
    }
}
