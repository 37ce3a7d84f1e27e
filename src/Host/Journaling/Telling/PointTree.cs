using PluginSparse.Grids;

namespace PluginSparse.Host.Journaling;

/// <summary>Finds the runs near a point without looking at all of them: a k-d tree (Bentley 1975), held in an array.</summary>
internal sealed class PointTree
{
    private readonly ParameterSpace _space;
    private readonly Site[] _sites;

    public PointTree(ParameterSpace space, IEnumerable<(int Id, double[] Point)> runs)
    {
        _space = space;
        _sites =
        [
            .. runs.GroupBy(run => run.Point, run => run.Id, SequenceComparer<double>.Instance)
                .Select(group => new Site(group.Key, Coordinates(group.Key), [.. group.Order()])),
        ];
        Arrange(_sites, 0);
    }

    /// <summary>The sites that differ from a point by at most this share of each range, the nearest first.</summary>
    public List<(Site Site, double Miss)> Within(double[] point, double reach)
    {
        List<(Site Site, double Miss)> found = [];
        Search(_sites, 0, Coordinates(point), reach, found);
        found.Sort((first, second) => first.Miss.CompareTo(second.Miss));
        return found;
    }

    /// <summary>By what share of its range a value differs from another. Different labels differ wholly.</summary>
    public static double Miss(Parameter parameter, double first, double second) =>
        Math.Abs(Coordinate(parameter, first) - Coordinate(parameter, second));

    private static double Coordinate(Parameter parameter, double value)
    {
        if (parameter.HasLabels)
        {
            return value;
        }

        double size = parameter.Lower == 0 ? 1 : Math.Abs(parameter.Lower);
        double coordinate = parameter.IsFixed ? value / size : parameter.ToUnit(value);

        // A value that a log scale cannot take lies far outside.
        return double.IsFinite(coordinate) ? coordinate : double.MinValue;
    }

    // The middle site divides the others by one coordinate, and each half is divided by the next.
    private static void Arrange(Span<Site> sites, int depth)
    {
        if (sites.Length < 2)
        {
            return;
        }

        int axis = depth % sites[0].Coordinates.Length;
        sites.Sort((first, second) => first.Coordinates[axis].CompareTo(second.Coordinates[axis]));
        int middle = sites.Length / 2;
        Arrange(sites[..middle], depth + 1);
        Arrange(sites[(middle + 1)..], depth + 1);
    }

    private static void Search(Span<Site> sites, int depth, double[] target, double reach, List<(Site, double)> found)
    {
        if (sites.IsEmpty)
        {
            return;
        }

        int middle = sites.Length / 2;
        double[] here = sites[middle].Coordinates;
        double miss = 0;
        for (int j = 0; j < here.Length; j++)
        {
            miss = Math.Max(miss, Math.Abs(here[j] - target[j]));
        }

        if (miss <= reach)
        {
            found.Add((sites[middle], miss));
        }

        int axis = depth % here.Length;
        if (target[axis] - reach <= here[axis])
        {
            Search(sites[..middle], depth + 1, target, reach, found);
        }

        if (target[axis] + reach >= here[axis])
        {
            Search(sites[(middle + 1)..], depth + 1, target, reach, found);
        }
    }

    private double[] Coordinates(double[] point) => [.. _space.Parameters.Zip(point, Coordinate)];

    /// <summary>A point and the runs that were made or are due there, oldest first.</summary>
    internal sealed record Site(double[] Point, double[] Coordinates, int[] Ids);
}
