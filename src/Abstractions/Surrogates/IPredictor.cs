using System.Text.Json.Nodes;

namespace PluginSparse;

/// <summary>
/// A fitted surrogate over the unit cube. It never changes, and is safe across threads. Points follow each other in one
/// span, and each gets a number for every output, in the order of <see cref="RunTable.Outputs"/>.
/// </summary>
public interface IPredictor
{
    /// <summary>What was fitted or chosen, in a few words for the user.</summary>
    string Description => "";

    /// <summary>
    /// For each output and each run of the table that was fitted, what is predicted there without that run and its
    /// repeats; NaN where that is not known. If this is null, the caller finds out by fitting parts of the table.
    /// </summary>
    IReadOnlyList<double[]>? LeftOut => null;

    /// <summary>For each output, the RMS error that it expects of itself over the cube; null if it has no view.</summary>
    IReadOnlyList<double>? ExpectedErrors => null;

    /// <summary>Predicts the outputs.</summary>
    void Predict(ReadOnlySpan<double> points, Span<double> values);

    /// <summary>Predicts the outputs and, for each point and output, the gradient. False if it has none; differences then serve.</summary>
    bool TryGradients(ReadOnlySpan<double> points, Span<double> values, Span<double> gradients) => false;

    /// <summary>Predicts the outputs and the standard deviation of each prediction, without the noise of a run. False if it has none.</summary>
    bool TryDeviations(ReadOnlySpan<double> points, Span<double> values, Span<double> deviations) => false;

    /// <summary>As <see cref="TryGradients"/>, with each Hessian too, row by row. False if it has none.</summary>
    bool TryHessians(ReadOnlySpan<double> points, Span<double> values, Span<double> gradients, Span<double> hessians) =>
        false;

    /// <summary>
    /// As <see cref="TryDeviations"/>, but on the scale on which the errors are normal, such as an output's logarithm.
    /// Work out chances and expected gains on this scale, and bring thresholds to it with <see cref="Scaled"/>.
    /// </summary>
    bool TryScaledDeviations(ReadOnlySpan<double> points, Span<double> means, Span<double> deviations) =>
        TryDeviations(points, means, deviations);

    /// <summary>A value of an output on the scale of <see cref="TryScaledDeviations"/>. It rises with the value, and may be infinite.</summary>
    double Scaled(int output, double value) => value;

    /// <summary>The value of an output for which <see cref="Scaled"/> gives this.</summary>
    double Unscaled(int output, double scaled) => scaled;

    /// <summary>For each output, the standard deviation of a run's noise, as given or found; null if it has no view.</summary>
    IReadOnlyList<double>? Noise => null;

    /// <summary>All that <see cref="ISurrogate.Restore"/> needs.</summary>
    JsonNode Store();
}
