namespace PluginSparse.Searches.Pareto;

/// <summary>Fits one quantity again and again as runs come in, with no more work than the news is worth.</summary>
internal sealed class QuantityModel(ISurrogate surrogate, Study study, Quantity quantity)
{
    // The kind of kernel is chosen anew when the runs have grown by this factor, from at most this many of them.
    private const double RenewalGrowth = 1.25;
    private const int MostForRenewal = 150;

    // Its lengths are adjusted when they have grown by this factor.
    private const double TuningGrowth = 1.03;

    // A parallel solver's last digits may differ from run to run. Up to this share of the value, that is no noise.
    private const double Rounding = 1e-6;

    private IPredictor? _latest;
    private int _renewedAt;
    private int _tunedAt;

    /// <summary>The standard deviation of a run's noise: 0 if runs repeat exactly, null if the study does not say.</summary>
    public double? Noise { get; private set; }

    /// <summary>Whether the study says that runs differ when they are repeated, or one did.</summary>
    public bool IsNoisy { get; private set; }

    /// <summary>Takes over what is known of the noise after some runs.</summary>
    public void Heed(NoiseWatch watch, IReadOnlyList<Observation> runs)
    {
        double smallest = runs.Select(run => Math.Abs(quantity.Of(run.Run)))
            .Where(double.IsNormal)
            .DefaultIfEmpty()
            .Min();
        Noise = watch.Stated(quantity.Of);
        IsNoisy = Noise is null ? watch.Measured(quantity.Of) > Rounding * smallest : Noise > 0;
    }

    /// <param name="runs">The runs to learn from, of which at least one gave the quantity.</param>
    /// <param name="total">The number of all runs so far.</param>
    /// <param name="cancellation">Ends the fit.</param>
    public IPredictor Fit(IReadOnlyList<Observation> runs, int total, CancellationToken cancellation)
    {
        if (total >= RenewalGrowth * _renewedAt)
        {
            Observation[] sample = [.. runs.Where(run => double.IsFinite(quantity.Of(run.Run)))];
            new Random(total).Shuffle(sample);
            _latest = surrogate.Fit(Table(sample.Take(MostForRenewal), null, FitEffort.Quick), cancellation);
            _renewedAt = total;
        }

        FitEffort effort = FitEffort.Least;
        if (total >= TuningGrowth * _tunedAt)
        {
            effort = FitEffort.Quick;
            _tunedAt = total;
        }

        _latest = surrogate.Fit(Table(runs, _latest, effort), cancellation);
        return _latest;
    }

    public IPredictor FitThoroughly(IReadOnlyList<Observation> runs, CancellationToken cancellation) =>
        surrogate.Fit(Table(runs, null, FitEffort.Thorough), cancellation);

    /// <summary>A fit to the runs of one neighbourhood, with lengths of its own. It is not remembered.</summary>
    public IPredictor FitNearby(IReadOnlyList<Observation> runs, CancellationToken cancellation) =>
        surrogate.Fit(Table(runs, null, FitEffort.Quick), cancellation);

    /// <summary>A fit as it would be if further points had given what it predicts: the same values, with less doubt.</summary>
    public IPredictor Believing(
        IPredictor fitted,
        IReadOnlyList<Observation> runs,
        IReadOnlyList<double[]> points,
        CancellationToken cancellation
    )
    {
        double[] believed = new double[points.Count];
        fitted.Predict([.. points.SelectMany(point => point)], believed);
        RunTable real = Table(runs, fitted, FitEffort.Least);
        RunTable table = real with
        {
            Points = [.. real.Points, .. points],
            Values =
            [
                [.. real.Values[0], .. believed],
            ],
        };
        return surrogate.Fit(table, cancellation);
    }

    public bool CanFit(IEnumerable<Observation> runs) => runs.Count(run => double.IsFinite(quantity.Of(run.Run))) >= 2;

    private RunTable Table(IEnumerable<Observation> runs, IPredictor? earlier, FitEffort effort)
    {
        Observation[] given = [.. runs.Where(run => double.IsFinite(quantity.Of(run.Run)))];
        return new RunTable
        {
            Space = study.Space,
            Outputs = ["quantity"],
            Points = Array.ConvertAll(given, run => run.Point),
            Values = [Array.ConvertAll(given, run => quantity.Of(run.Run))],
            Noise = [Noise],
            Effort = effort,
            Earlier = earlier,
            Seed = study.Seed,
        };
    }
}
