namespace PluginSparse.Applications.Uncertainty;

/// <summary>A probability, between the bounds that hold with 95% confidence.</summary>
internal sealed record Chance(double Probability, double Lower, double Upper);

/// <summary>Weighted draws, with what a stand-in says of an event at each.</summary>
/// <param name="Cloud">The draws.</param>
/// <param name="Margins">The event's margin at each.</param>
/// <param name="MayFail">Whether a run there may fail.</param>
internal sealed record EventSample(Cloud Cloud, Estimates Margins, bool[] MayFail)
{
    /// <summary>The probability of the draws that are in the event by the stand-in's best guess.</summary>
    public double Probability => Cloud.Mass(Occurs);

    /// <summary>The standard error of <see cref="Probability"/> from sampling alone.</summary>
    public double SamplingError => Cloud.Error(Occurs);

    /// <summary>The probability of the draws of which nothing is known, since runs fail there.</summary>
    public double Unknown => Cloud.Mass(IsUnknown);

    public bool Occurs(int k) => Margins.Values[k] < 0;

    public bool IsUnknown(int k) => MayFail[k] || double.IsNaN(Margins.Values[k]);

    /// <summary>
    /// The lower bound counts only the draws that are in the event beyond doubt, and the upper one all that are not
    /// outside it beyond doubt. That takes the stand-in to err to the same side everywhere, which is the worst case.
    /// </summary>
    public Chance Bounded()
    {
        bool IsSure(int k) => Margins.Highs[k] < 0 && !IsUnknown(k);
        bool IsPossible(int k) => Margins.Lows[k] < 0 || IsUnknown(k);
        double cutOff = 2 * Cloud.Draws[0].Length * Gauss.Below(-IDistribution.Reach);
        double lower = Cloud.Mass(IsSure) - (Gauss.Confidence * Cloud.Error(IsSure));
        double upper = Cloud.Mass(IsPossible) + (Gauss.Confidence * Cloud.Error(IsPossible)) + cutOff;
        return new Chance(Math.Min(Probability, 1), Math.Clamp(lower, 0, 1), Math.Min(upper, 1));
    }
}
