using MathNet.Numerics.Interpolation;

namespace PluginSparse.Host.Distributions;

/// <summary>A <see cref="Law"/> between two bounds, which may be infinite.</summary>
internal sealed class Distribution : IDistribution
{
    // A law without inverses is solved for at this many steps of z on each side, and interpolated between them.
    private const int TableSteps = 350;

    private readonly Law _law;
    private readonly double _lower;
    private readonly double _upper;
    private readonly double _cutBelow;
    private readonly double _cutAbove;
    private readonly Lazy<CubicSpline>? _table;

    public Distribution(Law law, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity)
    {
        _law = law;
        _lower = lower;
        _upper = upper;
        _cutBelow = double.IsFinite(lower) ? law.Below(lower) : 0;
        _cutAbove = double.IsFinite(upper) ? law.Above(upper) : 0;
        Kept = KeptProbability();
        _table = law.WithBelow is null ? new Lazy<CubicSpline>(Tabulate) : null;
    }

    /// <summary>The probability that the law gives to the values between the bounds.</summary>
    public double Kept { get; }

    public double FromStandard(double z)
    {
        z = Math.Clamp(z, -IDistribution.Reach, IDistribution.Reach);
        return Math.Clamp(_table?.Value.Interpolate(z) ?? Solve(z), _lower, _upper);
    }

    // Bounds within one tail need that tail's own function.
    private double KeptProbability()
    {
        if (_cutBelow > 0.5)
        {
            return _law.Above(_lower) - _cutAbove;
        }

        return _cutAbove > 0.5 ? _law.Below(_upper) - _cutBelow : 1 - _cutBelow - _cutAbove;
    }

    private double Solve(double z)
    {
        if (_law.FromStandard is { } direct && Kept == 1)
        {
            return direct(z);
        }

        double tail = Law.NormalBelow(-Math.Abs(z));
        double below = z < 0 ? tail : 1 - tail;
        double above = z < 0 ? 1 - tail : tail;
        return _law.Quantile(_cutBelow + (Kept * below), _cutAbove + (Kept * above));
    }

    private CubicSpline Tabulate()
    {
        double[] places =
        [
            .. Enumerable.Range(-TableSteps, (2 * TableSteps) + 1).Select(k => k * IDistribution.Reach / TableSteps),
        ];
        return CubicSpline.InterpolatePchipSorted(places, Array.ConvertAll(places, Solve));
    }
}
