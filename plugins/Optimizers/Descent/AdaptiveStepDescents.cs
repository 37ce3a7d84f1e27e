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
        double length = run.InitialStep;
        while (length > options.Tolerance)
        {
            double[] gradient = LineSearch.FreeGradient(here);
            double steepness = Vectors.Norm(gradient);
            if (!(steepness > 0))
            {
                break;
            }

            Sample trial = await run.EvaluateAsync(Vectors.Add(here.Point, -length / steepness, gradient));
            if (trial.Value < here.Value)
            {
                here = await run.DifferentiateAsync(trial, Derivatives.Gradient);
                length = Math.Min(length * options.Increase, 1);
            }
            else
            {
                length *= options.Decrease;
            }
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
        double[] steps = [.. run.Start.Select(_ => run.InitialStep / 2)];
        double[] signs = new double[steps.Length];
        while (true)
        {
            double[] gradient = LineSearch.FreeGradient(here);
            bool canMove = steps.Where((_, t) => gradient[t] != 0).Any(step => step > options.Tolerance);
            if (!canMove)
            {
                return StopReason.Converged;
            }

            Adapt(steps, signs, gradient);
            if (signs.All(sign => sign == 0))
            {
                continue;
            }

            double[] point = [.. here.Point.Select((x, t) => x - (signs[t] * steps[t]))];
            Sample next = await run.EvaluateAsync(point, Derivatives.Gradient);
            if (next.Failed)
            {
                steps = Vectors.Scale(options.Decrease, steps);
                Array.Clear(signs);
            }
            else
            {
                here = next;
            }
        }
    }

    // A parameter that keeps its direction speeds up. One that has overshot slows down, and rests for a step.
    private void Adapt(double[] steps, double[] signs, double[] gradient)
    {
        for (int t = 0; t < steps.Length; t++)
        {
            double agreement = signs[t] * Math.Sign(gradient[t]);
            double factor = agreement switch
            {
                > 0 => options.Increase,
                < 0 => options.Decrease,
                _ => 1,
            };
            steps[t] = Math.Min(steps[t] * factor, LongestStep);
            signs[t] = agreement < 0 ? 0 : Math.Sign(gradient[t]);
        }
    }
}
