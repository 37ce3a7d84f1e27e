namespace PluginSparse.Searches.Pareto;

/// <summary>What is expected of one quantity at some points: a normal distribution each, on the model's own scale.</summary>
/// <param name="Model">The model, or null for a quantity that is known, and so has no deviations.</param>
/// <param name="Means">The mean at each point.</param>
/// <param name="Deviations">The standard deviation at each point.</param>
internal sealed record Forecast(IPredictor? Model, double[] Means, double[] Deviations)
{
    // Keeps a hopeless point ahead of a forbidden one.
    private const double LowestScore = -1e4;

    /// <summary>The logarithm of the chance that a standard normal number is below a score.</summary>
    public static double LogChanceBelow(double score) => NormalTail.LogChance(Math.Max(score, LowestScore));

    /// <summary>By how many deviations a limit lies above a mean.</summary>
    public static double Score(double limit, double mean, double deviation)
    {
        if (deviation > 0)
        {
            return (limit - mean) / deviation;
        }

        return limit >= mean ? double.PositiveInfinity : double.NegativeInfinity;
    }

    /// <summary>The median at a point, in the quantity's own units.</summary>
    public double Value(int point) => Model?.Unscaled(0, Means[point]) ?? Means[point];

    /// <summary>The logarithm of the chance that the quantity is at most a limit at a point.</summary>
    public double LogChanceBelow(int point, double limit) =>
        LogChanceBelow(Score(Scaled(limit), Means[point], Deviations[point]));

    public double Scaled(double value) => Model?.Scaled(0, value) ?? value;
}
