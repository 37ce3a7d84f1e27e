using PluginSparse.Algebra;

namespace PluginSparse.Searches.Bayesian;

/// <summary>The range in which an output has to lie.</summary>
internal readonly record struct Limit(double Lower, double Upper);

/// <summary>What is believed of a point.</summary>
/// <param name="Mean">The mean of its cost, on the predictor's own scale.</param>
/// <param name="Deviation">The standard deviation of that, without the noise of a run.</param>
/// <param name="LogFeasible">The logarithm of the chance that a run succeeds there, and that the constraints hold.</param>
internal readonly record struct Forecast(double Mean, double Deviation, double LogFeasible)
{
    public bool IsLikelyFeasible => LogFeasible >= Math.Log(0.5);
}

/// <summary>A fitted surrogate whose first output is the cost, and whose others have limits.</summary>
internal sealed record Belief(RunTable Table, IPredictor Predictor, IReadOnlyList<Limit> Limits)
{
    // Deviations are at least this, so that one may divide by them.
    private const double Tiny = 1e-150;

    public Forecast[] At(IReadOnlyList<double[]> points)
    {
        int outputs = Table.Outputs.Count;
        double[] flat = [.. points.SelectMany(point => point)];
        double[] means = new double[points.Count * outputs];
        double[] deviations = new double[means.Length];
        if (!Predictor.TryScaledDeviations(flat, means, deviations))
        {
            Predictor.Predict(flat, means);
            GuessDeviations(points, deviations);
        }

        var forecasts = new Forecast[points.Count];
        for (int j = 0; j < forecasts.Length; j++)
        {
            double logFeasible = 0;
            for (int k = 1; k < outputs; k++)
            {
                logFeasible += LogChance(k, means[(j * outputs) + k], Math.Max(deviations[(j * outputs) + k], Tiny));
            }

            forecasts[j] = new Forecast(means[j * outputs], Math.Max(deviations[j * outputs], Tiny), logFeasible);
        }

        return forecasts;
    }

    /// <summary>The standard deviation of the noise in the cost, on the predictor's scale near this value.</summary>
    public double NoiseNear(double mean)
    {
        double noise = Predictor.Noise?[0] ?? Table.Noise[0] ?? 0;
        double scaled = Predictor.Scaled(0, Predictor.Unscaled(0, mean) + noise) - mean;
        return noise > 0 && double.IsFinite(scaled) ? scaled : 0;
    }

    private double LogChance(int output, double mean, double deviation)
    {
        (double lower, double upper) = Limits[output - 1];
        double logBelow = NormalTail.LogChance((Predictor.Scaled(output, upper) - mean) / deviation);
        if (double.IsNegativeInfinity(lower))
        {
            return logBelow;
        }

        // Treating the two ends as independent is exact in both tails, which is where a search needs the slope.
        return logBelow + NormalTail.LogChance((mean - Predictor.Scaled(output, lower)) / deviation);
    }

    // For a surrogate without deviations: an output's spread, times the distance to the nearest run.
    private void GuessDeviations(IReadOnlyList<double[]> points, double[] deviations)
    {
        double[] spreads = [.. Table.Values.Select(values => Merit.Spread(values.Where(double.IsFinite)))];
        foreach ((int j, double[] point) in points.Index())
        {
            double distance = Table.Points.Min(run => Vectors.Distance(run, point));
            Vectors.Scale(distance, spreads).CopyTo(deviations, j * spreads.Length);
        }
    }
}
