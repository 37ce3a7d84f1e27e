using System.Numerics.Tensors;
using PluginSparse.Algebra;

namespace PluginSparse.Integrals;

/// <summary>
/// The variance of a sum of tensor products and its Sobol parts, as quadratic forms in the surpluses. With the masses M,
/// the means m and the covariances C = M - m mᵀ of each dimension, the total part of dimension t has the matrix
/// C_t ∏ M_s over s ≠ t, and the variance that of Σ_t (∏ m mᵀ over s &lt; t) C_t (∏ M_s over s &gt; t).
/// </summary>
internal sealed class Variances(SparseGrid grid, AxisIntegrals[] axes)
{
    // Pairs of points are taken in blocks that stay in the cache.
    private const int Block = 256;

    private readonly double[][] _means = Array.ConvertAll(axes, axis => axis.OfPoints(axis.Means));

    public (double Variance, double[] FirstOrder, double[] Total) Of(double[] surpluses, double mean)
    {
        // Where the basis can represent the mean, taking it out keeps a large offset from swamping the variance.
        int[][] unity = Array.ConvertAll(axes, axis => axis.PartitionOfUnity());
        int[] constant =
        [
            .. Enumerable
                .Range(0, grid.Count)
                .Where(k => axes.Zip(unity).All(axis => axis.Second.Contains(axis.First.Places[k]))),
        ];
        Array.ForEach(constant.Length == unity.Aggregate(1.0, (count, own) => count * own.Length) ? constant : [], k =>
            surpluses[k] -= mean
        );

        const int Shares = 16;
        double[][] sums = new double[Shares][];
        Parallel.For(0, Shares, share => sums[share] = SumRows(surpluses, share, Shares));
        double[] all = sums.Aggregate((a, b) => Vectors.Add(a, 1, b));
        return (all[^1], [.. axes.Select((_, t) => FirstOrder(surpluses, t))], all[..^1]);
    }

    private double FirstOrder(double[] surpluses, int t)
    {
        double[] weights = new double[axes[t].Nodes.Count];
        for (int k = 0; k < grid.Count; k++)
        {
            double term = surpluses[k];
            for (int s = 0; s < axes.Length; s++)
            {
                term *= s == t ? 1 : _means[s][k];
            }

            weights[axes[t].Places[k]] += term;
        }

        return axes[t].Variance(weights);
    }

    // The total part of each dimension, then the variance, from some rows of the lower triangle.
    private double[] SumRows(double[] surpluses, int first, int stride)
    {
        int d = axes.Length;
        double[][] rows = Array.ConvertAll(axes, axis => new double[axis.Nodes.Count]),
            masses = [.. axes.Select(_ => new double[Block])];
        double[][] after = [.. Enumerable.Range(0, d + 1).Select(_ => new double[Block])];
        double[] sums = new double[d + 1],
            before = new double[Block],
            meansBefore = new double[Block],
            term = new double[Block];
        for (int k = first; k < grid.Count; k += stride)
        {
            for (int t = 0; t < d; t++)
            {
                axes[t].MassRow(axes[t].Places[k], rows[t]);
            }

            for (int from = 0; from <= k && surpluses[k] != 0; from += Block)
            {
                int n = Math.Min(Block, k + 1 - from);
                TensorPrimitives.Multiply(surpluses.AsSpan(from, n), 2 * surpluses[k], after[d]);
                after[d][n - 1] /= from + n > k ? 2 : 1;
                for (int t = d - 1; t >= 0; t--)
                {
                    Gather(rows[t], axes[t].Places.AsSpan(from, n), masses[t]);
                    TensorPrimitives.Multiply(after[t + 1].AsSpan(0, n), masses[t].AsSpan(0, n), after[t]);
                }

                before.AsSpan().Fill(1);
                meansBefore.AsSpan().Fill(1);
                for (int t = 0; t < d; t++)
                {
                    Span<double> own = term.AsSpan(0, n);
                    TensorPrimitives.MultiplyAdd(_means[t].AsSpan(from, n), -_means[t][k], masses[t].AsSpan(0, n), own);
                    TensorPrimitives.Multiply(own, after[t + 1].AsSpan(0, n), own);
                    sums[t] += Vectors.Dot(own, before.AsSpan(0, n));
                    sums[d] += Vectors.Dot(own, meansBefore.AsSpan(0, n));
                    TensorPrimitives.Multiply(before.AsSpan(0, n), masses[t].AsSpan(0, n), before);
                    TensorPrimitives.Multiply(_means[t].AsSpan(from, n), _means[t][k], own);
                    TensorPrimitives.Multiply(meansBefore.AsSpan(0, n), own, meansBefore);
                }
            }
        }

        return sums;
    }

    private static void Gather(double[] row, ReadOnlySpan<int> places, double[] result)
    {
        for (int k = 0; k < places.Length; k++)
        {
            result[k] = row[places[k]];
        }
    }
}
