using PluginSparse.Algebra;
using PluginSparse.Grids;
using PluginSparse.Integrals;

namespace PluginSparse.Surrogates;

/// <summary>
/// The moments and sensitivities of one output, exact for the surrogate. Each parameter is taken as uniform over its
/// range on its own scale, so a log parameter is log-uniform; only the integral is always over the user's units.
/// </summary>
/// <param name="Output">The output.</param>
/// <param name="Integral">Its integral over the box.</param>
/// <param name="Mean">Its mean.</param>
/// <param name="Variance">Its variance.</param>
/// <param name="FirstOrder">For each input, the share of the variance that it explains alone.</param>
/// <param name="Total">For each input, the share of the variance in which it takes part.</param>
public sealed record Analysis(
    string Output,
    double Integral,
    double Mean,
    double Variance,
    IReadOnlyList<double> FirstOrder,
    IReadOnlyList<double> Total
)
{
    /// <summary>Analyzes each output from the integrals of the splines, without sampling.</summary>
    public static IReadOnlyList<Analysis> Of(Surrogate surrogate)
    {
        (SparseGrid grid, TensorBasis basis, IReadOnlyList<string> names, IReadOnlyList<double[]> surpluses) =
            surrogate.Interpolant;
        AxisIntegrals[] axes = [.. GridAxis.Of(grid).Select((axis, t) => new AxisIntegrals(grid, basis, t, axis))];
        double[] means = Products(grid, t => axes[t].OfPoints(axes[t].Means));
        double[] integrals = Products(grid, t => axes[t].OfPoints(axes[t].InUserUnits(surrogate.Inputs[t])));
        var variances = new Variances(grid, axes);
        return
        [
            .. surpluses.Select(
                (own, output) =>
                {
                    // A variance at the level of rounding has no shares.
                    double mean = Vectors.Dot(own, means),
                        scale = Math.Max(Vectors.MaxNorm(own), 1e-300);
                    (double variance, double[] first, double[] total) = variances.Of(
                        Vectors.Scale(1 / scale, own),
                        mean / scale
                    );
                    double[] Shares(double[] parts) =>
                        Array.ConvertAll(parts, part =>
                            variance > 1e-26 && part / variance > 1e-14 ? Math.Min(part / variance, 1) : 0
                        );
                    return new Analysis(
                        names[output],
                        Vectors.Dot(own, integrals),
                        mean,
                        variance > 1e-26 ? variance * scale * scale : 0,
                        Shares(first),
                        Shares(total)
                    );
                }
            ),
        ];
    }

    private static double[] Products(SparseGrid grid, Func<int, double[]> factors)
    {
        double[] products = factors(0);
        for (int t = 1; t < grid.Dimension; t++)
        {
            System.Numerics.Tensors.TensorPrimitives.Multiply(products, factors(t), products);
        }

        return products;
    }
}
