using PluginSparse.Algebra;

namespace PluginSparse.Surrogates.Kriging;

/// <summary>
/// How much of a process' variance over some reference points a run at each candidate would take away (Cohn, 1996).
/// The variance does not depend on what a run gives, so several candidates can be taken before any is run.
/// </summary>
internal sealed class VarianceCuts
{
    private readonly double[][] _candidates;
    private readonly KernelPoints _candidatePoints;
    private readonly double _nugget;

    // A row per candidate: its correlations with the runs, whitened, and then one more entry for each that was taken.
    private readonly double[][] _whitened;

    // A row per candidate: its covariances with the references, given all runs so far, each times the reference's stake.
    private readonly double[][] _covariances;
    private readonly double[] _variances;
    private readonly double _total;
    private int _known;

    /// <param name="process">The process, with a point for each run so far.</param>
    /// <param name="nugget">The nugget of a further run.</param>
    /// <param name="candidates">Where a run could be made.</param>
    /// <param name="references">Where the variance counts, and the factor on the deviation at each.</param>
    /// <param name="most">The most candidates that will be taken.</param>
    public VarianceCuts(
        KernelSum process,
        double nugget,
        double[][] candidates,
        (double[][] Points, double[] Stakes) references,
        int most
    )
    {
        _candidates = candidates;
        _nugget = nugget;
        _known = process.Points.Count;
        _candidatePoints = Lay(process.Correlation, candidates);
        _whitened = Whiten(process, candidates, most);
        _variances = Array.ConvertAll(_whitened, row => 1 - Vectors.Dot(row, row));

        double[][] whitenedReferences = Whiten(process, references.Points, 0);
        KernelPoints referencePoints = Lay(process.Correlation, references.Points);
        _covariances = new double[candidates.Length][];
        double[] correlations = new double[referencePoints.PaddedCount];
        for (int c = 0; c < candidates.Length; c++)
        {
            referencePoints.Correlate(candidates[c], correlations);
            ReadOnlySpan<double> own = _whitened[c].AsSpan(0, _known);
            double[] row = new double[referencePoints.Count];
            for (int r = 0; r < row.Length; r++)
            {
                row[r] = references.Stakes[r] * (correlations[r] - Vectors.Dot(own, whitenedReferences[r]));
            }

            _covariances[c] = row;
        }

        _total = whitenedReferences
            .Select(
                (row, r) => references.Stakes[r] * references.Stakes[r] * Math.Max(1 - Vectors.Dot(row, row), nugget)
            )
            .Sum();
    }

    /// <summary>The share of the first variance that a run at a candidate would take away now.</summary>
    public double Cut(int candidate) =>
        Vectors.Dot(_covariances[candidate], _covariances[candidate]) / (RunVariance(candidate) * _total);

    /// <summary>Conditions on a run at a candidate: one more column of the Cholesky factor.</summary>
    public void Take(int taken)
    {
        double scale = 1 / Math.Sqrt(RunVariance(taken));
        double[] withReferences = Vectors.Scale(scale, _covariances[taken]);
        double[] correlations = new double[_candidatePoints.PaddedCount];
        _candidatePoints.Correlate(_candidates[taken], correlations);
        ReadOnlySpan<double> own = _whitened[taken].AsSpan(0, _known);
        for (int c = 0; c < _candidates.Length; c++)
        {
            double entry = scale * (correlations[c] - Vectors.Dot(own, _whitened[c].AsSpan(0, _known)));
            _whitened[c][_known] = entry;
            _variances[c] -= entry * entry;
            Vectors.AddTo(_covariances[c], -entry, withReferences);
        }

        _known++;
    }

    private static KernelPoints Lay(Correlation correlation, IEnumerable<double[]> points) =>
        new(correlation, [.. points.SelectMany(point => point)]);

    private static double[][] Whiten(KernelSum process, double[][] points, int room)
    {
        int n = process.Points.Count;
        KernelPoints runs = Lay(process.Correlation, process.Points);
        double[] all = new double[(points.Length * n) + runs.PaddedCount];
        for (int k = 0; k < points.Length; k++)
        {
            runs.Correlate(points[k], all.AsSpan(k * n));
        }

        process.Factor.SolveLowerInPlace(all.AsSpan(0, points.Length * n));
        double[][] rows = new double[points.Length][];
        for (int k = 0; k < points.Length; k++)
        {
            rows[k] = new double[n + room];
            all.AsSpan(k * n, n).CopyTo(rows[k]);
        }

        return rows;
    }

    private double RunVariance(int candidate) => Math.Max(_variances[candidate], 0) + _nugget;
}
