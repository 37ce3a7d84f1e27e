namespace PluginSparse.Applications.Uncertainty;

/// <summary>Distances between short vectors, for which a plain loop is the fastest.</summary>
internal static class Distances
{
    public static double Squared(double[] a, double[] b)
    {
        double sum = 0;
        for (int t = 0; t < a.Length; t++)
        {
            double difference = a[t] - b[t];
            sum += difference * difference;
        }

        return sum;
    }

    /// <summary>The distance to the nearest of some points; infinite if there is none.</summary>
    public static double ToNearest(double[] point, IEnumerable<double[]> others)
    {
        double least = double.PositiveInfinity;
        foreach (double[] other in others)
        {
            least = Math.Min(least, Squared(point, other));
        }

        return Math.Sqrt(least);
    }
}
