using PluginSparse.Algebra;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>How one output scatters.</summary>
/// <param name="Name">The output.</param>
/// <param name="Sorted">Its finite values at equally likely draws, ascending.</param>
/// <param name="AtLevels">Its quantile at each of the study's levels.</param>
/// <param name="Sensitivities">For each uncertain parameter, its share of the variance.</param>
internal sealed record OutputSpread(string Name, double[] Sorted, double[] AtLevels, Sensitivity[] Sensitivities)
{
    public Moments Moments { get; } = Moments.Of(Sorted);

    /// <summary>The RMS doubt of the surrogate about it, over the same draws.</summary>
    public double Error { get; init; }

    /// <summary>The share of the draws at which its formula gave no number.</summary>
    public double Undefined { get; init; }

    /// <summary>The <see cref="Error"/> as a share of the standard deviation.</summary>
    public double RelativeError
    {
        get
        {
            const double Rounding = 1e-11;
            const double Largest = 1e6;
            double spread = Math.Max(Moments.Sd, Rounding * Math.Abs(Moments.Mean));
            return Error == 0 ? 0 : Math.Min(Error / spread, Largest);
        }
    }

    public static OutputSpread[] Of(Question question, Sampler sampler)
    {
        IReadOnlyList<StudyFormula> outputs = question.Formulas.Outputs;
        if (outputs.Count == 0)
        {
            return [];
        }

        var sizes = new SampleSizes(sampler.StandIn);
        Forecast bulk = sampler.At(sampler.Draws.First(sizes.Bulk), withDoubt: false);
        Forecast doubted = sampler.At(sampler.Draws.First(SampleSizes.Doubt), withDoubt: true);
        Sensitivity[][] sensitivities = SobolIndices.Of(sampler, outputs, sizes.Sobol);
        OutputSpread Describe(StudyFormula output, int k)
        {
            double[] sorted = Array.FindAll(bulk.Values(output), double.IsFinite);
            Array.Sort(sorted);
            double[] quantiles = [.. question.Levels.Select(level => Quantile(sampler, output, sorted, level))];
            return new OutputSpread(output.Text, sorted, quantiles, sensitivities[k])
            {
                Error = RmsDoubt(doubted.Estimate(output)),
                Undefined = 1 - ((double)sorted.Length / sizes.Bulk),
            };
        }

        return [.. outputs.Select(Describe)];
    }

    /// <summary>From the values at plain draws or, far out in a tail, by importance sampling.</summary>
    public static double Quantile(Sampler sampler, StudyFormula output, double[] sorted, double level)
    {
        if (Math.Min(level, 1 - level) >= Quantiles.Tail)
        {
            return Quantiles.OfSorted(sorted, level);
        }

        Mixture tail = Quantiles.Locate(sampler, output, level).Cover;
        return Quantiles.Sample(sampler, output, level, tail, SampleSizes.Tail);
    }

    private static double RmsDoubt(Estimates estimates)
    {
        double[] doubts =
        [
            .. Enumerable.Range(0, estimates.Values.Length).Select(estimates.Doubt).Where(double.IsFinite),
        ];
        return doubts.Length == 0 ? 0 : Vectors.Norm(doubts) / Math.Sqrt(doubts.Length);
    }
}
