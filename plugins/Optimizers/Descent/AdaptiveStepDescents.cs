using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.Descent;

internal sealed record AdaptiveStepOptions : DescentOptions
{
    [Description("The factor by which a step grows after a success.")]
    [Range(1.0, 10.0)]
    public double Increase { get; init; } = 1.2;

    [Description("The factor by which a step shrinks after a failure.")]
    [Range(0.01, 0.99)]
    public double Decrease { get; init; } = 0.5;
}

/// <summary>Steepest descent whose step length is carried from one iteration to the next: the "bold driver" (Battiti, 1989).</summary>
[ExportPart(
    typeof(IOptimizer),
    "adaptive-gradient-descent",
    "Steepest descent whose step grows after a success and shrinks after a failure."
)]
internal sealed class AdaptiveGradientDescentOptimizer(AdaptiveStepOptions options) : IOptimizer
{
    public OptimizerTraits Traits { get; } = new() { Needs = Derivatives.Gradient };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample here = await run.EvaluateAsync([.. run.Start], Derivatives.Gradient);
        for (
            double length = run.InitialStep;
            length > options.Tolerance && LineSearch.FreeGradient(here) is var gradient && Vectors.Norm(gradient) > 0;

        )
        {
            Sample trial = await run.EvaluateAsync(Vectors.Add(here.Point, -length / Vectors.Norm(gradient), gradient));
            (here, length) =
                trial.Value < here.Value
                    ? (
                        await run.DifferentiateAsync(trial, Derivatives.Gradient),
                        Math.Min(length * options.Increase, 1)
                    )
                    : (here, length * options.Decrease);
        }

        return StopReason.Converged;
    }
}

/// <summary>Riedmiller and Braun's resilient propagation (1993), as Igel and Hüsken's iRprop⁻ (2000).</summary>
[ExportPart(typeof(IOptimizer), "rprop", "Follows only the signs of the gradient, with a step per parameter.")]
internal sealed class RpropOptimizer(AdaptiveStepOptions options) : IOptimizer
{
    private const double LongestStep = 0.5;

    public OptimizerTraits Traits { get; } = new() { Needs = Derivatives.Gradient };

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample here = await run.EvaluateAsync([.. run.Start], Derivatives.Gradient);
        double[] steps = [.. run.Start.Select(_ => run.InitialStep / 2)],
            signs = new double[steps.Length];
        while (
            LineSearch.FreeGradient(here) is var gradient
            && steps.Where((_, t) => gradient[t] != 0).Any(step => step > options.Tolerance)
        )
        {
            for (int t = 0; t < steps.Length; t++)
            {
                double agreement = signs[t] * Math.Sign(gradient[t]);
                steps[t] = Math.Min(
                    steps[t]
                        * (
                            agreement > 0 ? options.Increase
                            : agreement < 0 ? options.Decrease
                            : 1
                        ),
                    LongestStep
                );
                signs[t] = agreement < 0 ? 0 : Math.Sign(gradient[t]);
            }

            Sample next = signs.All(sign => sign == 0)
                ? here
                : await run.EvaluateAsync(
                    [.. here.Point.Select((x, t) => x - (signs[t] * steps[t]))],
                    Derivatives.Gradient
                );
            (here, steps, signs) = next.Failed
                ? (here, Vectors.Scale(options.Decrease, steps), new double[steps.Length])
                : (next, steps, signs);
        }

        return StopReason.Converged;
    }
}
