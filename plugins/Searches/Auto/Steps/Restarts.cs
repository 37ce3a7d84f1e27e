using PluginSparse.Algebra;

namespace PluginSparse.Searches.Auto.Steps;

/// <summary>
/// Descends from a run that is good and far from any better one, and so probably in a basin of its own. This is Preuss'
/// nearest-better clustering (2010).
/// </summary>
internal sealed class Restarts(SearchSpace space, Basins basins, SpreadRuns spread, Descents descents)
{
    // So many of the best runs that no descent has visited are considered, among so many of the latest.
    private const int MostCandidates = 300;
    private const int MostRuns = 3000;

    // Before each restart come this many times d + 1 spread runs.
    private const int SpreadSimplices = 2;

    // The first radius as a share of the distance to the nearest better run, and its least value.
    private const double RadiusShare = 0.4;
    private const double SmallestRadius = 0.005;

    public async ValueTask RunAsync()
    {
        await spread.RunAsync(space.InWholeBatches(SpreadSimplices * (space.Dimension + 1)));
        space.Reprice(space.Known.Where(sample => !basins.IsVisited(sample)));
        if (Choose() is var (start, radius))
        {
            await descents.DescendAsync(start, radius);
        }
    }

    /// <summary>Where to start, and with which radius; null if descents have been everywhere.</summary>
    public (Sample Start, double Radius)? Choose()
    {
        IEnumerable<Sample> latest = space.Known.TakeLast(MostRuns).Where(space.IsCandidate);
        Sample[] ranked = [.. latest.Concat(basins.Minima).OrderBy(space.Merit)];
        int[] open = [.. Enumerable.Range(0, ranked.Length).Where(k => !basins.IsVisited(ranked[k]))];
        (Sample, double)? choice = null;
        double highest = 0;
        foreach ((int rank, int k) in open.Take(MostCandidates).Index())
        {
            double weight = Math.Pow(1 - ((double)rank / open.Length), 2);
            double distance = 1;
            for (int better = 0; better < k && weight * distance > highest; better++)
            {
                distance = Math.Min(distance, Vectors.Distance(ranked[k].Point, ranked[better].Point));
            }

            if (weight * distance > highest)
            {
                highest = weight * distance;
                double radius = RadiusShare * distance / Math.Sqrt(space.Dimension);
                choice = (ranked[k], Math.Clamp(radius, SmallestRadius, Descents.WideRadius));
            }
        }

        return choice;
    }
}
