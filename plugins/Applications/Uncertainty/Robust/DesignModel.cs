namespace PluginSparse.Applications.Uncertainty;

/// <summary>The study's statistics as smooth functions of the design, on one stand-in.</summary>
/// <param name="Sampler">At the design near which the model is most accurate.</param>
/// <param name="Bulk">The plain draws.</param>
/// <param name="Gauges">One for each statistic.</param>
internal sealed record DesignModel(Sampler Sampler, double[][] Bulk, Gauge[] Gauges)
{
    // Without a mean or a spread to measure, plain draws only set the blur.
    private const int FewDraws = 32;

    /// <summary>A rough model that is about as good at every design.</summary>
    public static DesignModel Anywhere(Sampler sampler, RobustGoal goal, int draws)
    {
        Cloud wide = Mixture.Wide(sampler.Draws.Dimension).Spread(sampler.Draws.First(draws));
        return Of(sampler, goal, draws / 2, _ => wide);
    }

    /// <summary>A model whose draws lie where the events and the tails are at the sampler's design.</summary>
    public static DesignModel Near(Sampler sampler, RobustGoal goal, int draws)
    {
        // The design is going to move, and the events with it.
        const double WideShare = 0.15;
        Cloud Tail(Statistic statistic)
        {
            Mixture cover =
                statistic.Kind == StatisticKind.Quantile
                    ? Quantiles.Locate(sampler, statistic.Of, statistic.Level).Cover
                    : sampler.Cover(sampler.RareSideOf(statistic.Of).Margin);
            return cover.With(Mixture.Wide(sampler.Draws.Dimension), WideShare).Spread(sampler.Draws.First(draws));
        }

        return Of(sampler, goal, draws, Tail);
    }

    /// <summary>What the goal's formulas read: the variables at the nominal inputs, and then the statistics.</summary>
    public double[] Variables(double[] design)
    {
        Sampler there = Sampler with { Design = design };
        Forecast bulk = there.At(Bulk, withDoubt: false);
        return [.. there.Nominal(), .. Gauges.Select(gauge => gauge.Read(there, bulk))];
    }

    /// <summary>Adds to a design's score that it must not lie among failed runs, where the surrogate only guesses.</summary>
    public Sample AvoidingFailures(Sample score)
    {
        StandIn standIn = Sampler.StandIn;
        if (!standIn.Map.HasFailures)
        {
            return score;
        }

        Sampler there = Sampler with { Design = standIn.Inputs.Choices.FromUnitUnrounded(score.Point) };
        double depth = standIn.Map.DepthInFailures(standIn.Study.Space.ToUnit(there.NominalPoint()));
        return score with { Inequalities = [.. score.Inequalities, depth] };
    }

    /// <summary>The model that gives these statistics at a design.</summary>
    public DesignModel Calibrated(double[] design, double[] accurate)
    {
        double[] readings = Variables(design)[^Gauges.Length..];
        return this with { Gauges = [.. Gauges.Select((gauge, s) => gauge.Calibrated(readings[s], accurate[s]))] };
    }

    private static DesignModel Of(Sampler sampler, RobustGoal goal, int draws, Func<Statistic, Cloud> tail)
    {
        static bool IsMoment(Statistic statistic) => statistic.Kind is StatisticKind.Mean or StatisticKind.Sd;
        Gauge[] gauges = [.. goal.Statistics.Select(own => new Gauge(own, IsMoment(own) ? null : tail(own)))];
        return new DesignModel(
            sampler,
            sampler.Draws.Mirrored(goal.Statistics.Any(IsMoment) ? draws : FewDraws),
            gauges
        );
    }
}
