using MathNet.Numerics;

namespace PluginSparse.Searches.Pareto;

/// <summary>The standard normal distribution, far into its lower tail.</summary>
internal static class Normal
{
    // Above the first score the chance is 1 to all digits, and below the second it is about to underflow.
    private const double Certain = 8.5;
    private const double Hopeless = -36;

    // Keeps a score's square finite where a limit is out of a model's reach.
    private const double LowestScore = -1e4;

    /// <summary>By how many deviations a limit lies above a mean.</summary>
    public static double Score(double limit, double mean, double deviation)
    {
        if (deviation > 0)
        {
            return (limit - mean) / deviation;
        }

        return limit >= mean ? double.PositiveInfinity : double.NegativeInfinity;
    }

    public static double LogChanceBelow(double score)
    {
        if (score > Hopeless)
        {
            return score > Certain ? 0 : Math.Log(ChanceBelow(score));
        }

        double z = Math.Max(score, LowestScore);
        return (-z * z / 2) - Math.Log(-z * Constants.Sqrt2Pi);
    }

    /// <summary>The mean of max(limit - Y, 0) for a normal Y: the integral of the chance that Y is below.</summary>
    public static double Shortfall(double limit, double mean, double deviation)
    {
        double z = Score(limit, mean, deviation);
        if (z > Certain)
        {
            return limit - mean;
        }

        return z < Hopeless ? 0 : deviation * ((z * ChanceBelow(z)) + (Math.Exp(-z * z / 2) / Constants.Sqrt2Pi));
    }

    private static double ChanceBelow(double score) => SpecialFunctions.Erfc(-score / Constants.Sqrt2) / 2;
}
