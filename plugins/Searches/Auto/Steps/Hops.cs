using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Searches.Auto.Steps;

/// <summary>Descends from a random point that is about as far from the best basin as basins are apart.</summary>
internal sealed class Hops(Basins basins, Descents descents, Random random)
{
    // Minima that are closer than the first of these are one. Basins are taken to be at most the second apart.
    private const double SameMinimum = 0.01;
    private const double Farthest = 0.3;

    // A hop is from half that distance to 1.4 times it, evenly in the logarithm to the base 2.
    private const double ShortestLog = -1;
    private const double LongestLog = 0.5;

    // The descent's first radius, as a share of the hop.
    private const double RadiusShare = 0.3;

    public ValueTask RunAsync()
    {
        double[] best = basins.Leader!.Centre.Point;
        double apart = basins
            .Minima.Select(other => Vectors.Distance(other.Point, best))
            .Where(distance => distance > SameMinimum)
            .Append(Farthest)
            .Min();
        double length = apart * Math.Pow(2, double.Lerp(ShortestLog, LongestLog, random.NextDouble()));
        double[] direction = random.NextNormal(best.Length);
        double[] point = Vectors.Add(best, length / Vectors.Norm(direction), direction);
        return descents.DescendFromAsync(point, RadiusShare * length);
    }
}
