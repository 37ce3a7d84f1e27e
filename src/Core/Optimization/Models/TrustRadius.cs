namespace PluginSparse.Optimization.Models;

/// <summary>
/// The radius of a trust region, and the rules by which it changes. It follows the length of the steps, but not so fast
/// that the points of the model all fall outside it. It shrinks much only when a well informed model fails.
/// </summary>
internal sealed class TrustRadius(double first, int dimension)
{
    /// <summary>A step is a success above this share of the promised gain.</summary>
    public const double Fair = 0.1;

    /// <summary>Above this share it earns more room.</summary>
    public const double Good = 0.5;

    // The next radius as a multiple of a good step's length.
    private const double Grow = 2.7;

    // The next radius as a multiple of this one: at least after a success, and at most and least after a failure.
    private const double Keep = 0.8;
    private const double Shrink = 0.55;
    private const double MostShrink = 0.45;

    // The same where the model sees no step worth a run, and where the runs themselves failed.
    private const double ShrinkWhenIdle = 0.3;
    private const double ShrinkWhenFailing = 0.75;

    // A step shorter than this many radii fails because the radius is too large, however little the model knows.
    private const double Short = 0.1;

    // Each further sample of a batch lets the radius fall as this share of a success would.
    private const double BatchWeight = 0.4;

    // The largest radius is this times the diagonal of the cube.
    private const double Largest = 0.35;

    // At a kink the curvature of a model is inverse to its radius. It is enough to see this share of that growth
    // while the radius falls by this factor.
    private const double KinkGrowth = 0.25;
    private const double KinkSpan = 20;

    private readonly List<(double Radius, double Curvature)> _failures = [];

    public double Value { get; private set; } = first;

    /// <summary>Whether the curvature has grown as the radius shrank.</summary>
    public bool IsRough
    {
        get
        {
            var now = _failures.LastOrDefault();
            var then = _failures.FindLast(earlier => earlier.Radius > KinkSpan * now.Radius);
            return then.Curvature > 0 && now.Curvature * now.Radius > KinkGrowth * then.Curvature * then.Radius;
        }
    }

    /// <summary>Changes the radius after a step, and says whether that was a success.</summary>
    /// <param name="step">The step.</param>
    /// <param name="ratio">Its gain over the promised one; minus infinity if its run failed.</param>
    /// <param name="samples">How many samples came with it.</param>
    /// <param name="curvature">The size of the model's Hessian.</param>
    public bool Judge(Trial step, double ratio, int samples, double curvature)
    {
        if (ratio > Fair)
        {
            double least = Math.Pow(Keep, 1 + (BatchWeight * (samples - 1)));
            Value = step.Radius * Math.Max(ratio > Good ? Grow * step.Length : step.Length, least);
            return true;
        }

        bool isModelToBlame = step.WasInformed || step.Length <= Short;
        if (isModelToBlame)
        {
            _failures.Add((step.Radius, curvature));
            bool hasRunFailed = double.IsNegativeInfinity(ratio);
            Value = step.Radius * (hasRunFailed ? ShrinkWhenFailing : Math.Clamp(step.Length, MostShrink, Shrink));
        }

        return false;
    }

    /// <summary>Takes on the length of a bolder or more careful step that did better than the model's own.</summary>
    public void Follow(Trial winner) => Value = winner.Radius * winner.Length;

    public void ShrinkWithoutStep(double curvature)
    {
        _failures.Add((Value, curvature));
        Value *= ShrinkWhenIdle;
    }

    public void ShrinkFromFailures() => Value *= ShrinkWhenFailing;

    /// <summary>Keeps a region whose shape has this size within the cube's order of magnitude.</summary>
    public void Limit(double size) => Value = Math.Min(Value, Largest * Math.Sqrt(dimension) / size);

    public void Close() => Value = 0;
}
