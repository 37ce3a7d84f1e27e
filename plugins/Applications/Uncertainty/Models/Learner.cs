using PluginSparse.Algebra;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>Fits the study's surrogate again and again as runs come in, with no more work than the news is worth.</summary>
internal sealed class Learner(Study study, RandomInputs inputs, StudySurrogate surrogate)
{
    // It starts afresh when the runs have grown by this factor. In between it adjusts the last fit.
    private const double RenewalGrowth = 1.25;

    private StandIn? _latest;
    private int _renewedAt;

    /// <summary>The table of these runs and the study's data.</summary>
    public RunTable Table(IEnumerable<Evaluation> runs)
    {
        RunTable table = surrogate.Table(runs) with { Progress = null };
        bool areFormulas = study.SimulatorOutputs == 0;
        return areFormulas ? table with { Noise = [.. table.Outputs.Select(_ => (double?)0)] } : table;
    }

    /// <summary>A fit that is good enough to place further runs.</summary>
    public StandIn Follow(RunTable table, CancellationToken cancellation)
    {
        if (_latest is null || table.Points.Count >= RenewalGrowth * _renewedAt)
        {
            _renewedAt = table.Points.Count;
            _latest = Fit(table, cancellation);
        }
        else
        {
            _latest = Refit(_latest, table, FitEffort.Quick);
        }

        return _latest;
    }

    /// <summary>The best fit that the surrogate can make.</summary>
    /// <exception cref="HierarchizationException">There is none; the host reports that as a failure.</exception>
    public StandIn Fit(RunTable table, CancellationToken cancellation)
    {
        foreach ((string output, double[] values) in table.Outputs.Zip(table.Values))
        {
            if (values.Count(double.IsFinite) < 2)
            {
                throw new HierarchizationException($"fewer than two runs gave a value of '{output}'");
            }
        }

        IPredictor predictor = surrogate.Part.Fit(table, cancellation);
        double[]? errors = StandIn.HasDeviations(predictor, table)
            ? null
            : [.. Unseen(table, predictor, cancellation).Select((runs, m) => RmsError(runs, table.Values[m]))];
        return new StandIn(study, inputs, table, predictor) { UsualErrors = errors, Cancellation = cancellation };
    }

    /// <summary>A fit that the surrogate has made by a plan of its own.</summary>
    public StandIn Adopt(FittedSurrogate fitted, RunTable table, CancellationToken cancellation)
    {
        double Error(string output, int m) =>
            fitted.Errors.FirstOrDefault(error => error.Output == output)?.Rms ?? Range(table.Values[m]);
        return new StandIn(study, inputs, table, fitted.Predictor)
        {
            UsualErrors = [.. table.Outputs.Select(Error)],
            Cancellation = cancellation,
        };
    }

    /// <summary>A fit as it would be had further points given what it predicts: the same values, with less doubt.</summary>
    public StandIn Imagine(StandIn fitted, IReadOnlyList<double[]> units)
    {
        if (units.Count == 0)
        {
            return fitted;
        }

        double[][] predicted = fitted.Predictor!.PredictEach(units, fitted.Table.Outputs.Count);
        RunTable table = fitted.Table with
        {
            Points = [.. fitted.Table.Points, .. units],
            Values = [.. fitted.Table.Values.Zip(predicted, (real, imagined) => (double[])[.. real, .. imagined])],
        };
        return fitted.UsualErrors is null
            ? Refit(fitted, table, FitEffort.Least)
            : Like(fitted, table, fitted.Predictor!);
    }

    /// <summary>For each output, the runs beside what was predicted for each without it.</summary>
    public UnseenRuns[] Unseen(RunTable table, IPredictor predictor, CancellationToken cancellation)
    {
        static UnseenRuns Pair(double[] observed, double[] predicted)
        {
            int[] rows =
            [
                .. Enumerable.Range(0, observed.Length).Where(k => double.IsFinite(observed[k] - predicted[k])),
            ];
            return new UnseenRuns(Array.ConvertAll(rows, k => observed[k]), Array.ConvertAll(rows, k => predicted[k]));
        }

        return [.. table.Values.Zip(surrogate.Part.LeftOutOf(table, predictor, cancellation), Pair)];
    }

    // Without unseen runs, nothing speaks against an error as large as the output's range.
    private static double RmsError(UnseenRuns runs, double[] values) =>
        runs.Observed.Count == 0
            ? Range(values)
            : Vectors.Distance([.. runs.Observed], [.. runs.Predicted]) / Math.Sqrt(runs.Observed.Count);

    private static double Range(double[] values) =>
        values.Where(double.IsFinite).Max() - values.Where(double.IsFinite).Min();

    private StandIn Refit(StandIn earlier, RunTable table, FitEffort effort)
    {
        RunTable hinted = table with { Effort = effort, Earlier = earlier.Predictor };
        IPredictor predictor = surrogate.Part.Fit(hinted, earlier.Cancellation);
        bool hasDoubt = earlier.UsualErrors is not null || StandIn.HasDeviations(predictor, table);
        return hasDoubt ? Like(earlier, table, predictor) : Fit(table, earlier.Cancellation);
    }

    private StandIn Like(StandIn earlier, RunTable table, IPredictor predictor) =>
        new(study, inputs, table, predictor) { UsualErrors = earlier.UsualErrors, Cancellation = earlier.Cancellation };
}
