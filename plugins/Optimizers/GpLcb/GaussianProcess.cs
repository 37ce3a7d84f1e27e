using PluginSparse.Algebra;

namespace PluginSparse.Optimizers.GpLcb;

/// <summary>A Gaussian process with the Matérn 5/2 kernel (Rasmussen and Williams, 2006), whose variance is fitted to the data.</summary>
internal sealed class GaussianProcess
{
    private readonly double[][] _points;
    private readonly double _length;
    private readonly Cholesky _factor;
    private readonly double[] _whitened;

    /// <summary>Conditions on values with mean 0.</summary>
    public GaussianProcess(double[][] points, double[] values, double length)
    {
        (_points, _length) = (points, length);
        double[] covariance = [.. points.SelectMany(Covariances)];

        // Points that lie close together need a little noise to keep the matrix positive definite.
        _factor = Enumerable
            .Range(0, 8)
            .Select(k => Cholesky.Of(covariance, 1e-13 * Math.Pow(100, k)))
            .First(factor => factor is not null)!;
        _whitened = _factor.SolveLower(values);
        Deviation = Vectors.Norm(_whitened) / Math.Sqrt(values.Length);
    }

    public double Deviation { get; }

    /// <summary>The logarithm of the marginal likelihood, but for a constant.</summary>
    public double Likelihood =>
        (-_points.Length * Math.Log(Math.Max(Deviation, 1e-300))) - (_factor.LogDeterminant() / 2);

    public (double Mean, double Deviation) Predict(double[] point)
    {
        double[] weights = _factor.SolveLower(Covariances(point));
        return (Vectors.Dot(weights, _whitened), Deviation * Math.Sqrt(Math.Max(1 - Vectors.Dot(weights, weights), 0)));
    }

    private double[] Covariances(double[] point) => Array.ConvertAll(_points, other =>
        {
            double r = Math.Sqrt(5) * Vectors.Distance(point, other) / _length;
            return (1 + r + (r * r / 3)) * Math.Exp(-r);
        });
}
