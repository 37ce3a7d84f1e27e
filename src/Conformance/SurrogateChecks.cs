using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Algebra;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;
using static PluginSparse.Conformance.Trial;

namespace PluginSparse.Conformance;

/// <summary>Lets a surrogate place runs of two smooth outputs over the unit square, and tries what it makes of them.</summary>
internal sealed class SurrogateChecks(Trial trial)
{
    private const int Runs = 60;
    private const int Outputs = 2;
    private const int Dimension = 2;

    // Each output varies by about 1. A fit is to be well within that, and two ways to one number to agree closely.
    private const double FitTolerance = 0.1;
    private const double SameTolerance = 1e-6;

    private static readonly double[][] s_probes = [.. new Random(1).SpreadPoints(Dimension).Take(50)];
    private static readonly double[] s_flat = [.. s_probes.SelectMany(point => point)];

    private RunTable _table = TableOf([]);
    private IPredictor _predictor = null!;

    public async Task RunAsync()
    {
        bool canGoOn =
            await trial.CheckAsync("propose points of the unit cube, and no more than asked for", () =>
                _table = Sample()
            ) && await trial.CheckAsync("predict each of two smooth outputs from 60 runs", CheckFit);
        if (!canGoOn)
        {
            return;
        }

        await trial.CheckAsync("make the same proposals and predictions each time", CheckRepeatable);
        await trial.CheckAsync("predict the same one by one, in a batch and on several threads", CheckBatches);
        await trial.CheckAsync("cope with values that are NaN and with repeated points", CheckUntidyRuns);
        await trial.CheckAsync("restore what it has stored", CheckStoring);
        await trial.CheckAsync("give gradients that match its values, or none", CheckGradients);
        await trial.CheckAsync("give deviations that are finite and not negative, or none", CheckDeviations);
    }

    private static RunTable TableOf(List<double[]> points) =>
        new()
        {
            Space = new ParameterSpace([new Parameter("x", 0, 1), new Parameter("y", 0, 1)]),
            Outputs = ["f", "g"],
            Points = [.. points],
            Values =
            [
                [.. points.Select(x => Math.Exp(x[0] * x[1]))],
                [.. points.Select(x => 5 + Math.Sin(2 * x[0]) - x[1])],
            ],
            Seed = 1,
        };

    private static double[] Predictions(IPredictor predictor)
    {
        double[] values = new double[s_probes.Length * Outputs];
        predictor.Predict(s_flat, values);
        return values;
    }

    private static void ExpectSame(double[] expected, double[] found, string what, double tolerance = SameTolerance)
    {
        double miss = Vectors.MaxNorm(Vectors.Subtract(expected, found));
        Expect(miss <= tolerance, $"{what} differ by {miss:0.0e0}");
    }

    private static void ExpectGoodFit(IPredictor predictor)
    {
        RunTable truth = TableOf([.. s_probes]);
        double[][] predicted = predictor.PredictEach(s_probes, Outputs);
        for (int output = 0; output < Outputs; output++)
        {
            double rms = Vectors.Distance(predicted[output], truth.Values[output]) / Math.Sqrt(s_probes.Length);
            Expect(rms <= FitTolerance, $"its RMS error for output {output + 1} is {rms:0.0e0}");
        }
    }

    private IPredictor Fit(RunTable table) => trial.Create<ISurrogate>().Fit(table, CancellationToken.None);

    private RunTable Sample()
    {
        ISurrogate surrogate = trial.Create<ISurrogate>();
        List<double[]> points = [];
        while (points.Count < Runs)
        {
            int wanted = Runs - points.Count;
            IReadOnlyList<double[]> proposed = surrogate.Propose(TableOf(points), wanted, CancellationToken.None);
            Expect(proposed.Count <= wanted, $"it proposed {proposed.Count} where {wanted} were asked for");
            foreach (double[] point in proposed)
            {
                bool isInside = point.Length == Dimension && point.All(x => x is >= 0 and <= 1);
                Expect(isInside, $"it proposed ({string.Join(", ", point)}) for the unit square");
            }

            points.AddRange(proposed.Count > 0 ? proposed : new Random(2).SpreadPoints(Dimension).Take(wanted));
        }

        return TableOf(points);
    }

    private void CheckFit()
    {
        double[] Contents() => [.. _table.Points.Concat(_table.Values).SelectMany(numbers => numbers)];
        double[] before = Contents();
        _predictor = Fit(_table);
        Expect(before.SequenceEqual(Contents()), $"it changed the table");
        ExpectGoodFit(_predictor);

        IReadOnlyList<double[]>? leftOut = _predictor.LeftOut;
        bool hasShape = leftOut is null || (leftOut.Count == Outputs && leftOut.All(own => own.Length == Runs));
        Expect(hasShape, $"LeftOut does not have a number for each output and run");
    }

    private void CheckRepeatable()
    {
        bool hasSamePoints = Sample().Points.SelectMany(x => x).SequenceEqual(_table.Points.SelectMany(x => x));
        Expect(hasSamePoints, $"two instances propose other points; a study could not resume");
        ExpectSame(Predictions(_predictor), Predictions(Fit(_table)), "two fits of one table", tolerance: 0);
    }

    private void CheckBatches()
    {
        const int Rounds = 20;
        double[] batch = Predictions(_predictor);
        double[] single = new double[batch.Length];
        for (int round = 0; round < Rounds; round++)
        {
            Parallel.For(0, s_probes.Length, k => _predictor.Predict(s_probes[k], single.AsSpan(k * Outputs, Outputs)));
            ExpectSame(batch, single, "they");
        }
    }

    private void CheckUntidyRuns()
    {
        RunTable untidy = TableOf([.. _table.Points, .. _table.Points.Take(3)]);
        untidy.Values[0][Runs - 1] = double.NaN;
        untidy.Values[0][Runs - 2] = double.NaN;
        untidy.Values[1][Runs - 2] = double.NaN;
        ExpectGoodFit(Fit(untidy));
    }

    private void CheckStoring()
    {
        JsonNode stored = JsonNode.Parse(_predictor.Store().ToJsonString())!;

        // This is how 'eval' opens a file: without a study, and without the plugin if it can.
        IPredictor restored = Predictors.IsBuiltIn(_predictor)
            ? trial.Create<ISurrogate>().Restore(stored)
            : trial.Services.GetRequiredService<StudyRunner>().FindSurrogate(trial.Name)!.Restore(stored);
        ExpectSame(Predictions(_predictor), Predictions(restored), "the predictions before and after");
        if (!Predictors.IsBuiltIn(_predictor))
        {
            trial.Notes.Add("Its results open only with this plugin, and cannot be exported.");
        }
    }

    private void CheckGradients()
    {
        const double Step = 1e-4;
        const double Tolerance = 1e-2;
        double[] values = new double[s_probes.Length * Outputs];
        double[] gradients = new double[values.Length * Dimension];
        if (!_predictor.TryGradients(s_flat, values, gradients))
        {
            return;
        }

        ExpectSame(Predictions(_predictor), values, "the values with and without gradients");
        for (int t = 0; t < Dimension; t++)
        {
            double[] differences = Vectors.Scale(0.5 / Step, Vectors.Subtract(Shifted(t, Step), Shifted(t, -Step)));
            double[] misses =
            [
                .. differences.Select((slope, k) => Math.Abs(slope - gradients[(k * Dimension) + t])).Order(),
            ];

            // A few probes may straddle a kink.
            double usual = misses[misses.Length * 9 / 10];
            Expect(usual <= Tolerance, $"its derivatives by parameter {t + 1} are off by {usual:0.0e0}");
        }
    }

    private double[] Shifted(int t, double step)
    {
        double[] values = new double[s_probes.Length * Outputs];
        _predictor.Predict([.. s_flat.Select((x, k) => k % Dimension == t ? x + step : x)], values);
        return values;
    }

    private void CheckDeviations()
    {
        double[] values = new double[s_probes.Length * Outputs];
        double[] deviations = new double[values.Length];
        if (_predictor.TryDeviations(s_flat, values, deviations))
        {
            ExpectSame(Predictions(_predictor), values, "the values with and without deviations");
            Expect(deviations.All(deviation => double.IsFinite(deviation) && deviation >= 0), $"one is not");
        }
    }
}
