using System.Text.Json;
using System.Text.Json.Nodes;
using PluginSparse;
using PluginSparse.Algebra;

namespace MyPlugin;

[ExportPart(typeof(ISurrogate), "part-name", "A bump at each run, with the heights that fit all runs.")]
public sealed class RadialSurrogate : ISurrogate
{
    // A little smoothing keeps the system solvable where a point was run twice.
    private const double Smoothing = 1e-8;

    public IPredictor Fit(RunTable runs, CancellationToken cancellation) =>
        new Predictor([.. runs.Values.Select(values => FitOutput(runs.Points, values))]);

    public IPredictor Restore(JsonNode stored) => new Predictor(stored.Deserialize<Bumps[]>()!);

    private static Bumps FitOutput(IReadOnlyList<double[]> points, double[] values)
    {
        // A run that failed, or did not give this output, has the value NaN.
        int[] known = [.. Enumerable.Range(0, values.Length).Where(k => !double.IsNaN(values[k]))];
        double[][] centres = Array.ConvertAll(known, k => points[k]);
        double[][] matrix = Array.ConvertAll(centres, a => Array.ConvertAll(centres, b => Bump(a, b)));
        for (int k = 0; k < matrix.Length; k++)
        {
            matrix[k][k] += Smoothing;
        }

        double mean = known.Average(k => values[k]);
        return new Bumps(mean, centres, new DenseLu(matrix).Solve(Array.ConvertAll(known, k => values[k] - mean)));
    }

    private static double Bump(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        1 / double.Hypot(1, Vectors.Distance(a, b));

    private sealed record Bumps(double Mean, double[][] Centres, double[] Heights)
    {
        public double At(ReadOnlySpan<double> point)
        {
            double sum = Mean;
            for (int k = 0; k < Centres.Length; k++)
            {
                sum += Heights[k] * Bump(point, Centres[k]);
            }

            return sum;
        }
    }

    private sealed class Predictor(Bumps[] outputs) : IPredictor
    {
        public void Predict(ReadOnlySpan<double> points, Span<double> values)
        {
            int d = outputs[0].Centres[0].Length;
            for (int k = 0; k < values.Length; k++)
            {
                values[k] = outputs[k % outputs.Length].At(points.Slice(k / outputs.Length * d, d));
            }
        }

        public JsonNode Store() => JsonSerializer.SerializeToNode(outputs)!;
    }
}
