using System.Text.Json;
using System.Text.Json.Nodes;

namespace PluginSparse.Surrogates;

/// <summary>What can be had of any predictor, whichever of the optional members it has.</summary>
public static class Predictors
{
    // Central differences: the first step suits values, the second gradients that may be differences themselves.
    private const double GradientStep = 1e-6;
    private const double HessianStep = 1e-4;

    private delegate void Evaluation(ReadOnlySpan<double> points, Span<double> results);

    /// <summary>Restores a predictor of one of this toolkit's own classes.</summary>
    /// <exception cref="JsonException">It is of none of them, or damaged.</exception>
    public static IPredictor Restore(JsonNode stored) =>
        stored["kind"]?.GetValue<string>() switch
        {
            SplinePredictor.Kind => SplinePredictor.Restore(stored),
            Blend.Kind => Blend.Restore(stored),
            _ => throw new JsonException("The kind of its predictor is unknown."),
        };

    /// <summary>For each output, its prediction at each of these points of the unit cube.</summary>
    public static double[][] PredictEach(this IPredictor predictor, IReadOnlyList<double[]> points, int outputs)
    {
        double[] values = new double[points.Count * outputs];
        if (points.Count > 0)
        {
            predictor.Predict([.. points.SelectMany(point => point)], values);
        }

        return ByOutput(values, outputs);
    }

    /// <summary>As <see cref="IPredictor.TryGradients"/>, by differences where the predictor has none.</summary>
    public static void Gradients(
        this IPredictor predictor,
        ReadOnlySpan<double> points,
        Span<double> values,
        Span<double> gradients
    )
    {
        if (values.IsEmpty || predictor.TryGradients(points, values, gradients))
        {
            return;
        }

        predictor.Predict(points, values);
        Differentiate(predictor.Predict, points, gradients.Length / values.Length, GradientStep, gradients);
    }

    /// <summary>As <see cref="IPredictor.TryHessians"/>, by differences where the predictor has none.</summary>
    public static void Hessians(
        this IPredictor predictor,
        ReadOnlySpan<double> points,
        Span<double> values,
        Span<double> gradients,
        Span<double> hessians
    )
    {
        if (values.IsEmpty || predictor.TryHessians(points, values, gradients, hessians))
        {
            return;
        }

        int d = gradients.Length / values.Length;
        double[] unused = new double[values.Length];
        predictor.Gradients(points, values, gradients);
        Differentiate((moved, slopes) => predictor.Gradients(moved, unused, slopes), points, d, HessianStep, hessians);
        for (int start = 0; start < hessians.Length; start += d * d)
        {
            Symmetrize(hessians.Slice(start, d * d), d);
        }
    }

    /// <summary>Whether <see cref="Restore"/> can bring this predictor back, so that its file needs no plugin.</summary>
    internal static bool IsBuiltIn(IPredictor predictor) => predictor.GetType().Assembly == typeof(Predictors).Assembly;

    /// <summary>Sorts values that come point by point into an array for each output.</summary>
    internal static double[][] ByOutput(double[] values, int outputs)
    {
        double[][] columns = new double[outputs][];
        for (int output = 0; output < outputs; output++)
        {
            columns[output] = new double[values.Length / outputs];
            for (int k = 0; k < columns[output].Length; k++)
            {
                columns[output][k] = values[(k * outputs) + output];
            }
        }

        return columns;
    }

    // Each result of each point gets d derivatives. A step from inside the cube ends at its boundary.
    private static void Differentiate(
        Evaluation evaluate,
        ReadOnlySpan<double> points,
        int d,
        double step,
        Span<double> derivatives
    )
    {
        double[] above = new double[derivatives.Length / d];
        double[] below = new double[above.Length];
        int resultsPerPoint = above.Length / (points.Length / d);
        for (int t = 0; t < d; t++)
        {
            double[] forward = points.ToArray();
            double[] backward = points.ToArray();
            for (int at = t; at < points.Length; at += d)
            {
                bool isInside = points[at] is >= 0 and <= 1;
                forward[at] = isInside ? Math.Min(points[at] + step, 1) : points[at] + step;
                backward[at] = isInside ? Math.Max(points[at] - step, 0) : points[at] - step;
            }

            evaluate(forward, above);
            evaluate(backward, below);
            for (int k = 0; k < above.Length; k++)
            {
                int at = (k / resultsPerPoint * d) + t;
                derivatives[(k * d) + t] = (above[k] - below[k]) / (forward[at] - backward[at]);
            }
        }
    }

    private static void Symmetrize(Span<double> matrix, int size)
    {
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < row; column++)
            {
                double mean = (matrix[(row * size) + column] + matrix[(column * size) + row]) / 2;
                matrix[(row * size) + column] = mean;
                matrix[(column * size) + row] = mean;
            }
        }
    }
}
