using PluginSparse.Surrogates;

namespace PluginSparse.Host.Export;

/// <summary>Gaussian processes as flat arrays. One whose kernel has a detail is the sum of two, which share its row.</summary>
internal sealed class KernelTables
{
    public KernelTables(IReadOnlyList<KernelSum> kernels, int firstRow)
    {
        foreach ((int k, KernelSum kernel) in kernels.Index())
        {
            Correlation correlation = kernel.Correlation;
            if (correlation.Detail is null)
            {
                Add(kernel, correlation, share: 1, kernel.Mean, firstRow + k);
            }
            else
            {
                Add(kernel, correlation, 1 - correlation.DetailShare, kernel.Mean, firstRow + k);
                Add(kernel, correlation.Detail, correlation.DetailShare, mean: 0, firstRow + k);
            }
        }

        // C has no empty arrays.
        if (Runs.Count == 0)
        {
            Runs.Add(0);
        }
    }

    /// <summary>For each process, the row to which it adds.</summary>
    public List<int> Row { get; } = [];

    /// <summary>For each process, its share of the correlation of its row. The coefficients include it.</summary>
    public List<double> Share { get; } = [];

    /// <summary>For each process, the number of its <see cref="KernelShape"/>.</summary>
    public List<int> Shape { get; } = [];

    public List<int> IsRadial { get; } = [];

    public List<double> Mean { get; } = [];

    /// <summary>For each process and input, the length, the weight, the warp and the number of labels.</summary>
    public List<double> Axes { get; } = [];

    /// <summary>For each process, where its runs start; then where the last one's end.</summary>
    public List<int> FirstRun { get; } = [0];

    /// <summary>For each run, its coefficient and its place along each input, after the warp and in lengths.</summary>
    public List<double> Runs { get; } = [];

    private void Add(KernelSum kernel, Correlation correlation, double share, double mean, int row)
    {
        Row.Add(row);
        Share.Add(share);
        Shape.Add((int)correlation.Shape);
        IsRadial.Add(correlation.IsRadial ? 1 : 0);
        Mean.Add(mean);
        foreach (KernelAxis axis in correlation.Axes)
        {
            Axes.AddRange([axis.Length, axis.Weight, axis.Warp, axis.Labels]);
        }

        foreach ((double coefficient, double[] point) in kernel.Coefficients.Zip(kernel.Points))
        {
            Runs.Add(share * coefficient);
            Runs.AddRange(correlation.Axes.Zip(point, (axis, x) => axis.Place(x)));
        }

        FirstRun.Add(FirstRun[^1] + kernel.Points.Count);
    }
}
