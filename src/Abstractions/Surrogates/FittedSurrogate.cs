namespace PluginSparse;

/// <summary>A predictor with what is known about it: all that the host needs to save, analyze and draw it.</summary>
/// <param name="Name">The name of the surrogate that made it, and that can restore it.</param>
/// <param name="Predictor">The predictor, over the unit cube of the study's parameters.</param>
/// <param name="Outputs">The names of its outputs.</param>
public sealed record FittedSurrogate(string Name, IPredictor Predictor, IReadOnlyList<string> Outputs)
{
    /// <summary>How many runs it has learned from.</summary>
    public int Runs { get; init; }

    /// <summary>For each output, how far to trust it; empty if that is not known.</summary>
    public IReadOnlyList<ErrorEstimate> Errors { get; init; } = [];

    /// <summary>For each output, the runs behind its error; empty if there are none.</summary>
    public IReadOnlyList<UnseenRuns> Unseen { get; init; } = [];

    /// <summary>The part of the unit cube that the runs reach; null if they are spread over all of it.</summary>
    public Box? Covered { get; init; }
}

/// <summary>One output of some runs, beside what a surrogate predicted for each without having seen it.</summary>
/// <param name="Observed">What the runs gave.</param>
/// <param name="Predicted">What was predicted.</param>
public sealed record UnseenRuns(IReadOnlyList<double> Observed, IReadOnlyList<double> Predicted)
{
    /// <summary>Each run's row in the <see cref="RunTable"/> that was fitted; empty if that is not known.</summary>
    public IReadOnlyList<int> Rows { get; init; } = [];
}
