using MathNet.Numerics.Distributions;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>The standard normal distribution.</summary>
internal static class Gauss
{
    /// <summary>A normal number lies within this many standard deviations of its mean with a probability of 95%.</summary>
    public const double Confidence = 1.96;

    // Quantiles end here, where they are still finite.
    private const double Rarest = 1e-300;
    private const double Surest = 1 - 1e-16;

    public static double Below(double z) => Normal.CDF(0, 1, z);

    public static double Quantile(double p) => Normal.InvCDF(0, 1, Math.Clamp(p, Rarest, Surest));
}
