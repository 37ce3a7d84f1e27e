using PluginSparse.Algebra;
using PluginSparse.Grids;

namespace PluginSparse.Integrals;

/// <summary>How much each grid point adds to a surrogate, for criteria that aim at a small error everywhere.</summary>
public static class Contributions
{
    // An output whose range is below this share of its size varies by rounding only, and must not steer refinement.
    private const double Rounding = 1e-13;

    /// <summary>
    /// For each point, the L² norm of its term, with each output measured against the range of its values. Weighting by
    /// the size of the support is what ends refinement at a jump, where surpluses never fall.
    /// </summary>
    public static double[] Of(RefinementState state)
    {
        double[] sizes = RelativeSurpluses(state);
        GridAxis[] axes = GridAxis.Of(state.Grid);
        for (int t = 0; t < axes.Length; t++)
        {
            double[] norms = [.. axes[t].Nodes.Select(node => Norm(state.Basis.Function(t, node)))];
            for (int k = 0; k < sizes.Length; k++)
            {
                sizes[k] *= norms[axes[t].IndexOf(state.Grid[k][t])];
            }
        }

        return sizes;
    }

    private static double[] RelativeSurpluses(RefinementState state)
    {
        double[] sizes = new double[state.Grid.Count];
        foreach ((double[] values, double[] surpluses) in state.Values.Zip(state.Surpluses.Value))
        {
            double[] known = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
            double range = known.Max() - known.Min();
            if (range <= Rounding * Vectors.MaxNorm(known))
            {
                continue;
            }

            for (int k = 0; k < sizes.Length; k++)
            {
                sizes[k] = double.Hypot(sizes[k], surpluses[k] / range);
            }
        }

        return sizes;
    }

    private static double Norm(PiecewisePolynomial function) => Math.Sqrt(Quadrature.Product(function, function));
}
