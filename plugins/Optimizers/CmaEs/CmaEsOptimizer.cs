using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.CmaEs;

internal sealed record CmaEsOptions : PartOptions
{
    [Description("The points per generation; 4 + 3 ln d by default. It doubles with each restart.")]
    [Range(4, 100_000)]
    public int? Population { get; init; }

    [Description("How often to start again from a random point after converging.")]
    [Range(0, 20)]
    public int Restarts { get; init; } = 9;

    [Description("A search has converged when its distribution is narrower than this share of the box.")]
    [Range(1e-15, 0.1)]
    public double Tolerance { get; init; } = 1e-10;
}

/// <summary>Active CMA-ES (Hansen's tutorial, 2016) with restarts of growing population (Auger and Hansen, 2005).</summary>
[ExportPart(
    typeof(IOptimizer),
    "cma-es",
    "Evolution strategy that learns the shape of the valley; global, without derivatives."
)]
internal sealed class CmaEsOptimizer(CmaEsOptions options) : IOptimizer
{
    // The function is flat, or down to its rounding, when the best of this many generations is the same.
    private const int MostFlatGenerations = 10;
    private const double SameValue = 1e-15;

    // A restart's first standard deviation, as a share of the box.
    private const double RestartWidth = 0.3;

    // Where a generation's values do not differ, this share of them, or else a tiny number, stands in for their spread.
    private const double LeastRelativeSpread = 1e-14;
    private const double LeastSpread = 1e-300;

    public OptimizerTraits Traits { get; } = new() { IsGlobal = true };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        int d = run.Start.Count;
        int population = options.Population ?? (4 + (int)(3 * Math.Log(d)));
        await EvolveAsync(run, new SearchDistribution([.. run.Start], run.InitialStep, population));
        for (int restart = 0; restart < options.Restarts; restart++)
        {
            population *= 2;
            await EvolveAsync(run, new SearchDistribution(run.Random.NextPoint(d), RestartWidth, population));
        }

        return StopReason.Converged;
    }

    private async ValueTask EvolveAsync(IOptimizationRun run, SearchDistribution distribution)
    {
        double lastBest = double.NaN;
        int flatGenerations = 0;
        while (flatGenerations < MostFlatGenerations && !distribution.IsSpent(options.Tolerance))
        {
            double[][] steps = distribution.Draw(run.Random);
            double[][] points = Array.ConvertAll(steps, distribution.Point);
            double[] fitness = Penalized(await run.EvaluateAsync(points), points, distribution.Width);
            distribution.Update([.. steps.Zip(fitness).OrderBy(pair => pair.Second).Select(pair => pair.First)]);

            bool isFlat = Math.Abs(fitness.Min() - lastBest) <= SameValue * Math.Abs(lastBest);
            flatGenerations = isFlat ? flatGenerations + 1 : 0;
            lastBest = fitness.Min();
        }
    }

    // A point outside the box is evaluated on its boundary. Being one width of the distribution outside costs as much as the
    // values of the generation differ, which keeps the mean near the box without regard to the objective's scale.
    private static double[] Penalized(Sample[] samples, double[][] points, double width)
    {
        double[] values = [.. samples.Where(sample => !sample.Failed).Select(sample => sample.Value).Order()];
        double spread = values.Length == 0 ? 0 : values[3 * values.Length / 4] - values[values.Length / 4];
        spread = spread > 0 ? spread : Math.Max(LeastRelativeSpread * Math.Abs(values.FirstOrDefault()), LeastSpread);
        return
        [
            .. samples.Select(
                (sample, k) => sample.Value + (spread * Math.Pow(Vectors.Distance(sample.Point, points[k]) / width, 2))
            ),
        ];
    }
}
