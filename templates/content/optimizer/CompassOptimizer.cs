using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using PluginSparse;

namespace MyPlugin;

/// <summary>The keys that a study may set below [optimizer].</summary>
public sealed record CompassOptions : PartOptions
{
    [Description("Stop when the step is below this share of each range.")]
    [Range(1e-15, 1.0)]
    public double SmallestStep { get; init; } = 1e-8;
}

[ExportPart(typeof(IOptimizer), "part-name", "Compass search: a step along each axis, halved when none helps.")]
public sealed class CompassOptimizer(CompassOptions options) : IOptimizer
{
    public OptimizerTraits Traits { get; } = new() { Needs = Derivatives.None };

    // The run keeps points in the box, counts them, remembers the best, and throws when it is over.
    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample centre = await run.EvaluateAsync([.. run.Start]);
        double step = run.InitialStep;
        while (step >= options.SmallestStep)
        {
            double[] Moved(int axis, double by) => [.. centre.Point.Select((x, t) => t == axis ? x + by : x)];
            double[][] points =
            [
                .. Enumerable
                    .Range(0, run.Start.Count)
                    .SelectMany(axis => new[] { Moved(axis, step), Moved(axis, -step) }),
            ];
            Sample best = (await run.EvaluateAsync(points)).MinBy(sample => sample.Value)!;
            if (best.Value < centre.Value)
            {
                centre = best;
            }
            else
            {
                step /= 2;
            }
        }

        return StopReason.Converged;
    }
}
