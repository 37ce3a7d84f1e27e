using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace PluginSparse.Host.Distributions;

/// <summary>
/// A distribution before truncation. Each tail has functions of its own, since 1 - p has no digits left of a tail of
/// 1e-12.
/// </summary>
/// <param name="Below">The probability of a value below a number.</param>
/// <param name="Above">The probability of a value above it.</param>
internal sealed record Law(Func<double, double> Below, Func<double, double> Above)
{
    /// <summary>The inverse of <see cref="Below"/>, if it has a closed form.</summary>
    public Func<double, double>? WithBelow { get; init; }

    /// <summary>The inverse of <see cref="Above"/>, if it has a closed form.</summary>
    public Func<double, double>? WithAbove { get; init; }

    /// <summary><see cref="IDistribution.FromStandard"/>, if that needs no detour through probabilities.</summary>
    public Func<double, double>? FromStandard { get; init; }

    /// <summary>Two numbers between which all values lie, for a law without inverses.</summary>
    public (double Lower, double Upper) Support { get; init; }

    public static double NormalBelow(double z) => SpecialFunctions.Erfc(-z / Constants.Sqrt2) / 2;

    public static Law OfNormal(double mean, double sd) => Transformed(z => mean + (sd * z), x => (x - mean) / sd);

    public static Law OfLogNormal(double mean, double sd)
    {
        var law = LogNormal.WithMeanVariance(1, Math.Pow(sd / mean, 2));
        return Transformed(
            z => mean * Math.Exp(law.Mu + (law.Sigma * z)),
            x => (Math.Log(Math.Max(x / mean, 0)) - law.Mu) / law.Sigma
        );
    }

    /// <summary>The distribution of the largest of many values.</summary>
    public static Law OfGumbel(double mean, double sd)
    {
        double width = sd * Math.Sqrt(6) / Math.PI;
        double mode = mean - (Constants.EulerMascheroni * width);
        double Rate(double x) => Math.Exp((mode - x) / width);
        double WithRate(double rate) => mode - (width * Math.Log(rate));
        return new Law(x => Math.Exp(-Rate(x)), x => -SpecialFunctions.Expm1(-Rate(x)))
        {
            WithBelow = p => WithRate(-Math.Log(p)),
            WithAbove = p => WithRate(-SpecialFunctions.Log1p(-p)),
        };
    }

    public static Law OfWeibull(double shape, double scale)
    {
        double Hazard(double x) => Math.Pow(Math.Max(x, 0) / scale, shape);
        double WithHazard(double hazard) => scale * Math.Pow(hazard, 1 / shape);
        return new Law(x => -SpecialFunctions.Expm1(-Hazard(x)), x => Math.Exp(-Hazard(x)))
        {
            WithBelow = p => WithHazard(-SpecialFunctions.Log1p(-p)),
            WithAbove = p => WithHazard(-Math.Log(p)),
        };
    }

    public static Law OfUniform(double lower, double upper) =>
        new(x => ContinuousUniform.CDF(lower, upper, x), x => ContinuousUniform.CDF(-upper, -lower, -x))
        {
            WithBelow = p => lower + (p * (upper - lower)),
            WithAbove = p => upper - (p * (upper - lower)),
        };

    // Where the mode is an end, the library's formula gives no number at that end.
    public static Law OfTriangular(double lower, double mode, double upper) =>
        new(
            x => x <= lower ? 0 : Triangular.CDF(lower, upper, mode, x),
            x => x >= upper ? 0 : Triangular.CDF(-upper, -lower, -mode, -x)
        )
        {
            WithBelow = p => Triangular.InvCDF(lower, upper, mode, p),
            WithAbove = p => -Triangular.InvCDF(-upper, -lower, -mode, p),
        };

    public static Law OfGamma(double shape, double scale)
    {
        // Beyond this many scales and standard deviations above the mean, the tail is below 1e-40.
        const double Far = 100;
        double end = scale * (shape + (Far * (1 + Math.Sqrt(shape))));
        double Reduced(double x) => Math.Clamp(x, 0, end) / scale;
        return new Law(
            x => SpecialFunctions.GammaLowerRegularized(shape, Reduced(x)),
            x => SpecialFunctions.GammaUpperRegularized(shape, Reduced(x))
        )
        {
            Support = (0, end),
        };
    }

    public static Law OfBeta(double alpha, double beta, double lower, double upper) =>
        new(
            x => Beta.CDF(alpha, beta, (x - lower) / (upper - lower)),
            x => Beta.CDF(beta, alpha, (upper - x) / (upper - lower))
        )
        {
            Support = (lower, upper),
        };

    /// <summary>The value with these probabilities below and above it, of which the smaller counts.</summary>
    public double Quantile(double below, double above)
    {
        if (below <= above)
        {
            return WithBelow?.Invoke(below) ?? Bisect(x => Below(x) < below);
        }

        return WithAbove?.Invoke(above) ?? Bisect(x => Above(x) > above);
    }

    private static Law Transformed(Func<double, double> fromStandard, Func<double, double> toStandard) =>
        new(x => NormalBelow(toStandard(x)), x => NormalBelow(-toStandard(x)))
        {
            WithBelow = p => fromStandard(Normal.InvCDF(0, 1, p)),
            WithAbove = p => fromStandard(-Normal.InvCDF(0, 1, p)),
            FromStandard = fromStandard,
        };

    // Positive doubles are ordered as their bits are. Halving those finds a distance of 1e-100 from the lower end as
    // surely as one of 1.
    private double Bisect(Func<double, bool> isTooSmall)
    {
        long low = 0;
        long high = BitConverter.DoubleToInt64Bits(Support.Upper - Support.Lower);
        while (high - low > 1)
        {
            long middle = low + ((high - low) / 2);
            if (isTooSmall(Support.Lower + BitConverter.Int64BitsToDouble(middle)))
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return Support.Lower + BitConverter.Int64BitsToDouble(high);
    }
}
