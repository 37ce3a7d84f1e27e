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
[ExportPart(typeof(IOptimizer), "gp-lcb", "Bayesian optimization with a Gaussian process; global, for small budgets.")]
internal sealed class GpLcbOptimizer(GpLcbOptions options) : IOptimizer
{
    // When the bound is lowest this close to a known point, the process has nothing more to learn.
    private const double SamePoint = 1e-6;

    // Length scales are powers of 2 in this range.
    private const double Shortest = 1.0 / 32;
    private const double Longest = 16;

    // Once the length scale has been cut, it ends when this many points per dimension bring nothing.
    private const int Patience = 5;

    // The length scale is fitted again after this many points.
    private const int Refit = 5;

    public OptimizerTraits Traits { get; } = new() { IsGlobal = true };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        int d = run.Start.Count;
        List<Sample> samples =
        [
            await run.EvaluateAsync([.. run.Start]),
            .. await run.EvaluateAsync([.. run.Random.SpreadPoints(d).Take((2 * d) + 4)]),
        ];
        for (double length = 1, longest = Longest; samples.Count < options.MaxPoints; )
        {
            // Failures stay out of the process. The bound is sought only where the nearest sample is a success.
            Sample[] good = [.. samples.Where(sample => !sample.Failed)];
            if (
                longest < Longest
                && good.Length - good.Index().MinBy(sample => sample.Item.Value).Index > Patience * (d + 1)
            )
            {
                return StopReason.Converged;
            }

            double mean = good.Average(sample => sample.Value);
            GaussianProcess With(double scale) =>
                new([.. good.Select(sample => sample.Point)], [.. good.Select(sample => sample.Value - mean)], scale);
            length =
                samples.Count % Refit == 0
                    ? Enumerable
                        .Range(0, 1 + Math.ILogB(longest / Shortest))
                        .Select(k => Math.ScaleB(Shortest, k))
                        .MaxBy(scale => With(scale).Likelihood)
                    : length;
            GaussianProcess process = With(length);
            double Bound(double[] point) =>
                good.Length < samples.Count && samples.MinBy(sample => Vectors.Distance(sample.Point, point))!.Failed
                    ? double.PositiveInfinity
                : process.Predict(point) is var (value, deviation) ? value - (options.Exploration * deviation)
                : 0;

            double[] next = Lowest(Bound, good.MinBy(sample => sample.Value)!.Point, run.Random);
            if (process.Deviation > 0 && samples.Any(sample => Vectors.Distance(sample.Point, next) < SamePoint))
            {
                // A long length scale cannot tell close points apart for rounding, so a shorter one goes on.
                if (length < 4 * Shortest)
                {
                    return StopReason.Converged;
                }

                longest = length /= 4;
                continue;
            }

            samples.Add(await run.EvaluateAsync(process.Deviation > 0 ? next : run.Random.NextPoint(d)));
        }

        return StopReason.Stalled;
    }

    // A compass search from the best sample, and another from the best of some random points.
    private static double[] Lowest(Func<double[], double> bound, double[] best, Random random) =>
        new[] { best, Enumerable.Range(0, 30 * best.Length).Select(_ => random.NextPoint(best.Length)).MinBy(bound)! }
            .Select(point =>
            {
                double value = bound(point);
                for (double step = 0.1, moves = 0; step > SamePoint && moves < 100; moves++)
                {
                    (double[] Point, double Value) move = Enumerable
                        .Range(0, 2 * point.Length)
                        .Select(k =>
                            Vectors.IntoCube([
                                .. point.Select((x, t) => t == k / 2 ? x + (k % 2 == 0 ? step : -step) : x),
                            ])
                        )
                        .Select(near => (near, bound(near)))
                        .MinBy(near => near.Item2);
                    (point, value, step) =
                        move.Value < value ? (move.Point, move.Value, step) : (point, value, step / 3);
                }

                return (Point: point, Value: value);
            })
            .MinBy(end => end.Value)
            .Point;
}
