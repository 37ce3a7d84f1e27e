namespace PluginSparse;

/// <summary>What a search can tell beyond its runs. All of it is optional.</summary>
public sealed record SearchFindings
{
    /// <summary>Why the search proposed no more points, in a few words; null if it would have gone on.</summary>
    public string? StopReason { get; init; }

    /// <summary>Whether a search that ended with some runs to spare would have gone on with a larger budget.</summary>
    public bool WouldUseMoreBudget { get; init; }

    /// <summary>Runs at which it found local optima.</summary>
    public IReadOnlyList<Observation> Minima { get; init; } = [];

    /// <summary>Whether its descent to the best point came to an end; null if it made none.</summary>
    public bool? HasConverged { get; init; }

    /// <summary>Whether it has seen signs of more than one basin; null if it has not looked for them.</summary>
    public bool? HasSeveralBasins { get; init; }

    /// <summary>The interpolant of the study's outputs that it built on its way, if any.</summary>
    public Interpolant? Surrogate { get; init; }

    /// <summary>For each output of <see cref="Surrogate"/>, how far to trust it; empty if that is not known.</summary>
    public IReadOnlyList<ErrorEstimate> Errors { get; init; } = [];

    /// <summary>A surrogate of any kind, with its errors, in place of <see cref="Surrogate"/>.</summary>
    public FittedSurrogate? Fitted { get; init; }

    /// <summary>
    /// Whether its runs reach far enough over the box for the study's surrogate to be fitted to them. That fit takes
    /// the place of <see cref="Surrogate"/> unless it is worse.
    /// </summary>
    public bool RunsSuitSurrogate { get; init; }

    /// <summary>
    /// With noise, what repeats of runs are expected to give. A front is then chosen by these. With one objective, the
    /// first of them is the answer.
    /// </summary>
    public IReadOnlyList<Prediction> Predictions { get; init; } = [];

    /// <summary>For each output of the simulator, the standard deviation of its noise as found; null where it was not. It may be empty.</summary>
    public IReadOnlyList<double?> Noise { get; init; } = [];

    /// <summary>What the user should know before relying on the result.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
