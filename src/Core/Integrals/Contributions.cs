using PluginSparse.Algebra;
using PluginSparse.Grids;

namespace PluginSparse.Integrals;

/// <summary>How much each grid point adds to a surrogate, for criteria that aim at a small error over the whole box.</summary>
public static class Contributions
{
    /// <summary>
    /// For each point, the L² norm of its term, with each output measured against the range of its values. Weighting by the
    /// size of the support is what ends refinement at a jump, where surpluses never fall.
    /// </summary>
    public static double[] Of(RefinementState state)
    {
        SparseGrid grid = state.Grid;
        double[] sizes = new double[grid.Count];
        foreach ((double[] values, double[] surpluses) in state.Values.Zip(state.Surpluses.Value))
        {
            // An output that varies by rounding only must not steer the refinement.
            double[] known = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
            double range = known.Max() - known.Min();
            bool varies = range > 1e-13 * Vectors.MaxNorm(known);
            for (int k = 0; varies && k < sizes.Length; k++)
            {
                sizes[k] = double.Hypot(sizes[k], surpluses[k] / range);
            }
        }

        foreach ((int t, GridAxis axis) in GridAxis.Of(grid).Index())
        {
            double[] norms =
            [
                .. axis
                    .Nodes.Select(node => state.Basis.Function(t, node))
                    .Select(function => Math.Sqrt(Quadrature.Product(function, function))),
            ];
            for (int k = 0; k < sizes.Length; k++)
            {
                sizes[k] *= norms[axis.IndexOf(grid[k][t])];
            }
        }

        return sizes;
    }
}
