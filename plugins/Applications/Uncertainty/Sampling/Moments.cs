using PluginSparse.Algebra;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>The mean and the standard deviation of equally likely values.</summary>
internal sealed record Moments(double Mean, double Sd)
{
    // Values that differ by less than this share of their size are equal but for rounding.
    private const double RoundingShare = 1e-13;

    /// <summary>Values that are not finite are left out.</summary>
    public static Moments Of(double[] values)
    {
        double[] finite = Array.FindAll(values, double.IsFinite);
        if (finite.Length == 0)
        {
            return new Moments(double.NaN, double.NaN);
        }

        double first = finite[0];
        double mean = first + finite.Sum(value => (value - first) / finite.Length);
        double sd = Vectors.Norm(Array.ConvertAll(finite, value => value - mean)) / Math.Sqrt(finite.Length);
        return new Moments(mean, sd > RoundingShare * Math.Abs(mean) ? sd : 0);
    }
}
