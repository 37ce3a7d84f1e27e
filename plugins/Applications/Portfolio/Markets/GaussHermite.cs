using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;

namespace PluginSparse.Applications.Portfolio.Markets;

internal sealed record WeightedPoint(double[] Point, double Weight);

/// <summary>
/// Quadrature rules for independent standard normal numbers. Those of level n are exact up to total degree 2n - 1.
/// </summary>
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
        IEnumerable<int[]> indices = MultiIndices.UpTo(dimension, level - 1);
        foreach (int[] index in indices.Where(index => index.Sum() >= level - dimension))
        {
            int below = level - 1 - index.Sum();
            double coefficient = (int.IsEvenInteger(below) ? 1 : -1) * Combinatorics.Combinations(dimension - 1, below);
            foreach ((double[] point, double weight) in Product(index.Select(k => lines[k])))
            {
                merged[point] = merged.GetValueOrDefault(point) + (coefficient * weight);
            }
        }

        return merged.Select(entry => new WeightedPoint(entry.Key, entry.Value));
    }

    /// <summary>
    /// The tensor product, thinned by Carathéodory's theorem to one pair of opposite nodes per even moment; the odd
    /// moments vanish by symmetry. All weights stay positive, so that the Bellman operator stays monotone.
    /// </summary>
    public static IEnumerable<WeightedPoint> Positive(int dimension, int level)
    {
        // Of two opposite nodes, the greater takes the weight of both.
        double[] origin = new double[dimension];
        WeightedPoint Folded(WeightedPoint node) =>
            node with
            {
                Weight = (1 + Math.Sign(Lexicographic.Compare(node.Point, origin))) * node.Weight,
            };
        IEnumerable<WeightedPoint> folded = Product(Enumerable.Repeat(Line(level), dimension)).Select(Folded);
        WeightedPoint[] halves = [.. folded.Where(node => node.Weight > 0).OrderByDescending(node => node.Weight)];
        int[][] degrees = [.. EvenDegrees(dimension, level)];
        foreach (WeightedPoint node in halves.Length <= degrees.Length ? halves : Thin(halves, degrees))
        {
            if (node.Point.SequenceEqual(origin))
            {
                yield return node;
            }
            else
            {
                yield return new WeightedPoint(node.Point, node.Weight / 2);
                yield return new WeightedPoint(Vectors.Scale(-1, node.Point), node.Weight / 2);
            }
        }
    }

    /// <summary>
    /// The degrees of the even polynomials that a level must integrate. On n nodes, a power of n or more repeats lower
    /// ones.
    /// </summary>
    public static IEnumerable<int[]> EvenDegrees(int dimension, int level) =>
        MultiIndices
            .UpTo(dimension, (2 * level) - 2)
            .Where(degrees => int.IsEvenInteger(degrees.Sum()) && degrees.Max() < level);

    // Like the simplex method, this keeps independent nodes and the inverse of their moments. A further node hands its
    // weight to them without changing any moment, and takes the place of the first whose weight runs out.
    private static IEnumerable<WeightedPoint> Thin(WeightedPoint[] nodes, int[][] degrees)
    {
        int count = degrees.Length;
        double[] inverse = Vectors.Identity(count);
        double[] shares = new double[count];
        var kept = new WeightedPoint?[count];
        foreach (WeightedPoint node in nodes)
        {
            // Scaled by the root of its weight, a node's column has about unit length, and its share is that root.
            double share = Math.Sqrt(node.Weight);
            double Moment(int[] powers) => powers.Zip(node.Point, Hermite).Aggregate(share, (a, b) => a * b);
            double[] column = Vectors.Multiply(inverse, Array.ConvertAll(degrees, Moment));
            int place = FreePlace(kept, column);
            if (place < 0)
            {
                (double handed, place) = HandOver(shares, column, share);
                share -= handed;
            }

            if (place >= 0)
            {
                kept[place] = node;
                shares[place] = share;
                Pivot(inverse, column, place);
            }
        }

        foreach ((WeightedPoint? node, double share) in kept.Zip(shares))
        {
            if (node is not null && share > LeastShare * Math.Sqrt(node.Weight))
            {
                yield return node with
                {
                    Weight = share * Math.Sqrt(node.Weight),
                };
            }
        }
    }

    // The empty place with the largest pivot, or -1 if the column depends on those that are kept.
    private static int FreePlace(WeightedPoint?[] kept, double[] column)
    {
        int[] places =
        [
            .. Enumerable.Range(0, kept.Length).Where(k => kept[k] is null && Math.Abs(column[k]) > LeastPivot),
        ];
        return places.Length == 0 ? -1 : places.MaxBy(k => Math.Abs(column[k]));
    }

    // Hands on as much of a share as leaves all others positive. The place is that of the one which runs out, or -1.
    private static (double Handed, int Place) HandOver(double[] shares, double[] column, double share)
    {
        int place = -1;
        for (int k = 0; k < shares.Length; k++)
        {
            if (column[k] < -LeastPivot && shares[k] < -column[k] * share)
            {
                share = Math.Max(shares[k], 0) / -column[k];
                place = k;
            }
        }

        Vectors.AddTo(shares, share, column);
        return (share, place);
    }

    private static void Pivot(double[] inverse, double[] column, int place)
    {
        int count = column.Length;
        double[] row = Vectors.Scale(1 / column[place], inverse.AsSpan(place * count, count));
        for (int k = 0; k < count; k++)
        {
            Vectors.AddTo(inverse.AsSpan(k * count, count), -column[k], row);
        }

        row.CopyTo(inverse, place * count);
    }

    // The orthonormal polynomial of a degree.
    private static double Hermite(int degree, double x)
    {
        double previous = 0;
        double value = 1;
        for (int k = 0; k < degree; k++)
        {
            double next = ((x * value) - (Math.Sqrt(k) * previous)) / Math.Sqrt(k + 1);
            previous = value;
            value = next;
        }

        return value;
    }

    private static WeightedPoint[] Product(IEnumerable<WeightedPoint[]> lines)
    {
        WeightedPoint[] nodes = [new WeightedPoint([], 1)];
        foreach (WeightedPoint[] line in lines)
        {
            nodes =
            [
                .. from node in nodes
                from next in line
                select new WeightedPoint([.. node.Point, .. next.Point], node.Weight * next.Weight),
            ];
        }

        return nodes;
    }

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
