using MathNet.Numerics.Distributions;

namespace PluginSparse.Searches.Pareto;

/// <summary>
/// One objective's axis, cut at the ends of all boxes. A model is normal on a scale of its own, such as a logarithm,
/// which is taken as straight from one cut to the next.
/// </summary>
internal sealed class CostAxis
{
    // Above the first score a chance is 1 to all digits, and below the second it is about to underflow.
    private const double Certain = 8.5;
    private const double Hopeless = -36;

    // Further cuts, on the frame's scale, keep the pieces short where the front has no points.
    private static readonly double[] s_further = [-8, -4, -2, -1, -0.5, -0.25, -0.1, 0, 0.1, 0.25, 0.5, 0.75, 1, 2, 4];

    private readonly double[] _cuts;
    private readonly double[] _scaled;

    /// <param name="ends">The finite ends of the boxes, on the frame's scale.</param>
    /// <param name="toScaled">From the frame's scale to the model's.</param>
    public CostAxis(IEnumerable<double> ends, Func<double, double> toScaled)
    {
        _cuts = [.. ends.Concat(s_further).Distinct().Order()];
        _scaled = Array.ConvertAll(_cuts, cut => toScaled(cut));
    }

    /// <summary>The number of places: negative infinity, and each cut.</summary>
    public int Places => _cuts.Length + 1;

    public int PlaceOf(double end) => double.IsNegativeInfinity(end) ? 0 : Array.BinarySearch(_cuts, end) + 1;

    /// <summary>For each place, by how much a cost is expected to fall short of it, on the frame's scale.</summary>
    public void FillShortfalls(double mean, double deviation, Span<double> shortfalls, int stride)
    {
        double sum = 0;
        double below = 0;
        for (int i = 0; i < _cuts.Length; i++)
        {
            double shortfall = double.IsFinite(_scaled[i]) ? Shortfall(_scaled[i], mean, deviation) : 0;
            if (double.IsPositiveInfinity(_scaled[i]))
            {
                // The model rules out costs this high, so the whole piece counts.
                sum += i == 0 ? 0 : _cuts[i] - _cuts[i - 1];
            }
            else if (shortfall > below)
            {
                sum += Slope(i) * (shortfall - below);
                below = shortfall;
            }

            shortfalls[(i + 1) * stride] = sum;
        }
    }

    // The mean of max(limit - Y, 0) for a normal Y.
    private static double Shortfall(double limit, double mean, double deviation) =>
        Forecast.Score(limit, mean, deviation) switch
        {
            > Certain => limit - mean,
            < Hopeless => 0,
            var z => deviation * ((z * Normal.CDF(0, 1, z)) + Normal.PDF(0, 1, z)),
        };

    // Of the piece that ends at a cut or, if that reaches down to infinity, of the next.
    private double Slope(int cut)
    {
        int end = cut > 0 && double.IsFinite(_scaled[cut - 1]) ? cut : cut + 1;
        double rise = end < _cuts.Length ? _scaled[end] - _scaled[end - 1] : 0;
        return rise > 0 ? (_cuts[end] - _cuts[end - 1]) / rise : 0;
    }
}
