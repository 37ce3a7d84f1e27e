using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>
/// Measures one statistic at any design with the same draws, so that it is a smooth function which an optimizer can
/// follow. For that, the edge of an event or a tail is blurred a little.
/// </summary>
/// <param name="Statistic">What it measures.</param>
/// <param name="Tail">The draws for a probability or a quantile; null where plain ones serve.</param>
internal sealed record Gauge(Statistic Statistic, Cloud? Tail)
{
    // The width of the blur, as a share of the standard deviation. It moves a rare edge by 0.4% of its distance.
    private const double Blur = 0.05;

    /// <summary>What is added to a reading, on the scale of <see cref="Straightened"/>, to mend the blur and the sampling.</summary>
    public double Correction { get; init; }

    /// <param name="sampler">At the design.</param>
    /// <param name="bulk">Its forecast at plain draws.</param>
    public double Read(Sampler sampler, Forecast bulk)
    {
        Moments moments = Moments.Of(bulk.Values(Statistic.Of));
        double blur = Math.Max(Blur * moments.Sd, double.Epsilon);
        return Statistic.Kind switch
        {
            StatisticKind.Mean => moments.Mean + Correction,
            StatisticKind.Sd => moments.Sd * Math.Exp(Correction),
            StatisticKind.Quantile => Quantile(sampler.Values(Statistic.Of, Tail!.Draws), blur) + Correction,
            _ => Gauss.Below(Straightened(Probability(sampler.Values(Statistic.Of, Tail!.Draws), blur)) + Correction),
        };
    }

    /// <summary>The gauge that reads an accurate value where this one gave a reading.</summary>
    public Gauge Calibrated(double reading, double accurate)
    {
        double change = Straightened(accurate) - Straightened(reading);
        bool isMeasurable = Statistic.Kind != StatisticKind.Probability || accurate is > 0 and < 1;
        return double.IsFinite(change) && isMeasurable ? this with { Correction = Correction + change } : this;
    }

    private double Straightened(double value) =>
        Statistic.Kind switch
        {
            StatisticKind.Probability => Gauss.Quantile(value),
            StatisticKind.Sd => Math.Log(value),
            _ => value,
        };

    // A draw whose value is no number counts to the side that is asked for.
    private double Below(double[] values, int sign, double level, double blur) =>
        Tail!.Expected(k => double.IsNaN(values[k]) ? 1 : SpecialFunctions.Logistic(sign * (level - values[k]) / blur));

    private double Probability(double[] margins, double blur)
    {
        double inside = Below(margins, 1, 0, blur);
        return inside < 0.5 ? inside : Math.Max(1 - Below(margins, -1, 0, blur), 0.5);
    }

    private double Quantile(double[] values, double blur)
    {
        const double Bracket = 40;
        double sharp = Quantiles.Of(Tail!, values, Statistic.Level);
        int inward = Quantiles.Inward(Statistic.Level);
        double tail = Math.Min(Statistic.Level, 1 - Statistic.Level);
        double Excess(double blurs) => (Below(values, inward, sharp + (blurs * blur), blur) / tail) - 1;
        bool isFound = Brent.TryFindRoot(
            Excess,
            -Bracket,
            Bracket,
            accuracy: 1e-9,
            maxIterations: 60,
            out double shift
        );
        return isFound ? sharp + (shift * blur) : sharp;
    }
}
