namespace PluginSparse.Applications.Optimization;

/// <summary>Sizes among the runs of a search, most of which crowd round the best one while a few may be huge.</summary>
internal static class Typical
{
    private const double LargeQuantile = 0.9;

    /// <summary>A value that only one in ten exceeds. There has to be one.</summary>
    public static double Large(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[(int)(LargeQuantile * (sorted.Length - 1))];
    }
}
