namespace PluginSparse;

/// <summary>What is asked of <see cref="ISurrogate.Plan"/>, beyond the budget and the tolerance of the study.</summary>
/// <param name="Name">The name by which the surrogate was chosen.</param>
/// <param name="Outputs">The name of each output to approximate, and how to get it from a run.</param>
public sealed record ApproximationRequest(
    string Name,
    IReadOnlyList<(string Name, Func<Evaluation, double> Part)> Outputs
)
{
    /// <summary>How many runs to spend on measuring the error; null leaves that to the plan.</summary>
    public int? ValidationRuns { get; init; }

    /// <summary>Terms whose weights are below this share of the largest may be dropped at the end.</summary>
    public double Coarsen { get; init; }
}
