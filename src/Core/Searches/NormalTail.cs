using MathNet.Numerics.Distributions;

namespace PluginSparse.Searches;

/// <summary>
/// Logarithms of the standard normal distribution's tails. They keep their slope where the tails themselves round to
/// zero, so a search can still climb there (Ament et al., 2023).
/// </summary>
public static class NormalTail
{
    // Below this, three terms of the asymptotic series are right to 1e-5.
    private const double Far = -15;

    // Squares of numbers beyond this would overflow in sums.
    private const double Farthest = -1e100;

    /// <summary>The logarithm of the chance that a standard normal number is below z.</summary>
    public static double LogChance(double z)
    {
        if (z > Far)
        {
            return Math.Log(Normal.CDF(0, 1, z));
        }

        z = Math.Max(z, Farthest);
        double inverse = 1 / (z * z);
        return Normal.PDFLn(0, 1, z) - Math.Log(-z) + Math.Log(1 - inverse + (3 * inverse * inverse));
    }

    /// <summary>The logarithm of the mean amount by which a standard normal number falls short of z.</summary>
    public static double LogShortfall(double z)
    {
        if (z > Far)
        {
            return Math.Log(Normal.PDF(0, 1, z) + (z * Normal.CDF(0, 1, z)));
        }

        z = Math.Max(z, Farthest);
        double inverse = 1 / (z * z);
        return Normal.PDFLn(0, 1, z) + Math.Log(inverse * (1 - (3 * inverse) + (15 * inverse * inverse)));
    }
}
