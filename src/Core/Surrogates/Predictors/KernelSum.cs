using System.Buffers;
using PluginSparse.Algebra;

namespace PluginSparse.Surrogates;

/// <summary>
/// A Gaussian process that has seen some runs: its mean is a constant plus a weighted sum of the correlations with
/// their points. It never changes, and is safe across threads.
/// </summary>
public sealed class KernelSum
{
    // Rows of correlations are solved for in batches, which is several times as fast as one by one.
    private const int Batch = 12;

    private readonly KernelPoints _points;
    private readonly double[] _paddedCoefficients;
    private readonly Lazy<Cholesky> _factor;

    /// <summary>The process with these data, which the properties of the same names describe.</summary>
    public KernelSum(
        Correlation correlation,
        IReadOnlyList<double[]> points,
        IReadOnlyList<double> coefficients,
        IReadOnlyList<double> nuggets,
        double mean,
        double variance
    )
    {
        if (points.Any(point => point.Length != correlation.Axes.Count))
        {
            throw new ArgumentException("Each point needs one coordinate per axis.", nameof(points));
        }

        if (coefficients.Count != points.Count || nuggets.Count != points.Count)
        {
            throw new ArgumentException("Each point needs one coefficient and one nugget.", nameof(points));
        }

        Points = points;
        Coefficients = coefficients;
        Nuggets = nuggets;
        Mean = mean;
        Variance = variance;
        _points = new KernelPoints(correlation, [.. points.SelectMany(point => point)]);
        _paddedCoefficients = [.. coefficients, .. new double[_points.PaddedCount - points.Count]];
        _factor = new Lazy<Cholesky>(Factorize);
    }

    /// <summary>The kernel.</summary>
    public Correlation Correlation => _points.Correlation;

    /// <summary>The points of the runs, in the unit cube. With none, the sum is a constant.</summary>
    public IReadOnlyList<double[]> Points { get; }

    /// <summary>The weight of each point's correlation.</summary>
    public IReadOnlyList<double> Coefficients { get; }

    /// <summary>The variance of the noise at each point, as a share of <see cref="Variance"/>.</summary>
    public IReadOnlyList<double> Nuggets { get; }

    /// <summary>The constant.</summary>
    public double Mean { get; }

    /// <summary>The variance of the process far from all runs.</summary>
    public double Variance { get; }

    /// <summary>The factor of the points' correlations, with the nuggets on the diagonal. It is made on first use.</summary>
    public Cholesky Factor => _factor.Value;

    /// <summary>The mean at points that follow each other and, where those spans are not empty, its gradient and the variance.</summary>
    public void Evaluate(
        ReadOnlySpan<double> points,
        Span<double> means,
        Span<double> gradients = default,
        Span<double> variances = default
    )
    {
        int d = Correlation.Axes.Count;
        int n = _points.Count;
        double[] rows = ArrayPool<double>.Shared.Rent((Batch * n) + _points.PaddedCount);
        for (int first = 0; first < means.Length; first += Batch)
        {
            int count = Math.Min(Batch, means.Length - first);
            for (int k = 0; k < count; k++)
            {
                ReadOnlySpan<double> point = points.Slice((first + k) * d, d);
                Span<double> row = rows.AsSpan(k * n);
                _points.Correlate(point, row);
                means[first + k] = Mean + Vectors.Dot(row[..n], _paddedCoefficients.AsSpan(0, n));
                if (!gradients.IsEmpty)
                {
                    _points.Differentiate(point, _paddedCoefficients, gradients.Slice((first + k) * d, d));
                }
            }

            if (!variances.IsEmpty)
            {
                FillVariances(rows.AsSpan(0, count * n), variances.Slice(first, count));
            }
        }

        ArrayPool<double>.Shared.Return(rows);
    }

    private void FillVariances(Span<double> rows, Span<double> variances)
    {
        int n = _points.Count;
        Factor.SolveLowerInPlace(rows);
        for (int k = 0; k < variances.Length; k++)
        {
            ReadOnlySpan<double> whitened = rows.Slice(k * n, n);
            variances[k] = Variance * Math.Max(1 - Vectors.Dot(whitened, whitened), 0);
        }
    }

    private Cholesky Factorize()
    {
        int n = _points.Count;
        double[] matrix = new double[n * n];
        _points.CorrelateAll(matrix);
        for (int i = 0; i < n; i++)
        {
            matrix[i * (n + 1)] += Nuggets[i];
        }

        // A matrix at the edge of definiteness may round the other way on another processor.
        const double LeastShift = 1e-14;
        for (double shift = 0; shift < 1; shift = Math.Max(10 * shift, LeastShift))
        {
            if (Cholesky.Of(matrix, shift) is { } factor)
            {
                return factor;
            }
        }

        throw new ArithmeticException("The correlations of the runs are not positive definite.");
    }
}
