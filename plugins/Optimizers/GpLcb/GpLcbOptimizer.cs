using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.GpLcb;

internal sealed record GpLcbOptions : PartOptions
{
    [Description("κ in the bound mean - κ · deviation. Larger values explore more.")]
    [Range(0.0, 100.0)]
    public double Exploration { get; init; } = 2;

    [Description("Stop after this many points, since each step costs their number cubed.")]
    [Range(5, 5000)]
    public int MaxPoints { get; init; } = 300;
}

/// <summary>Bayesian optimization by the lower confidence bound of a Gaussian process (Cox and John, 1992; Srinivas et al., 2010).</summary>
[ExportPart(
    typeof(IOptimizer),
    "gp-lcb",
    "Bayesian optimization with the surrogate kriging; global, for small budgets."
)]
internal sealed class GpLcbOptimizer(GpLcbOptions options, IPartProvider parts) : IOptimizer
{
    // The kernel is fitted afresh when the points have grown by the first factor, and adjusted at the second.
    private const double RenewalGrowth = 1.5;
    private const double TuningGrowth = 1.1;

    // It ends when the bound has been lowest at a known point this often, with no better point found in between.
    private const int Patience = 3;

    private readonly ISurrogate _kriging = parts.Create<ISurrogate>("kriging");

    public OptimizerTraits Traits { get; } = new() { IsGlobal = true };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        int d = run.Start.Count;
        List<Sample> samples =
        [
            await run.EvaluateAsync([.. run.Start]),
            .. await run.EvaluateAsync([.. run.Random.SpreadPoints(d).Take((2 * d) + 4)]),
        ];
        using IEnumerator<IPredictor> fits = Fits(samples).GetEnumerator();
        int standstills = 0;
        while (samples.Count < options.MaxPoints && fits.MoveNext())
        {
            Sample best = samples.Where(sample => !sample.Failed).MinBy(sample => sample.Value)!;
            double[] next = new LowerBound(fits.Current, samples, options.Exploration).Minimize(best.Point, run.Random);
            bool isKnown = samples.Exists(sample => Vectors.Distance(sample.Point, next) < LowerBound.Resolution);
            bool isFlat = samples.TrueForAll(sample => sample.Failed || sample.Value == best.Value);
            standstills += isKnown && !isFlat ? 1 : 0;
            if (standstills == Patience)
            {
                return StopReason.Converged;
            }

            samples.Add(await run.EvaluateAsync(isKnown || isFlat ? run.Random.NextPoint(d) : next));
            if (samples[^1].Value < best.Value)
            {
                standstills = 0;
            }
        }

        return StopReason.Stalled;
    }

    private static RunTable Table(List<Sample> samples) =>
        new()
        {
            Space = new ParameterSpace(samples[0].Point.Select((_, t) => new Parameter(Invariant($"x{t}"), 0, 1))),
            Outputs = ["objective"],
            Points = [.. samples.Select(sample => sample.Point)],
            Values =
            [
                [.. samples.Select(sample => sample.Failed ? double.NaN : sample.Value)],
            ],
            Noise = [0],
            Effort = FitEffort.Quick,
        };

    // Each is a fit to the list as it then stands.
    private IEnumerable<IPredictor> Fits(List<Sample> samples)
    {
        IPredictor? latest = null;
        int renewedAt = 0;
        int tunedAt = 0;
        while (true)
        {
            RunTable table = Table(samples);
            if (samples.Count >= RenewalGrowth * renewedAt)
            {
                renewedAt = samples.Count;
                tunedAt = samples.Count;
            }
            else if (samples.Count >= TuningGrowth * tunedAt)
            {
                table = table with { Earlier = latest };
                tunedAt = samples.Count;
            }
            else
            {
                table = table with { Earlier = latest, Effort = FitEffort.Least };
            }

            latest = _kriging.Fit(table, CancellationToken.None);
            yield return latest;
        }
    }
}
