using System.Text.Json;
using System.Text.Json.Nodes;
using PluginSparse.Kernel;

namespace PluginSparse.Surrogates;

/// <summary>
/// A weighted sum of a sparse grid's functions, as a predictor. A surrogate that returns one is stored so that it opens
/// without the plugin, is analyzed exactly, and can be exported.
/// </summary>
public sealed class SplinePredictor : IPredictor
{
    internal const string Kind = "spline";

    /// <summary>The predictor of these functions and weights.</summary>
    public SplinePredictor(Interpolant interpolant)
        : this(interpolant, new SplineSum(interpolant.Grid, interpolant.Basis, interpolant.Surpluses)) { }

    /// <summary>The predictor of a fit, whose kernel it shares.</summary>
    public SplinePredictor(Fit fit)
        : this(fit.Interpolant, fit.Sum) { }

    private SplinePredictor(Interpolant interpolant, SplineSum sum)
    {
        Interpolant = interpolant;
        Sum = sum;
        Description = Invariant($"{interpolant.Grid.Count} points, {interpolant.Basis.Name}");
    }

    /// <summary>The grid, the basis and the surpluses.</summary>
    public Interpolant Interpolant { get; }

    /// <summary>The kernel that evaluates them.</summary>
    public SplineSum Sum { get; }

    /// <inheritdoc/>
    public string Description { get; init; }

    /// <inheritdoc/>
    public IReadOnlyList<double[]>? LeftOut { get; init; }

    /// <inheritdoc/>
    public IReadOnlyList<double>? ExpectedErrors { get; init; }

    /// <summary>The predictor whose <see cref="Store"/> gave this.</summary>
    /// <exception cref="JsonException">It is damaged.</exception>
    public static SplinePredictor Restore(JsonNode stored)
    {
        StoredSpline? spline = stored.Deserialize(StoredJson.Default.StoredSpline);
        Stored.Check(spline is not null, "A spline is missing.");
        return new SplinePredictor(spline.ToInterpolant());
    }

    /// <inheritdoc/>
    public void Predict(ReadOnlySpan<double> points, Span<double> values) => TryGradients(points, values, default);

    /// <inheritdoc/>
    public bool TryGradients(ReadOnlySpan<double> points, Span<double> values, Span<double> gradients)
    {
        if (points.Length == Sum.Dimension)
        {
            Sum.Evaluate(points, values, gradients);
        }
        else
        {
            Sum.EvaluateBatch(points, values, gradients);
        }

        return true;
    }

    /// <inheritdoc/>
    public bool TryHessians(
        ReadOnlySpan<double> points,
        Span<double> values,
        Span<double> gradients,
        Span<double> hessians
    )
    {
        int d = Sum.Dimension;
        int outputs = Sum.Outputs;
        for (int k = 0; k < points.Length / d; k++)
        {
            Sum.Evaluate(
                points.Slice(k * d, d),
                values.Slice(k * outputs, outputs),
                gradients.Slice(k * outputs * d, outputs * d),
                hessians.Slice(k * outputs * d * d, outputs * d * d)
            );
        }

        return true;
    }

    /// <inheritdoc/>
    public JsonNode Store()
    {
        var stored = (JsonObject)
            JsonSerializer.SerializeToNode(StoredSpline.Of(Interpolant), StoredJson.Default.StoredSpline)!;
        stored.Insert(0, "kind", Kind);
        return stored;
    }
}
