using PluginSparse.Algebra;

namespace PluginSparse.Searches.Auto.Steps;

/// <summary>
/// Descends from the bottom of a round bowl that is fitted to the lowest minima or, while those are few, to runs from
/// all over the box. Ripples on a funnel trap descents, but their minima show where the funnel leads.
/// </summary>
internal sealed class Funnel(SearchSpace space, Basins basins, Descents descents)
{
    // Minima that are closer than the first of these are one. A bottom within the second of one is nothing new.
    private const double SameMinimum = 0.01;
    private const double KnownBottom = 0.02;

    private const double Ridge = 1e-10;
    private const int MostRuns = 3000;

    // A bowl has a slope along each axis, a curvature and a height.
    private int Unknowns => space.Dimension + 2;

    public async ValueTask RunAsync()
    {
        List<Sample> data = LowestMinima();
        if (data.Count <= Unknowns)
        {
            data = [.. space.Known.Take(MostRuns).Where(sample => !sample.Failed && !basins.IsVisited(sample))];
        }

        if (data.Count > Unknowns && Bottom(data) is { } bottom && IsUnknown(bottom))
        {
            await descents.DescendFromAsync(bottom, Descents.BasinRadius);
        }
    }

    private bool IsUnknown(double[] point) =>
        basins.Minima.All(minimum => Vectors.Distance(minimum.Point, point) > KnownBottom);

    private List<Sample> LowestMinima()
    {
        List<Sample> lowest = [];
        foreach (Sample minimum in basins.Minima.OrderBy(space.Merit).TakeWhile(_ => lowest.Count < 2 * Unknowns))
        {
            if (lowest.TrueForAll(other => Vectors.Distance(other.Point, minimum.Point) > SameMinimum))
            {
                lowest.Add(minimum);
            }
        }

        return lowest;
    }

    // Least squares by the normal equations. Null if the bowl is upside down.
    private double[]? Bottom(List<Sample> data)
    {
        double least = data.Min(space.Merit);
        double[] normal = new double[Unknowns * Unknowns];
        double[] right = new double[Unknowns];
        foreach (Sample sample in data)
        {
            double[] row = [.. sample.Point, Vectors.Dot(sample.Point, sample.Point), 1];
            Vectors.AddOuter(normal, 1, row);
            Vectors.AddTo(right, space.Merit(sample) - least, row);
        }

        double[]? bowl = Cholesky.Of(normal, Ridge)?.Solve(right);
        int d = space.Dimension;
        return bowl is not null && bowl[d] > 0 ? Vectors.Scale(-0.5 / bowl[d], bowl.AsSpan(0, d)) : null;
    }
}
