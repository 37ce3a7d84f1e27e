using System.Text.Json.Nodes;

namespace PluginSparse;

/// <summary>
/// A way to learn from runs what the outputs are in the rest of the box. It does not know why that is wanted. The same
/// runs and seed must give the same predictor and the same proposals: that is how a study resumes.
/// </summary>
public interface ISurrogate
{
    /// <summary>A predictor of every output of the table.</summary>
    IPredictor Fit(RunTable runs, CancellationToken cancellation);

    /// <summary>
    /// The predictor whose <see cref="IPredictor.Store"/> gave this. It is called without a study, on an instance with
    /// default options, so the constructor may not need a <see cref="Study"/>.
    /// </summary>
    IPredictor Restore(JsonNode stored);

    /// <summary>
    /// Up to this many points of the unit cube at which further runs would help most. The table may be empty. No point
    /// leaves the choice to the caller, which spreads the runs evenly.
    /// </summary>
    IReadOnlyList<double[]> Propose(RunTable runs, int count, CancellationToken cancellation) => [];

    /// <summary>
    /// For a surrogate whose runs follow a plan of its own, as a grid's do: the whole job of making those runs, fitting
    /// them and judging the fit. With null, the caller alternates <see cref="Propose"/> and <see cref="Fit"/>.
    /// </summary>
    /// <exception cref="InputException">The study does not suit the plan.</exception>
    IApplication? Plan(ApproximationRequest request) => null;
}
