namespace PluginSparse.Searches.Bayesian;

/// <summary>Fits the surrogate again and again as runs come in, with no more work than the news is worth.</summary>
internal sealed class Modeller(Study study, ISurrogate surrogate, NoiseWatch noise)
{
    // It starts afresh when the runs have grown by the first of these factors, and adjusts its lengths at the second.
    private const double RenewalGrowth = 1.25;
    private const double TuningGrowth = 1.03;

    // Of a site's repeats, so many of the latest are fitted.
    private const int MostRepeats = 50;

    // Of the runs on their way, so many of the latest are imagined.
    private const int MostImagined = 100;

    // So many repeats measure the noise better than a fit does.
    private const int EnoughRepeats = 10;

    // Costs count less and less from this quantile on, and this many times the noise above the least, so that a few
    // huge ones do not dictate the fit.
    private const double TamedQuantile = 0.5;
    private const double UntamedNoises = 6;

    // Beyond that knee they grow as a logarithm, whose slope halves after this many times the height of the knee.
    private const double TamingWidth = 2;

    private readonly int[] _constraints =
    [
        .. Enumerable.Range(0, study.Constraints.Count).Where(k => !study.Constraints[k].IsFree),
    ];
    private Belief? _latest;
    private int _renewedAt;
    private int _tunedAt;

    /// <param name="sites">What to learn from.</param>
    /// <param name="total">The number of all runs so far.</param>
    /// <param name="cancellation">Ends the fit.</param>
    public Belief Fit(IReadOnlyList<Site> sites, int total, CancellationToken cancellation)
    {
        RunTable table = Table(sites);
        if (!IsLikeLatest(table) || total >= RenewalGrowth * _renewedAt)
        {
            _renewedAt = total;
            _tunedAt = total;
        }
        else if (total >= TuningGrowth * _tunedAt)
        {
            table = table with { Earlier = _latest!.Predictor };
            _tunedAt = total;
        }
        else
        {
            table = table with { Earlier = _latest!.Predictor, Effort = FitEffort.Least };
        }

        _latest = Believe(table, sites, cancellation);
        return _latest;
    }

    /// <summary>A fit that owes nothing to earlier ones.</summary>
    public Belief FitAnew(IReadOnlyList<Site> sites, CancellationToken cancellation) =>
        Believe(Table(sites), sites, cancellation);

    /// <summary>A fit as it would be if further points had given what it predicts: the same values, with less doubt.</summary>
    public Belief Imagine(Belief fitted, double[][] pending, CancellationToken cancellation)
    {
        if (pending.Length == 0)
        {
            return fitted;
        }

        double[][] points = [.. pending.TakeLast(MostImagined)];
        int outputs = fitted.Table.Outputs.Count;
        double[] values = new double[points.Length * outputs];
        fitted.Predictor.Predict([.. points.SelectMany(point => point)], values);
        double[] WithImagined(double[] real, int output) =>
            [.. real, .. points.Select((_, j) => values[(j * outputs) + output])];
        RunTable table = fitted.Table with
        {
            Points = [.. fitted.Table.Points, .. points],
            Values = [.. fitted.Table.Values.Select(WithImagined)],
            Earlier = fitted.Predictor,
            Effort = FitEffort.Least,
        };
        return fitted with { Table = table, Predictor = surrogate.Fit(table, cancellation) };
    }

    /// <summary>The noise of an output of the simulator: from repeats if they say it well, or else from a fit.</summary>
    public double? NoiseOf(int output, Belief belief, IReadOnlyList<Site> sites, CancellationToken cancellation)
    {
        double Output(Evaluation run) => run.Failure is null ? run.Outputs[output] : double.NaN;
        if (Noise(Output) is double known)
        {
            return known;
        }

        if (noise.Repeats >= EnoughRepeats)
        {
            return noise.Measured(Output);
        }

        if (study.Outputs[output] == study.Objective!.Text.Trim())
        {
            return belief.Predictor.Noise?[0];
        }

        RunTable table = belief.Table with
        {
            Outputs = [study.Outputs[output]],
            Values = [Rows(sites).Select(row => Output(row.Run)).ToArray()],
            Noise = [],
        };
        return surrogate.Fit(table, cancellation).Noise?[0];
    }

    private static IEnumerable<(double[] Point, Evaluation Run)> Rows(IReadOnlyList<Site> sites) =>
        sites.SelectMany(site => site.Runs.TakeLast(MostRepeats).Select(run => (site.Point, run)));

    // A fit builds on the last one only while the outputs stay the same, and the cost stays exact or noisy.
    private bool IsLikeLatest(RunTable table)
    {
        static bool IsExact(RunTable own) => own.Noise[0] is 0;
        return _latest?.Table is { } latest
            && latest.Outputs.Count == table.Outputs.Count
            && IsExact(latest) == IsExact(table);
    }

    private Belief Believe(RunTable table, IReadOnlyList<Site> sites, CancellationToken cancellation)
    {
        // An equality counts as met within this share of its spread, or the search could never begin to compare costs.
        const double EqualityBand = 0.01;

        Evaluation sample = Rows(sites).First(row => row.Run.Failure is null).Run;
        List<Limit> limits = [];
        foreach ((int place, int k) in _constraints.Index())
        {
            double band = EqualityBand * Merit.Spread(table.Values[1 + place].Where(double.IsFinite));
            double half = Math.Max(sample.Tolerances[k], band);
            bool isEquality = study.Constraints[k].IsEquality;
            limits.Add(isEquality ? new Limit(-half, half) : new Limit(double.NegativeInfinity, sample.Tolerances[k]));
        }

        if (table.Outputs.Count > 1 + _constraints.Length)
        {
            limits.Add(new Limit(double.NegativeInfinity, 0));
        }

        return new Belief(table, surrogate.Fit(table, cancellation), limits);
    }

    // The outputs are the cost, the constraints that cost a run and, if any run has failed, 1 for failure and -1 for success.
    private RunTable Table(IReadOnlyList<Site> sites)
    {
        (double[] Point, Evaluation Run)[] rows = [.. Rows(sites)];
        double[] Column(Func<Evaluation, double> part) =>
            Array.ConvertAll(rows, row => row.Run.Failure is null ? part(row.Run) : double.NaN);
        List<double[]> values = [Tamed(Column(run => run.Cost))];
        List<double?> noises = [Noise(run => run.Cost)];
        foreach (int k in _constraints)
        {
            values.Add(Column(run => run.Constraints[k]));
            noises.Add(Noise(run => run.Constraints[k]));
        }

        // A row of data that merely lacks an output is no sign that runs fail there.
        static bool HasFailed(Evaluation run) =>
            run.Failure is not null && (run.Id > 0 || !run.Outputs.Any(double.IsFinite));
        if (rows.Any(row => HasFailed(row.Run)))
        {
            values.Add(Array.ConvertAll(rows, row => HasFailed(row.Run) ? 1.0 : -1.0));
            noises.Add(null);
        }

        return new RunTable
        {
            Space = study.Space,
            Outputs = [.. values.Select((_, k) => Invariant($"y{k}"))],
            Points = Array.ConvertAll(rows, row => row.Point),
            Values = values,
            Noise = noises,
            Effort = FitEffort.Quick,
            Seed = study.Seed,
        };
    }

    // Null leaves it to the surrogate.
    private double? Noise(Func<Evaluation, double> part) =>
        noise.Stated(part) ?? (noise.Measured(part) == 0 ? 0 : null);

    // Without noise the surrogate can choose a scale for itself. With it, the scale has to stay as it is near the best.
    private double[] Tamed(double[] costs)
    {
        if (!noise.IsNoisy)
        {
            return costs;
        }

        double[] sorted = [.. costs.Where(double.IsFinite).Order()];
        double deviation = _latest?.Predictor.Noise?[0]
            ?? noise.Stated(run => run.Cost)
            ?? noise.Measured(run => run.Cost)
            ?? 0;
        double width = Math.Max(
            sorted[(int)(TamedQuantile * (sorted.Length - 1))] - sorted[0],
            UntamedNoises * deviation
        );
        double knee = sorted[0] + width;
        width *= TamingWidth;
        return Array.ConvertAll(costs, cost =>
            cost > knee && width > 0 ? knee + (width * Math.Log(1 + ((cost - knee) / width))) : cost
        );
    }
}
