using PluginSparse.Algebra;
using PluginSparse.Kernel;
using PluginSparse.Optimization;

namespace PluginSparse.Surrogates;

/// <summary>Estimates how far a surrogate is from its simulator, from runs that it had not seen.</summary>
public static class SurrogateErrors
{
    // A surrogate is trusted if its error is below this share of its output's standard deviation.
    private const double TrustedShare = 0.1;

    /// <summary>Fewer unseen runs than this say too little.</summary>
    public static int FewestRuns => 5;

    // Norms over the box are means over this many evenly spread points, which cost no run.
    private const int Probes = 4096;

    /// <summary>The errors at runs that are spread over the box and are not grid points; empty if none succeeded.</summary>
    /// <param name="fit">The surrogate.</param>
    /// <param name="space">Its parameters.</param>
    /// <param name="runs">The runs.</param>
    /// <param name="outputs">How to get each of the surrogate's outputs from a run.</param>
    /// <param name="weights">For runs that were not drawn uniformly, one over the density of each.</param>
    public static ErrorEstimate[] FromRuns(
        Fit fit,
        ParameterSpace space,
        IReadOnlyList<Evaluation> runs,
        IReadOnlyList<(string Name, Func<Evaluation, double> Part)> outputs,
        IReadOnlyList<double>? weights = null
    )
    {
        int[] good = [.. Enumerable.Range(0, runs.Count).Where(k => runs[k].Failure is null)];
        if (good.Length == 0)
        {
            return [];
        }

        double[][] predicted = Values(fit.Sum, [.. good.SelectMany(k => space.ToUnit(runs[k].Point))]);
        double total = good.Sum(k => weights?[k] ?? 1);
        double Rms(int output) =>
            Vectors.Norm([
                .. good.Select(
                    (k, j) =>
                        (predicted[output][j] - outputs[output].Part(runs[k])) * Math.Sqrt((weights?[k] ?? 1) / total)
                ),
            ]);
        return Judge(fit, Rms, good.Length >= FewestRuns, $"{good.Length} runs off the grid");
    }

    /// <summary>
    /// The errors without further runs. The last grid points were unseen by the surrogate before them, so the change that
    /// they brought is that one's error. It is scaled by the rate at which the changes fall.
    /// </summary>
    /// <param name="fit">The surrogate.</param>
    /// <param name="coarser">The surrogate of a part of its grid.</param>
    /// <param name="coarsest">The surrogate of a part of that one's grid, or null to assume no gain.</param>
    public static ErrorEstimate[] FromCoarser(Fit fit, Fit coarser, Fit? coarsest)
    {
        double[] probes = ProbePoints(fit.Sum.Dimension);
        double[][] fine = Values(fit.Sum, probes),
            middle = Values(coarser.Sum, probes);
        double[][]? rough = coarsest is null ? null : Values(coarsest.Sum, probes);
        double Rms(int output)
        {
            double change = Vectors.Norm(Vectors.Subtract(fine[output], middle[output])),
                before = rough is null ? 0 : Vectors.Norm(Vectors.Subtract(middle[output], rough[output]));
            return change * (before > change ? change / before : 1) / Math.Sqrt(Probes);
        }

        int unseen = fit.Interpolant.Grid.Count - coarser.Interpolant.Grid.Count;
        return Judge(
            fit,
            Rms,
            unseen >= FewestRuns && coarser.Interpolant.Grid.Count > 1,
            $"the change by the last {unseen} grid points"
        );
    }

    /// <summary>For each output, its values at points that follow each other.</summary>
    public static double[][] Values(SplineSum sum, double[] points)
    {
        int count = points.Length / sum.Dimension;
        double[] values = new double[count * sum.Outputs];
        sum.EvaluateBatch(points, values);
        return
        [
            .. Enumerable
                .Range(0, sum.Outputs)
                .Select(output => Enumerable.Range(0, count).Select(k => values[(k * sum.Outputs) + output]).ToArray()),
        ];
    }

    private static double[] ProbePoints(int dimension) =>
        [.. new Random(0).SpreadPoints(dimension).Take(Probes).SelectMany(point => point)];

    /// <summary>Sets the root mean square error of each output against its spread, and says whether to trust it.</summary>
    public static ErrorEstimate[] Judge(Fit fit, Func<int, double> rms, bool enoughRuns, string method) =>
        [
            .. Values(fit.Sum, ProbePoints(fit.Sum.Dimension))
                .Select(
                    (values, output) =>
                    {
                        // An output that is constant but for rounding has no spread to compare with.
                        double mean = values.Sum(value => value / Probes),
                            error = Math.Min(rms(output), double.MaxValue);
                        double spread = Math.Max(
                            Vectors.Norm(Array.ConvertAll(values, value => value - mean)) / Math.Sqrt(Probes),
                            1e-11 * Math.Abs(mean)
                        );
                        double relative =
                            error == 0 ? 0
                            : error < 1e6 * spread ? error / spread
                            : 1e6;
                        return new ErrorEstimate(
                            fit.Interpolant.Outputs[output],
                            double.IsNaN(error) ? double.MaxValue : error,
                            relative,
                            enoughRuns && relative <= TrustedShare,
                            method
                        );
                    }
                ),
        ];
}
