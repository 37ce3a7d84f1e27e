namespace PluginSparse.Surrogates.Kriging;

/// <summary>
/// The maps log(1 + (eᵃ - 1) x) / a of [0, 1] onto itself, which bend both the parameters and the output. With a = 0
/// nothing changes, and with a = log(upper / lower) the map takes the logarithm of a value between those bounds.
/// </summary>
internal static class Warps
{
    // A slighter warp would lose more to rounding than it changes.
    private const double Slightest = 1e-3;

    public static double Effective(double warp) => Math.Abs(warp) < Slightest ? 0 : warp;

    public static double Apply(double warp, double x) =>
        warp == 0 ? x : Math.Log(1 + ((Math.Exp(warp) - 1) * x)) / warp;

    /// <summary>The derivative by the warp.</summary>
    public static double Change(double warp, double x)
    {
        if (warp == 0)
        {
            return x * (1 - x) / 2;
        }

        double ratio = Math.Exp(warp);
        return ((ratio * x / (1 + ((ratio - 1) * x))) - Apply(warp, x)) / warp;
    }

    /// <summary>The derivative by x at 0. At any other x it is this times exp(-warp · image).</summary>
    public static double FirstSlope(double warp) => warp == 0 ? 1 : (Math.Exp(warp) - 1) / warp;

    /// <summary>The derivative of the logarithm of <see cref="FirstSlope"/> by the warp.</summary>
    public static double FirstSlopeChange(double warp) => warp == 0 ? 0.5 : (1 / (1 - Math.Exp(-warp))) - (1 / warp);

    /// <summary>The warp that takes the logarithm of the magnitude over a range, or 0 if the range holds 0.</summary>
    public static double Logarithmic(double lower, double upper) =>
        lower > 0 || upper < 0 ? Math.Log(upper / lower) : 0;
}
