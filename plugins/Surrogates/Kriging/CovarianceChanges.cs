using System.Buffers;
using PluginSparse.Algebra;

namespace PluginSparse.Surrogates.Kriging;

/// <summary>
/// The traces and products of <see cref="KernelChanges"/> for the whole matrix K of a process: both of its kernels and
/// its nuggets. There is an entry for each hyperparameter; that of the bend, which leaves K alone, is zero.
/// </summary>
internal sealed class CovarianceChanges
{
    private readonly Process _process;

    public CovarianceChanges(Process process)
    {
        _process = process;
        int n = process.Runs.Count;
        Traces = new double[process.Hypothesis.Count];
        Products = [.. Traces.Select(_ => new double[n])];
        double[] precision = ArrayPool<double>.Shared.Rent(n * n);
        FillPrecision(precision);
        AddNuggets(precision);
        AddKernels(precision);
        ArrayPool<double>.Shared.Return(precision);
    }

    public double[] Traces { get; }

    public double[][] Products { get; }

    private void FillPrecision(double[] precision)
    {
        int n = _process.Runs.Count;
        _process.Factor.Invert(precision.AsSpan(0, n * n));
        double[] solvedOnes = _process.Factor.SolveUpper(_process.WhitenedOnes);
        for (int i = 0; i < n; i++)
        {
            Vectors.AddTo(
                precision.AsSpan(i * n, i + 1),
                -solvedOnes[i] / _process.MeanPrecision,
                solvedOnes.AsSpan(0, i + 1)
            );
        }
    }

    private void AddNuggets(double[] precision)
    {
        int n = _process.Runs.Count;
        int index = _process.Hypothesis.Nugget;
        for (int i = 0; i < n; i++)
        {
            double nugget = _process.Nugget / _process.Runs.Sites[i].Values.Length;
            Traces[index] += precision[i * (n + 1)] * nugget;
            Products[index][i] = _process.Coefficients[i] * nugget;
        }
    }

    private void AddKernels(double[] precision)
    {
        Hypothesis hypothesis = _process.Hypothesis;
        int whole = KernelChanges.Whole(hypothesis.Dimension);
        double share = _process.Points.Correlation.DetailShare;
        int[] inUse = hypothesis.InUse(0, whole);
        var first = new KernelChanges(_process, _process.Points, precision, [.. inUse, whole]);
        foreach (int k in inUse)
        {
            Add(k, 1 - share, first, k);
        }

        if (_process.Points.Detail is not { } points)
        {
            return;
        }

        var detail = new KernelChanges(
            _process,
            points,
            precision,
            [.. Enumerable.Range(0, hypothesis.Dimension), whole]
        );
        for (int t = 0; t < hypothesis.Dimension; t++)
        {
            Add(hypothesis.DetailLength(t), share, detail, t);
        }

        Add(hypothesis.DetailShare, share * (1 - share), detail, whole);
        Add(hypothesis.DetailShare, -share * (1 - share), first, whole);
    }

    private void Add(int index, double factor, KernelChanges changes, int entry)
    {
        Traces[index] += factor * changes.Traces[entry];
        Vectors.AddTo(Products[index], factor, changes.Products[entry].AsSpan(0, _process.Runs.Count));
    }
}
