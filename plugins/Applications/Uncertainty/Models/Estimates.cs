namespace PluginSparse.Applications.Uncertainty;

/// <summary>A formula's predicted value at some points, between the bounds that hold with 95% confidence.</summary>
internal sealed record Estimates(double[] Values, double[] Lows, double[] Highs)
{
    /// <summary>The standard deviation of a prediction.</summary>
    public double Doubt(int k) => (Highs[k] - Lows[k]) / (2 * Gauss.Confidence);

    /// <summary>The chance that the true value has the other sign.</summary>
    public double ChanceOfOtherSign(int k)
    {
        double room = Values[k] < 0 ? Highs[k] - Values[k] : Values[k] - Lows[k];
        return room > 0 ? Gauss.Below(-Gauss.Confidence * Math.Abs(Values[k]) / room) : 0;
    }
}
