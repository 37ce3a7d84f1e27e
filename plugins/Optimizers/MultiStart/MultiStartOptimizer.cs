using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.MultiStart;

internal sealed record MultiStartOptions : PartOptions
{
    [Description("The local optimizer; sqp by default.")]
    public string? Inner { get; init; }

    [Description(
        "The number of starts; the thesis' min(10 d, 100) by default, and fewer if each would get under 60 (d + 1) evaluations."
    )]
    [Range(1, 1_000_000)]
    public int? Starts { get; init; }
}

/// <summary>The thesis' globalized methods (section 5.2.2). What one start leaves of its share of the budget goes to the later ones.</summary>
[ExportPart(typeof(IOptimizer), "multi-start", "Runs a local optimizer from points all over the box.")]
internal sealed class MultiStartOptimizer(MultiStartOptions options, IPartProvider parts) : IOptimizer
{
    // The thesis' number of starts, and the gradients that each of them should be able to pay for.
    private const int StartsPerParameter = 10;
    private const int MostStarts = 100;
    private const int LeastGradientsPerStart = 60;

    private readonly IOptimizer _inner = parts.Create<IOptimizer>(
        options.Inner ?? parts.FirstOptimizer("sqp", "bfgs", "nelder-mead")
    );

    public OptimizerTraits Traits => _inner.Traits with { IsGlobal = true };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        int d = run.Start.Count;
        int affordable = run.Remaining / (LeastGradientsPerStart * (d + 1));
        int starts = options.Starts ?? Math.Clamp(affordable, 1, Math.Min(StartsPerParameter * d, MostStarts));
        Sample? latest = null;
        bool IsLatest(double[] point) => point.AsSpan().SequenceEqual(latest?.Point);

        // A gradient is asked for where the value has just been, which is not paid for again.
        async ValueTask<Sample[]> EvaluateAsync(IReadOnlyList<double[]> points, Derivatives derivatives)
        {
            Sample[] samples = points switch
            {
                [var only] when derivatives != Derivatives.None && IsLatest(only) => [latest!],
                [var only] => [await run.EvaluateAsync(only)],
                _ => await run.EvaluateAsync(points),
            };
            for (int k = 0; k < samples.Length; k++)
            {
                latest = await run.DifferentiateAsync(samples[k], derivatives);
                samples[k] = latest;
            }

            return samples;
        }

        foreach ((int done, double[] start) in run.Random.SpreadPoints(d).Prepend([.. run.Start]).Take(starts).Index())
        {
            int leave = run.Remaining - (run.Remaining / (starts - done));
            var problem = new Problem(start, EvaluateAsync)
            {
                Offers = Derivatives.Hessian,
                InitialStep = run.InitialStep,
                Parallel = run.Parallel,
                Stop = _ => leave > 0 && run.Remaining <= leave,
            };
            await Minimizer.RunAsync(_inner, problem, int.MaxValue, run.Random);
        }

        return StopReason.Converged;
    }
}
