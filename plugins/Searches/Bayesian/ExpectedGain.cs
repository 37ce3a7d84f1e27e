namespace PluginSparse.Searches.Bayesian;

/// <summary>
/// The logarithm of the gain to expect from a run: its expected improvement, times the chance that it is feasible.
/// While no run is likely to be feasible, that chance alone counts.
/// </summary>
internal sealed class ExpectedGain
{
    private readonly Belief _belief;
    private readonly double _boldness;
    private readonly double _noise;

    // The least mean cost among the runs that are likely to be feasible. A lucky run does not lower it.
    private readonly double? _record;

    /// <param name="belief">The fit.</param>
    /// <param name="made">The points that have been run, or are being run.</param>
    /// <param name="boldness">The factor on the deviations. Below 1, the search explores less.</param>
    public ExpectedGain(Belief belief, IReadOnlyList<double[]> made, double boldness)
    {
        _belief = belief;
        _boldness = boldness;
        Forecast[] feasible = Array.FindAll(belief.At(made), forecast => forecast.IsLikelyFeasible);
        if (feasible.Length > 0)
        {
            _record = feasible.Min(forecast => forecast.Mean);
            _noise = belief.NoiseNear(_record.Value);
        }
    }

    public double[] At(IReadOnlyList<double[]> points) => Array.ConvertAll(_belief.At(points), Of);

    private double Of(Forecast forecast)
    {
        if (_record is not double record)
        {
            return forecast.LogFeasible;
        }

        double deviation = _boldness * forecast.Deviation;
        double improvement = Math.Log(deviation) + NormalTail.LogShortfall((record - forecast.Mean) / deviation);

        // A run teaches little where the doubt is already well below the noise (Huang et al., 2006).
        double total = double.Hypot(forecast.Deviation, _noise);
        double taught = (2 * Math.Log(forecast.Deviation)) - Math.Log(total) - Math.Log(total + _noise);
        double gain = improvement + taught + forecast.LogFeasible;
        return double.IsNaN(gain) ? double.NegativeInfinity : gain;
    }
}
