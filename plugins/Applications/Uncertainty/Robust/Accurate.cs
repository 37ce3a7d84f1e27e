namespace PluginSparse.Applications.Uncertainty;

/// <summary>A statistic at one design, from as many draws as the final figures have.</summary>
internal static class Accurate
{
    public static double Value(Sampler sampler, Statistic statistic)
    {
        if (statistic.Kind == StatisticKind.Probability)
        {
            return EventFinding.Of(sampler, statistic.Of).Chance.Probability;
        }

        double[] values = sampler.Values(statistic.Of, sampler.Draws.First(new SampleSizes(sampler.StandIn).Bulk));
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        return statistic.Kind switch
        {
            StatisticKind.Mean => Moments.Of(sorted).Mean,
            StatisticKind.Sd => Moments.Of(sorted).Sd,
            _ => OutputSpread.Quantile(sampler, statistic.Of, sorted, statistic.Level),
        };
    }
}
