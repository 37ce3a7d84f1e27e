namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>What singles out one set of activations among those that reach a target.</summary>
internal enum Effort
{
    /// <summary>The sum of the activations: the thesis' problem O1.</summary>
    Activation,

    /// <summary>The sum of the squares of their changes since the step before: problem O2.</summary>
    Change,
}

internal sealed record StepOptions
{
    [Description("The load in N; a positive one extends the joint.")]
    [Required]
    public double Load { get; init; }

    [Description("The wanted angle in degrees.")]
    public double? Angle { get; init; }

    [Description("What to minimize on the way to that angle.")]
    public Effort? Minimize { get; init; }

    [Description("In place of an angle: the activation of each muscle by name, to find the angle that they reach.")]
    public IReadOnlyDictionary<string, double>? Activations { get; init; }
}

/// <summary>A load, with either a target or activations.</summary>
internal sealed record Step(
    double Load,
    double? Target,
    Effort Effort = Effort.Activation,
    double[]? Activations = null
);
