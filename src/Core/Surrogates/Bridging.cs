using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;

namespace PluginSparse.Surrogates;

/// <summary>
/// Fills in the values of failed grid points so that the interpolant is smoothest. Surpluses are linear in the missing
/// values, so their least weighted norm is a small least-squares problem.
/// </summary>
internal static class Bridging
{
    // The weights end at this power of 2, so that the problem stays well conditioned.
    private const int LargestExponent = 24;

    public static (double[][] Surpluses, IReadOnlyList<double[]> Values) Solve(
        Func<IReadOnlyList<double[]>, double[][]> hierarchize,
        SparseGrid grid,
        IReadOnlyList<double[]> values,
        List<int> failed
    )
    {
        double[][] filled = [.. values.Select(output => output.ToArray())];
        double[][] units = [.. failed.Select(_ => new double[grid.Count])];
        foreach ((int j, int point) in failed.Index())
        {
            units[j][point] = 1;
            Array.ForEach(filled, output => output[point] = 0);
        }

        double[][] solved = hierarchize([.. filled, .. units]);
        double[][] surpluses = solved[..filled.Length];
        double[][] effects = solved[filled.Length..];
        double[] weights = [.. Enumerable.Range(0, grid.Count).Select(k => Weight(grid[k]))];
        var factors = Matrix<double>.Build.Dense(grid.Count, failed.Count, (k, j) => weights[k] * effects[j][k]).QR();
        for (int output = 0; output < filled.Length; output++)
        {
            Vector<double> missing = factors.Solve(
                Vector<double>.Build.Dense(grid.Count, k => -weights[k] * surpluses[output][k])
            );
            foreach ((int j, int point) in failed.Index())
            {
                filled[output][point] = missing[j];
                Vectors.AddTo(surpluses[output], missing[j], effects[j]);
            }
        }

        return (surpluses, filled);
    }

    // The surpluses of a smooth function fall by at least 4 per level.
    private static double Weight(ReadOnlySpan<Node> point)
    {
        int depth = point.ToArray().Sum(node => Math.Max(node.Level - 1, 0));
        return Math.ScaleB(1, Math.Min(2 * depth, LargestExponent));
    }
}
