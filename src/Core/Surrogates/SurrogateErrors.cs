using PluginSparse.Algebra;
using PluginSparse.Kernel;
using PluginSparse.Optimization;

namespace PluginSparse.Surrogates;

/// <summary>Estimates how far a surrogate is from its simulator, from runs that it had not seen.</summary>
public static class SurrogateErrors
{
    // A surrogate is trusted if its error is below this share of its output's standard deviation.
    private const double TrustedShare = 0.1;

    // An output that varies by less than this share of its mean is constant but for rounding.
    private const double RoundingShare = 1e-11;

    // Relative errors end here, so that they stay finite.
    private const double LargestRelative = 1e6;

    // Norms over the box are means over this many evenly spread points, which cost no run.
    private const int Probes = 4096;

    /// <summary>Fewer unseen runs than this say too little.</summary>
    public static int FewestRuns => 5;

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
        return Judge(fit, Rms, good.Length >= FewestRuns, $"{good.Length} runs off the grid");

        double Rms(int output)
        {
            double[] weighted = new double[good.Length];
            foreach ((int j, int k) in good.Index())
            {
                double miss = predicted[output][j] - outputs[output].Part(runs[k]);
                weighted[j] = miss * Math.Sqrt((weights?[k] ?? 1) / total);
            }

            return Vectors.Norm(weighted);
        }
    }

    /// <summary>
    /// The errors without further runs. The last grid points were unseen by the surrogate before them, so the change
    /// that they brought is that one's error. It is scaled by the rate at which the changes fall.
    /// </summary>
    /// <param name="fit">The surrogate.</param>
    /// <param name="coarser">The surrogate of a part of its grid.</param>
    /// <param name="coarsest">The surrogate of a part of that one's grid, or null to assume no gain.</param>
    public static ErrorEstimate[] FromCoarser(Fit fit, Fit coarser, Fit? coarsest)
    {
        double[] probes = ProbePoints(fit.Sum.Dimension);
        double[][] fine = Values(fit.Sum, probes);
        double[][] middle = Values(coarser.Sum, probes);
        double[][]? rough = coarsest is null ? null : Values(coarsest.Sum, probes);

        SparseGrid grid = fit.Interpolant.Grid;
        int unseen = grid.Count - coarser.Interpolant.Grid.Count;
        bool enoughRuns = unseen >= FewestRuns && coarser.Interpolant.Grid.Count > 1 && CanShowInteractions(grid);
        return Judge(fit, Rms, enoughRuns, $"the change by the last {unseen} grid points");

        double Rms(int output)
        {
            double change = Vectors.Norm(Vectors.Subtract(fine[output], middle[output]));
            double before = rough is null ? 0 : Vectors.Norm(Vectors.Subtract(middle[output], rough[output]));
            double rate = before > change ? change / before : 1;
            return change * rate / Math.Sqrt(Probes);
        }
    }

    /// <summary>For each output, its values at points that follow each other.</summary>
    public static double[][] Values(SplineSum sum, double[] points)
    {
        double[] values = new double[points.Length / sum.Dimension * sum.Outputs];
        sum.EvaluateBatch(points, values);
        return Predictors.ByOutput(values, sum.Outputs);
    }

    /// <summary>Sets the RMS error of each output against its spread, and says whether to trust it.</summary>
    public static ErrorEstimate[] Judge(Fit fit, Func<int, double> rms, bool enoughRuns, string method)
    {
        double[][] values = Values(fit.Sum, ProbePoints(fit.Sum.Dimension));
        return [.. fit.Interpolant.Outputs.Select((name, k) => Estimate(name, rms(k), values[k], enoughRuns, method))];
    }

    /// <summary>Sets an RMS error against the spread of a sample of its output's values.</summary>
    internal static ErrorEstimate Estimate(string output, double rms, double[] sample, bool enoughRuns, string method)
    {
        double mean = sample.Sum(value => value / sample.Length);
        double deviation = Vectors.Norm(Array.ConvertAll(sample, value => value - mean)) / Math.Sqrt(sample.Length);
        double spread = Math.Max(deviation, RoundingShare * Math.Abs(mean));
        double error = double.IsFinite(rms) ? rms : double.MaxValue;
        double relative = error < LargestRelative * spread ? error / spread : LargestRelative;
        if (error == 0)
        {
            relative = 0;
        }

        return new ErrorEstimate(output, error, relative, enoughRuns && relative <= TrustedShare, method);
    }

    // Points on the axes through the centre say nothing of how parameters act together; a pair needs four off them.
    private static bool CanShowInteractions(SparseGrid grid)
    {
        const int Corners = 4;
        IEnumerable<int> offAxes = Enumerable
            .Range(0, grid.Count)
            .Where(k => grid.Dimension - grid[k].Count(Node.Centre) > 1);
        return grid.Dimension == 1 || offAxes.Take(Corners).Count() == Corners;
    }

    private static double[] ProbePoints(int dimension) =>
        [.. new Random(0).SpreadPoints(dimension).Take(Probes).SelectMany(point => point)];
}
