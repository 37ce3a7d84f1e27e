namespace PluginSparse.Surrogates.Kriging;

/// <summary>Where a process is worse than it thinks. It has one variance for the whole box, and a function need not.</summary>
internal static class Surprises
{
    private const int Neighbours = 4;

    /// <summary>
    /// For each point, the mean over the runs most like it of the squared error that the process makes when it leaves
    /// that run out, as a multiple of the error that it expects. One imagined run of the expected size steadies the mean.
    /// </summary>
    public static double[] Near(KernelSum process, double[][] points)
    {
        double[] precisions = process.Factor.InverseDiagonal();
        double[] own =
        [
            .. process.Coefficients.Select((alpha, i) => alpha * alpha / (precisions[i] * process.Variance)),
        ];
        var runs = new KernelPoints(process.Correlation, [.. process.Points.SelectMany(point => point)]);
        double[] correlations = new double[runs.PaddedCount];
        int count = Math.Min(Neighbours, runs.Count);
        double[] surprises = new double[points.Length];
        for (int k = 0; k < points.Length; k++)
        {
            runs.Correlate(points[k], correlations);
            double sum = 1;
            for (int found = 0; found < count; found++)
            {
                int nearest = System.Numerics.Tensors.TensorPrimitives.IndexOfMax(correlations.AsSpan(0, runs.Count));
                sum += own[nearest];
                correlations[nearest] = -1;
            }

            surprises[k] = sum / (count + 1);
        }

        return surprises;
    }
}
