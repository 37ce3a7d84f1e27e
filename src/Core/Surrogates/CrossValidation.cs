using PluginSparse.Algebra;
using PluginSparse.Grids;

namespace PluginSparse.Surrogates;

/// <summary>Judges any predictor by what it says of runs that were left out of its fit.</summary>
internal sealed class CrossValidation
{
    // Each fold costs a fit. With more runs than the second number, one fold alone is sample enough.
    private const int Folds = 10;
    private const int ManyRuns = 5000;

    public CrossValidation(ISurrogate surrogate, RunTable table, IPredictor predictor, CancellationToken cancellation)
    {
        IReadOnlyList<double[]> leftOut = surrogate.LeftOutOf(table, predictor, cancellation);
        for (int output = 0; output < table.Outputs.Count; output++)
        {
            double[] values = table.Values[output];
            double[] predicted = leftOut[output];
            int[] judges =
            [
                .. Enumerable.Range(0, values.Length).Where(k => double.IsFinite(values[k] - predicted[k])),
            ];
            Unseen.Add(
                new UnseenRuns(Array.ConvertAll(judges, k => values[k]), Array.ConvertAll(judges, k => predicted[k]))
                {
                    Rows = judges,
                }
            );
            if (judges.Length > 0)
            {
                Errors.Add(Judge(table, output, Unseen[^1], predictor.ExpectedErrors?[output]));
            }
        }
    }

    public List<ErrorEstimate> Errors { get; } = [];

    public List<UnseenRuns> Unseen { get; } = [];

    private static ErrorEstimate Judge(RunTable table, int output, UnseenRuns unseen, double? expected)
    {
        int count = unseen.Observed.Count;
        double missed = Vectors.Norm(Vectors.Subtract([.. unseen.Predicted], [.. unseen.Observed])) / Math.Sqrt(count);
        ErrorEstimate estimate = SurrogateErrors.Estimate(
            table.Outputs[output],
            expected ?? missed,
            [.. table.Values[output].Where(double.IsFinite)],
            enoughRuns: count >= SurrogateErrors.FewestRuns,
            Invariant($"{count} runs, each left out of the fit")
        );
        return estimate with { LeftOut = double.IsFinite(missed) ? missed : null };
    }

    public static double[][] PredictByFolds(ISurrogate surrogate, RunTable table, CancellationToken cancellation)
    {
        int[] folds = AssignFolds(table);
        double[][] leftOut = [.. table.Values.Select(values => Array.ConvertAll(values, _ => double.NaN))];
        int used = folds.Length > ManyRuns ? 1 : Folds;
        for (int fold = 0; fold < used; fold++)
        {
            cancellation.ThrowIfCancellationRequested();
            table.Progress?.Invoke("measuring the surrogate's error", (double)fold / used);
            int[] held = [.. Enumerable.Range(0, folds.Length).Where(k => folds[k] == fold)];
            RunTable rest = table.Rows([.. Enumerable.Range(0, folds.Length).Where(k => folds[k] != fold)]);
            if (held.Length == 0 || !rest.Values.All(values => values.Any(double.IsFinite)))
            {
                continue;
            }

            IPredictor predictor = surrogate.Fit(rest, cancellation);
            double[][] predicted = predictor.PredictEach(table.Rows(held).Points, table.Outputs.Count);
            for (int output = 0; output < predicted.Length; output++)
            {
                for (int j = 0; j < held.Length; j++)
                {
                    leftOut[output][held[j]] = predicted[output][j];
                }
            }
        }

        return leftOut;
    }

    // Repeats of a setting share a fold, lest they vouch for each other. The folds are dealt at random, since every
    // tenth run of a table or of an even sequence tends to lie in one slice of the box.
    private static int[] AssignFolds(RunTable table)
    {
        Dictionary<double[], int> settings = new(SequenceComparer<double>.Instance);
        foreach (double[] point in table.Points)
        {
            settings.TryAdd(point, settings.Count);
        }

        int[] dealt = [.. Enumerable.Range(0, settings.Count).Select(k => k % Folds)];
        new Random(table.Seed).Shuffle(dealt);
        return [.. table.Points.Select(point => dealt[settings[point]])];
    }
}
