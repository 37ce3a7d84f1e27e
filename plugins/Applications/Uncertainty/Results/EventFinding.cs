using PluginSparse.Algebra;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>How likely an event is, and why it occurs.</summary>
/// <param name="Margin">The event.</param>
/// <param name="Chance">Its probability.</param>
/// <param name="Rare">The probability of the less likely of it and its opposite.</param>
/// <param name="Unknown">The probability of the inputs at which runs fail. It counts to both bounds' worse side.</param>
/// <param name="Importances">For each uncertain parameter, its share in how unusual the rare side's inputs are.</param>
internal sealed record EventFinding(
    StudyFormula Margin,
    Chance Chance,
    Chance Rare,
    double Unknown,
    double[] Importances
)
{
    // More draws are taken while the sampling error is above this share of the probability and of the bounds' width.
    private const double WantedError = 0.005;
    private const double ShareOfWidth = 0.05;

    // Runs that all gave one value leave a surrogate without any doubt. What n trials have not shown may still have a
    // probability of this over n, with 95% confidence.
    private const double UnseenBound = 3;

    public static EventFinding Of(Sampler sampler, StudyFormula margin)
    {
        RareSide side = sampler.RareSideOf(margin);
        Mixture mixture = sampler.Cover(side.Margin).With(sampler.CoverPossible(side.Margin), 0.5);
        EventSample sample = sampler.Sample(side.Margin, mixture, SampleSizes.Event);
        Chance chance = sample.Bounded();
        double wanted = Math.Max(WantedError * chance.Probability, ShareOfWidth * (chance.Upper - chance.Lower));
        if (sample.SamplingError > wanted)
        {
            double needed = SampleSizes.Event * Math.Pow(sample.SamplingError / wanted, 2);
            sample = sampler.Sample(side.Margin, mixture, (int)Math.Min(needed, SampleSizes.LargestEvent));
            chance = sample.Bounded();
        }

        if (margin.Needs.Count > 0 && margin.Needs.All(m => sampler.StandIn.DifferentValues(m) == 1))
        {
            chance = chance with { Upper = Math.Clamp(UnseenBound / sampler.StandIn.Map.Successes, chance.Upper, 1) };
        }

        double[] importances = ImportancesIn(sample, sampler.StandIn.Inputs.Copula);
        return new EventFinding(margin, side.OfEvent(chance), chance, sample.Unknown, importances);
    }

    // By how much the mean square of a parameter's normal number exceeds the usual 1 where the event occurs. For one flat
    // edge these are the importance factors of the first-order reliability method; unlike those, they suit several.
    private static double[] ImportancesIn(EventSample sample, Copula copula)
    {
        double[] excess = new double[sample.Cloud.Draws[0].Length];
        foreach (int k in Enumerable.Range(0, sample.Cloud.Count).Where(sample.Occurs))
        {
            double[] correlated = copula.Correlate(sample.Cloud.Draws[k]);
            Vectors.AddTo(excess, sample.Cloud.Weights[k], Array.ConvertAll(correlated, z => (z * z) - 1));
        }

        excess = Array.ConvertAll(excess, Math.Abs);
        double total = excess.Sum();
        return Array.ConvertAll(excess, own => total > 0 ? own / total : 0);
    }
}
