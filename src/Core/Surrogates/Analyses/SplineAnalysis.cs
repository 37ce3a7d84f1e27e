using PluginSparse.Algebra;
using PluginSparse.Integrals;

namespace PluginSparse.Surrogates;

/// <summary>The exact analysis of a spline, from the integrals of its functions.</summary>
internal static class SplineAnalysis
{
    // The surpluses are scaled to keep their squares finite. Those that are all zero are divided by this.
    private const double LeastScale = 1e-300;

    // With the largest surplus scaled to 1, a smaller variance or share than these is rounding.
    private const double LeastVariance = 1e-26;
    private const double LeastShare = 1e-14;

    public static Analysis[] Of(Interpolant interpolant, IReadOnlyList<Parameter> inputs)
    {
        Marginal[] marginals = [.. inputs.Select(input => new Marginal(input))];
        TensorBasis basis = interpolant.Basis;
        if (inputs.Any(input => input.IsDiscrete))
        {
            basis = new TensorBasis(basis.Name, [.. marginals.Zip(basis.Factors, (own, factor) => own.Drawn(factor))]);
        }

        var grid = new GridIntegrals(interpolant.Grid, basis);
        double[] means = grid.Means();
        double[] integrals = grid.InUserUnits([.. marginals.Select(marginal => marginal.Range)]);
        return [.. interpolant.Outputs.Zip(interpolant.Surpluses, Analyze)];

        Analysis Analyze(string output, double[] surpluses)
        {
            double mean = Vectors.Dot(surpluses, means);
            double scale = Math.Max(Vectors.MaxNorm(surpluses), LeastScale);
            (double variance, double[] first, double[] total) = grid.Decompose(
                Vectors.Scale(1 / scale, surpluses),
                mean / scale
            );
            return new Analysis(
                output,
                Vectors.Dot(surpluses, integrals),
                mean,
                variance > LeastVariance ? variance * scale * scale : 0,
                Shares(first, variance),
                Shares(total, variance)
            );
        }
    }

    private static double[] Shares(double[] parts, double variance) =>
        Array.ConvertAll(parts, part =>
            variance > LeastVariance && part / variance > LeastShare ? Math.Min(part / variance, 1) : 0
        );
}
