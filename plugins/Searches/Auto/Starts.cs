using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Searches.Auto;

/// <summary>Chooses where further descents begin.</summary>
internal sealed class Starts(SearchSpace space, Descents descents, Random random)
{
    private const int MostCandidates = 300;

    private readonly HashSet<Sample> _tried = new(ReferenceEqualityComparer.Instance);

    /// <summary>
    /// The sample that is good and far from any better one, and so probably in a basin of its own (Preuss' nearest-better
    /// clustering, 2010), with that distance.
    /// </summary>
    public (Sample Start, double Distance)? Isolated()
    {
        Sample[] ranked = [.. space.Known.Where(sample => !sample.Failed).OrderBy(space.Merit)];
        int[] open = [.. Enumerable.Range(0, ranked.Length).Where(k => !descents.Visited.Contains(ranked[k]))];
        (Sample Start, double Distance)? choice = null;
        double highest = 0;
        foreach ((int rank, int k) in open.Take(MostCandidates).Index())
        {
            double weight = Math.Pow(1 - ((double)rank / open.Length), 2),
                distance = 1;
            for (int better = 0; better < k && weight * distance > highest; better++)
            {
                distance = Math.Min(distance, Vectors.Distance(ranked[k].Point, ranked[better].Point));
            }

            (choice, highest) =
                weight * distance > highest ? ((ranked[k], distance), weight * distance) : (choice, highest);
        }

        return choice;
    }

    /// <summary>A random point about as far from the best basin as basins are apart, with that distance.</summary>
    public (double[] Point, double Distance) Hop(Sample best)
    {
        double apart = descents
            .Minima.Select(other => Vectors.Distance(other.Point, best.Point))
            .Where(distance => distance > 0.01)
            .DefaultIfEmpty(0.3)
            .Min();
        double distance = Math.Min(apart, 0.3) * Math.Pow(2, (1.5 * random.NextDouble()) - 1);
        double[] direction = random.NextNormal(space.Dimension);
        return (Vectors.Add(best.Point, distance / Vectors.Norm(direction), direction), distance);
    }

    /// <summary>
    /// The bottom of a round bowl that is fitted to the lowest minima or, while those are few, to runs from all over the box.
    /// Ripples on a funnel trap descents, but their minima show where the funnel leads.
    /// </summary>
    public double[]? Trend()
    {
        int d = space.Dimension;
        List<Sample> data = [];
        foreach (Sample minimum in descents.Minima.OrderBy(space.Merit))
        {
            data.AddRange(
                data.Count < (2 * d) + 4
                && data.TrueForAll(other => Vectors.Distance(other.Point, minimum.Point) > 0.01)
                    ? [minimum]
                    : []
            );
        }

        data =
            data.Count >= d + 3
                ? data
                : [.. space.Known.Where(sample => !sample.Failed && !descents.Visited.Contains(sample))];
        if (data.Count < d + 3)
        {
            return null;
        }

        double least = data.Min(space.Merit);
        var design = Matrix<double>.Build.DenseOfRowArrays(
            data.Select(sample => (double[])[.. sample.Point, Vectors.Dot(sample.Point, sample.Point), 1])
        );
        Vector<double> bowl = (
            design.TransposeThisAndMultiply(design) + (1e-10 * Matrix<double>.Build.DenseIdentity(d + 2))
        ).Solve(
            design.TransposeThisAndMultiply(
                Vector<double>.Build.DenseOfEnumerable(data.Select(sample => space.Merit(sample) - least))
            )
        );
        return bowl[d] > 0 ? [.. bowl.Take(d).Select(slope => -slope / (2 * bowl[d]))] : null;
    }

    /// <summary>The points that differ from one by a step in one whole number or, if asked, in two.</summary>
    public IEnumerable<double[]> Neighbours(Sample centre, bool pairs)
    {
        IEnumerable<double[]> Steps(double[] point, int first) =>
            from t in Enumerable.Range(first, point.Length - first)
            let spacing = space.Spacing(t, point[t])
            from x in spacing > 0
                ? [point[t] - spacing, point[t] + space.Spacing(t, point[t] + spacing)]
                : Array.Empty<double>()
            where x is > -1e-9 and < 1 + 1e-9
            select (double[])[.. point[..t], x, .. point[(t + 1)..]];
        return pairs
            ? Steps(centre.Point, 0)
                .SelectMany(point =>
                    Steps(point, 1 + Enumerable.Range(0, point.Length).First(t => point[t] != centre.Point[t]))
                )
            : Steps(centre.Point, 0);
    }

    /// <summary>Whether this is the first time that a sample is put forward.</summary>
    public bool IsUntried(Sample sample) => !sample.Failed && _tried.Add(sample);
}
