using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.Descent;

/// <summary>Steepest descent (Cauchy, 1847) with Armijo's line search, projected onto the box.</summary>
[ExportPart(typeof(IOptimizer), "gradient-descent", "Steepest descent with a line search; slow in narrow valleys.")]
internal class GradientDescentOptimizer(DescentOptions options) : IOptimizer
{
    public OptimizerTraits Traits { get; } = new() { Needs = Derivatives.Gradient };

    /// <summary>The share of a step by which the minimum along it may be missed.</summary>
    protected virtual double LineAccuracy => 0.9;

    public async ValueTask<StopReason> MinimizeAsync(IOptimizationRun run)
    {
        Sample here = await run.EvaluateAsync([.. run.Start], Derivatives.Gradient);
        double[] gradient = LineSearch.FreeGradient(here);
        double[] direction = Vectors.Scale(-1, gradient);
        bool isSteepest = true;
        double length = run.InitialStep;
        while (length > options.Tolerance && Vectors.Norm(gradient) > 0)
        {
            double[] target = Vectors.IntoCube(Vectors.Add(here.Point, length / Vectors.Norm(direction), direction));
            double[] step = Vectors.Subtract(target, here.Point);
            if (await LineSearch.MinimizeAsync(run, here, step, LineAccuracy) is not { } found)
            {
                if (isSteepest)
                {
                    return LineSearch.Verdict(length);
                }

                direction = Vectors.Scale(-1, gradient);
                isSteepest = true;
                continue;
            }

            length = Vectors.Distance(found.Point, here.Point);
            here = await run.DifferentiateAsync(found, Derivatives.Gradient);
            double[] next = LineSearch.FreeGradient(here);
            double memory = Memory(gradient, next);
            direction = Vectors.Add(Vectors.Scale(-1, next), memory, direction);
            gradient = next;
            isSteepest = memory == 0;
        }

        return StopReason.Converged;
    }

    /// <summary>How much of the last direction goes into the next.</summary>
    protected virtual double Memory(double[] before, double[] now) => 0;
}

/// <summary>Polak and Ribière's conjugate gradients (1969), restarted whenever their factor turns negative.</summary>
[ExportPart(typeof(IOptimizer), "nlcg", "Nonlinear conjugate gradients; little memory, for many parameters.")]
internal sealed class ConjugateGradientOptimizer(DescentOptions options) : GradientDescentOptimizer(options)
{
    protected override double LineAccuracy => 0.1;

    protected override double Memory(double[] before, double[] now)
    {
        double scale = 1 / Vectors.Norm(before);
        return Math.Max(Vectors.Dot(Vectors.Scale(scale, now), Vectors.Scale(scale, Vectors.Subtract(now, before))), 0);
    }
}
