namespace PluginSparse.Applications.Uncertainty;

/// <summary>How many draws the final figures come from. A costly surrogate gets fewer, so that each takes about a second.</summary>
internal sealed class SampleSizes(StandIn standIn)
{
    /// <summary>For the mean doubt about an output.</summary>
    public const int Doubt = 1 << 10;

    /// <summary>For a far quantile.</summary>
    public const int Tail = 1 << 16;

    /// <summary>For an event, to begin with.</summary>
    public const int Event = 1 << 14;

    /// <summary>For an event whose sampling error is still large.</summary>
    public const int LargestEvent = 1 << 17;

    // A prediction is taken to cost its runs times its parameters times its outputs.
    private const double Work = 2e8;

    /// <summary>For means, spreads and quantiles.</summary>
    public int Bulk => Affordable(1, 1 << 13, 1 << 16);

    /// <summary>For each of the samples behind the Sobol indices.</summary>
    public int Sobol => Affordable(standIn.Inputs.Dimension + 2, 1 << 10, 1 << 14);

    private int Affordable(int samples, int fewest, int most)
    {
        double perDraw =
            (1.0 + standIn.Table.Points.Count) * standIn.Study.Space.Dimension * (1 + standIn.Table.Outputs.Count) / 2;
        return (int)Math.Clamp(Work / (perDraw * samples), fewest, most);
    }
}
