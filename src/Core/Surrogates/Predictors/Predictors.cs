using System.Text.Json;
using System.Text.Json.Nodes;

namespace PluginSparse.Surrogates;

/// <summary>What can be had of any predictor, whichever of the optional members it has.</summary>
public static class Predictors
{
    // Central differences: the first step suits values, the second gradients that may be differences themselves.
    private const double GradientStep = 1e-5;
    private const double HessianStep = 3e-4;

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

    // Each result of each point gets d derivatives, from a parabola through three points. For a point of the cube they
    // stay inside it.
    private static void Differentiate(
        Evaluation evaluate,
        ReadOnlySpan<double> points,
        int d,
        double step,
        Span<double> derivatives
    )
    {
        int results = derivatives.Length / d;
        int resultsPerPoint = results / (points.Length / d);
        double[][] found = [new double[results], new double[results], new double[results]];
        double Centre(double x) => x is >= 0 and <= 1 ? Math.Clamp(x, step, 1 - step) : x;
        for (int t = 0; t < d; t++)
        {
            double[] moved = points.ToArray();
            for (int side = -1; side <= 1; side++)
            {
                for (int at = t; at < points.Length; at += d)
                {
                    moved[at] = Centre(points[at]) + (side * step);
                }

                evaluate(moved, found[side + 1]);
            }

            for (int k = 0; k < results; k++)
            {
                double x = points[(k / resultsPerPoint * d) + t];
                double slope = (found[2][k] - found[0][k]) / (2 * step);
                double curvature = (found[2][k] - (2 * found[1][k]) + found[0][k]) / (step * step);
                derivatives[(k * d) + t] = slope + (curvature * (x - Centre(x)));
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
