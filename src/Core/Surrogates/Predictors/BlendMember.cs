namespace PluginSparse.Surrogates;

/// <summary>One model of one output in a <see cref="Blend"/>: a Gaussian process or a spline, on a scale of its own.</summary>
public sealed record BlendMember
{
    /// <summary>A member that is a Gaussian process.</summary>
    public BlendMember(KernelSum kernel) => Kernel = kernel;

    /// <summary>A member that is a spline with one output.</summary>
    public BlendMember(SplinePredictor spline)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(spline.Interpolant.Outputs.Count, 1, nameof(spline));
        Spline = spline;
    }

    /// <summary>The Gaussian process, or null if this is a spline.</summary>
    public KernelSum? Kernel { get; }

    /// <summary>The spline, or null if this is a Gaussian process.</summary>
    public SplinePredictor? Spline { get; }

    /// <summary>Its share of the output. The shares of all members sum to 1.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>The map from what it models to the output.</summary>
    public OutputScale Scale { get; init; } = new();

    /// <summary>A doubt that is the same everywhere and adds to a process' own, as a deviation on the modelled scale.</summary>
    public double Deviation { get; init; }

    /// <summary>The number of coordinates of a point.</summary>
    public int Dimension => Kernel?.Correlation.Axes.Count ?? Spline!.Interpolant.Grid.Dimension;

    /// <summary>The modelled values and, where those spans are not empty, their gradients and variances.</summary>
    internal void Evaluate(
        ReadOnlySpan<double> points,
        Span<double> values,
        Span<double> gradients,
        Span<double> variances
    )
    {
        if (Kernel is not null)
        {
            Kernel.Evaluate(points, values, gradients, variances);
            return;
        }

        variances.Clear();
        if (gradients.IsEmpty)
        {
            Spline!.Predict(points, values);
        }
        else
        {
            Spline!.TryGradients(points, values, gradients);
        }
    }
}

/// <summary>One output of a <see cref="Blend"/>: the weighted sum of its members.</summary>
/// <param name="Members">The members, the heaviest first.</param>
public sealed record BlendOutput(IReadOnlyList<BlendMember> Members)
{
    /// <summary>The factor that brings the members' deviations into line with the errors on runs that were left out.</summary>
    public double Spread { get; init; } = 1;

    /// <summary>The standard deviation of a run's noise, as given or found.</summary>
    public double Noise { get; init; }
}
