using System.Text.Json;
using System.Text.Json.Nodes;

namespace PluginSparse.Surrogates.Auto;

/// <summary>A predictor of a plugin's own class. It is stored with the name of the surrogate that can restore it.</summary>
internal sealed class ForeignPredictor(string name, IPredictor inner) : IPredictor
{
    public const string NameKey = "surrogate";
    private const string PredictorKey = "predictor";

    public string Description => inner.Description.Length > 0 ? $"{name} ({inner.Description})" : name;

    public IReadOnlyList<double[]>? LeftOut { get; init; }

    public IReadOnlyList<double>? ExpectedErrors => inner.ExpectedErrors;

    public IReadOnlyList<double>? Noise => inner.Noise;

    public static ForeignPredictor Restore(JsonNode stored, IPartProvider parts)
    {
        string name = stored[NameKey]!.GetValue<string>();
        if (name == AutoSurrogate.Name || stored[PredictorKey] is not { } own)
        {
            throw new JsonException("The predictor that was chosen is missing.");
        }

        return new ForeignPredictor(name, parts.Create<ISurrogate>(name).Restore(own));
    }

    public JsonNode Store() => new JsonObject { [NameKey] = name, [PredictorKey] = inner.Store().DeepClone() };

    public void Predict(ReadOnlySpan<double> points, Span<double> values) => inner.Predict(points, values);

    public bool TryGradients(ReadOnlySpan<double> points, Span<double> values, Span<double> gradients) =>
        inner.TryGradients(points, values, gradients);

    public bool TryHessians(
        ReadOnlySpan<double> points,
        Span<double> values,
        Span<double> gradients,
        Span<double> hessians
    ) => inner.TryHessians(points, values, gradients, hessians);

    public bool TryDeviations(ReadOnlySpan<double> points, Span<double> values, Span<double> deviations) =>
        inner.TryDeviations(points, values, deviations);

    public bool TryScaledDeviations(ReadOnlySpan<double> points, Span<double> means, Span<double> deviations) =>
        inner.TryScaledDeviations(points, means, deviations);

    public double Scaled(int output, double value) => inner.Scaled(output, value);

    public double Unscaled(int output, double scaled) => inner.Unscaled(output, scaled);
}
