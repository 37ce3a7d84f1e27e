using PluginSparse.Optimization;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>The first runs, which are placed before there is a surrogate.</summary>
internal static class Openings
{
    private const double BulkWidth = 1.2;

    // For rare events, the runs fill a box of draws whose corners are about this far out, within limits on its side.
    private const double Corner = 9;
    private const double ShortestSide = 2.5;
    private const double LongestSide = 4;

    /// <summary>The nominal point, and then points that are spread over the designs and the draws, without end.</summary>
    public static IEnumerable<double[]> Spread(RandomInputs inputs, bool looksFar, int seed)
    {
        int choices = inputs.Choices.Dimension;
        double side = Math.Clamp(Corner / Math.Sqrt(inputs.Dimension), ShortestSide, LongestSide);
        double Draw(double share, int t) =>
            looksFar && !inputs.IsBounded(t) ? side * ((2 * share) - 1) : BulkWidth * Gauss.Quantile(share);

        double[] middle = [.. Enumerable.Repeat(0.5, choices + inputs.Dimension)];
        return new Random(seed)
            .SpreadPoints(middle.Length)
            .Prepend(middle)
            .Select(shares =>
                inputs.Point(inputs.Choices.FromUnit(shares.AsSpan(0, choices)), [.. shares[choices..].Select(Draw)])
            );
    }
}
