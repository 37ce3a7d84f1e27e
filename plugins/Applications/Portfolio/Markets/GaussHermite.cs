using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;

namespace PluginSparse.Applications.Portfolio.Markets;

internal sealed record WeightedPoint(double[] Point, double Weight);

/// <summary>Quadrature rules for independent standard normal numbers. Those of level n are exact up to total degree 2n - 1.</summary>
internal static class GaussHermite
{
    // Entries of a transformed column below this are zeros, up to rounding.
    private const double LeastPivot = 1e-9;

    // Weights below this share of a node's first one are zeros, up to rounding.
    private const double LeastShare = 1e-12;

    public static Comparer<double[]> Lexicographic { get; } =
        Comparer<double[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));

    /// <summary>Smolyak's combination of the rules with 1, 2, 3, … nodes.</summary>
    public static IEnumerable<WeightedPoint> Smolyak(int dimension, int level)
    {
        WeightedPoint[][] lines = [.. Enumerable.Range(1, level).Select(Line)];
        var merged = new SortedDictionary<double[], double>(Lexicographic);
        foreach (
            int[] index in MultiIndices.UpTo(dimension, level - 1).Where(index => index.Sum() >= level - dimension)
        )
        {
            int below = level - 1 - index.Sum();
            foreach ((double[] point, double weight) in Product(index.Select(k => lines[k])))
            {
                merged[point] =
                    merged.GetValueOrDefault(point)
                    + ((int.IsEvenInteger(below) ? 1 : -1) * Combinatorics.Combinations(dimension - 1, below) * weight);
            }
        }

        return merged.Select(entry => new WeightedPoint(entry.Key, entry.Value));
    }

    /// <summary>
    /// The tensor product, thinned by Carathéodory's theorem to one pair of opposite nodes per even moment; the odd moments
    /// vanish by symmetry. All weights stay positive, so that the Bellman operator stays monotone.
    /// </summary>
    public static IEnumerable<WeightedPoint> Positive(int dimension, int level)
    {
        double[] origin = new double[dimension];
        WeightedPoint[] halves =
        [
            .. Product(Enumerable.Repeat(Line(level), dimension))
                .Select(node =>
                    node with
                    {
                        Weight = (1 + Math.Sign(Lexicographic.Compare(node.Point, origin))) * node.Weight,
                    }
                )
                .Where(node => node.Weight > 0)
                .OrderByDescending(node => node.Weight),
        ];
        int[][] degrees = [.. EvenDegrees(dimension, level)];
        return (halves.Length <= degrees.Length ? halves : Thin(halves, degrees)).SelectMany(node =>
            node.Point.SequenceEqual(origin)
                ? [node]
                : (WeightedPoint[])
                    [node with { Weight = node.Weight / 2 }, new(Vectors.Scale(-1, node.Point), node.Weight / 2)]
        );
    }

    /// <summary>The degrees of the even polynomials that a level must integrate. On n nodes, a power of n or more repeats lower ones.</summary>
    public static IEnumerable<int[]> EvenDegrees(int dimension, int level) =>
        MultiIndices
            .UpTo(dimension, (2 * level) - 2)
            .Where(degrees => int.IsEvenInteger(degrees.Sum()) && degrees.Max() < level);

    // Like the simplex method, this keeps independent nodes and the inverse of their moments. A further node hands its weight
    // to them without changing any moment, and takes the place of the first whose weight runs out.
    private static IEnumerable<WeightedPoint> Thin(WeightedPoint[] nodes, int[][] degrees)
    {
        int count = degrees.Length;
        double[] inverse = Vectors.Identity(count),
            shares = new double[count];
        var kept = new WeightedPoint?[count];
        foreach (WeightedPoint node in nodes)
        {
            // Scaled by the root of its weight, a node's column has about unit length, and its share is that root.
            double share = Math.Sqrt(node.Weight);
            double[] column = Vectors.Multiply(
                inverse,
                [
                    .. degrees.Select(powers =>
                        powers.Zip(node.Point, Hermite).Aggregate(share, (product, factor) => product * factor)
                    ),
                ]
            );
            int place = Enumerable
                .Range(0, count)
                .Where(k => kept[k] is null && Math.Abs(column[k]) > LeastPivot)
                .DefaultIfEmpty(-1)
                .MaxBy(k => k < 0 ? 0 : Math.Abs(column[k]));
            if (place < 0)
            {
                double handed = share;
                for (int k = 0; k < count; k++)
                {
                    (handed, place) =
                        column[k] < -LeastPivot && shares[k] < -column[k] * handed
                            ? (Math.Max(shares[k], 0) / -column[k], k)
                            : (handed, place);
                }

                Vectors.AddTo(shares, handed, column);
                share -= handed;
            }

            if (place >= 0)
            {
                (kept[place], shares[place]) = (node, share);
                double[] row = Vectors.Scale(1 / column[place], inverse.AsSpan(place * count, count));
                for (int k = 0; k < count; k++)
                {
                    Vectors.AddTo(inverse.AsSpan(k * count, count), -column[k], row);
                }

                row.CopyTo(inverse, place * count);
            }
        }

        return kept.Zip(shares)
            .Where(pair => pair.First is not null && pair.Second > LeastShare * Math.Sqrt(pair.First.Weight))
            .Select(pair => pair.First! with { Weight = pair.Second * Math.Sqrt(pair.First!.Weight) });
    }

    // The orthonormal polynomial of a degree.
    private static double Hermite(int degree, double x)
    {
        (double previous, double value) = (0, 1);
        for (int k = 0; k < degree; k++)
        {
            (previous, value) = (value, ((x * value) - (Math.Sqrt(k) * previous)) / Math.Sqrt(k + 1));
        }

        return value;
    }

    private static IEnumerable<WeightedPoint> Product(IEnumerable<WeightedPoint[]> lines) =>
        lines.Aggregate((IEnumerable<WeightedPoint>)[new WeightedPoint([], 1)], (nodes, line) =>
            nodes.SelectMany(node =>
                line.Select(next => new WeightedPoint([.. node.Point, .. next.Point], node.Weight * next.Weight))
            )
        );

    // The nodes are the eigenvalues of the Jacobi matrix (Golub and Welsch, 1969), made exactly symmetric.
    private static WeightedPoint[] Line(int count)
    {
        var roots = Matrix<double>
            .Build.Dense(count, count, (i, j) => Math.Abs(i - j) == 1 ? Math.Sqrt(Math.Max(i, j)) : 0)
            .Evd(Symmetricity.Symmetric)
            .EigenValues;
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(k => (roots[k].Real - roots[count - 1 - k].Real) / 2)
                .Select(x => new WeightedPoint([x], 1 / (count * Math.Pow(Hermite(count - 1, x), 2)))),
        ];
    }
}
