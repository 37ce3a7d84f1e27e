using System.Text.Json.Nodes;

namespace PluginSparse;

/// <summary>
/// A fitted surrogate over the unit cube. It never changes, and is safe across threads. Points follow each other in one
/// span, and each gets a number for every output, in the order of <see cref="RunTable.Outputs"/>.
/// </summary>
public interface IPredictor
{
    /// <summary>Predicts the outputs.</summary>
    void Predict(ReadOnlySpan<double> points, Span<double> values);

    /// <summary>Predicts the outputs and, for each point and output, the gradient. False if it has none; differences then serve.</summary>
    bool TryGradients(ReadOnlySpan<double> points, Span<double> values, Span<double> gradients) => false;

    /// <summary>Predicts the outputs and the standard deviation of each prediction, without the noise of a run. False if it has none.</summary>
    bool TryDeviations(ReadOnlySpan<double> points, Span<double> values, Span<double> deviations) => false;

    /// <summary>All that <see cref="ISurrogate.Restore"/> needs.</summary>
    JsonNode Store();
}
