namespace PluginSparse.Applications.Uncertainty;

/// <summary>Samples a stand-in at one design: in the bulk of the probability, or where an event is.</summary>
internal sealed record Sampler(StandIn StandIn, double[] Design, Draws Draws, Random Random)
{
    // So many plain draws tell whether an event is more likely than not.
    private const int Pilot = 256;

    public RegionFinder Finder => new(Draws, Random);

    public double[][] Points(double[][] draws) => StandIn.Points(Design, draws);

    /// <summary>The user's point at which each uncertain number takes its median.</summary>
    public double[] NominalPoint() => StandIn.Inputs.Point(Design, new double[Draws.Dimension]);

    /// <summary>The variables at the <see cref="NominalPoint"/>.</summary>
    public double[] Nominal() => StandIn.At([NominalPoint()], withDoubt: false).Variables[0];

    public Forecast At(double[][] draws, bool withDoubt) => StandIn.At(Points(draws), withDoubt);

    public double[] Values(StudyFormula formula, double[][] draws) => StandIn.Values(formula, Points(draws));

    /// <summary>The less likely of an event and its opposite. Only that one's probability can be sampled to a few percent.</summary>
    public RareSide RareSideOf(StudyFormula margin)
    {
        bool isLikely = Values(margin, Draws.First(Pilot)).Count(value => value < 0) > Pilot / 2;

        // A margin of exactly 0 belongs to the opposite.
        StudyFormula opposite = margin with { Evaluate = variables => Math.BitDecrement(-margin.Evaluate(variables)) };
        return new RareSide(isLikely ? opposite : margin, isLikely);
    }

    /// <summary>A mixture that covers the draws whose margin is predicted to be below 0.</summary>
    public Mixture Cover(StudyFormula margin) => Finder.Find(draws => Values(margin, draws));

    /// <summary>Draws in and about the region whose margin may be below 0, for all that the stand-in knows.</summary>
    public EventSample Survey(StudyFormula margin) => Sample(margin, CoverPossible(margin), 2 * Finder.RoundSize);

    /// <summary>A mixture that covers the draws whose margin may be below 0, and those where runs fail.</summary>
    public Mixture CoverPossible(StudyFormula margin)
    {
        const double FailingShare = 0.3;
        Mixture possible = Finder.Find(draws => StandIn.Estimate(margin, Points(draws)).Lows);
        if (!StandIn.Map.HasFailures)
        {
            return possible;
        }

        double[] Failing(double[][] draws) => [.. StandIn.MayFail(Points(draws)).Select(fails => fails ? -1.0 : 1)];
        return possible.With(Finder.Find(Failing), FailingShare);
    }

    public EventSample Sample(StudyFormula margin, Mixture mixture, int count)
    {
        Cloud cloud = mixture.Spread(Draws.Any(count, Random));
        double[][] points = Points(cloud.Draws);
        return new EventSample(cloud, StandIn.Estimate(margin, points), StandIn.MayFail(points));
    }
}

/// <summary>An event, or else its opposite.</summary>
/// <param name="Margin">Below 0 where this side occurs.</param>
/// <param name="IsOpposite">Whether it is the opposite.</param>
internal sealed record RareSide(StudyFormula Margin, bool IsOpposite)
{
    /// <summary>The event's probability, from that of this side.</summary>
    public Chance OfEvent(Chance own) =>
        IsOpposite ? new Chance(1 - own.Probability, 1 - own.Upper, 1 - own.Lower) : own;
}
