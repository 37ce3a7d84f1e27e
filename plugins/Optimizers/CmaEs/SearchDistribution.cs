using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.CmaEs;

/// <summary>The normal distribution N(m, σ²C) and its adaptation. All constants are those of table 1 in Hansen's tutorial.</summary>
internal sealed class SearchDistribution
{
    private const double WorstCondition = 1e14;

    private readonly int _n;
    private readonly double[] _weights;
    private readonly double _effective;
    private readonly double _rankOneRate;
    private readonly double _rankMuRate;
    private readonly double[] _mean;
    private double _sigma;
    private double[] _covariance;
    private double[] _root;
    private double[] _inverseRoot;
    private double[] _sigmaPath;
    private double[] _covariancePath;
    private (double Least, double Most) _eigenvalues = (1, 1);
    private int _generation;

    public SearchDistribution(double[] mean, double sigma, int population)
    {
        (_n, _mean, _sigma, _sigmaPath, _covariancePath) = (
            mean.Length,
            mean,
            sigma,
            new double[mean.Length],
            new double[mean.Length]
        );
        _covariance = _root = _inverseRoot = Vectors.Identity(_n);
        double[] raw = [.. Enumerable.Range(1, population).Select(k => Math.Log((population + 1) / 2.0 / k))];
        double[] positive = [.. raw.Where(w => w > 0)],
            negative = [.. raw.Where(w => w < 0)];
        static double Effective(double[] weights) => Math.Pow(weights.Sum(), 2) / weights.Sum(w => w * w);
        _effective = Effective(positive);
        _rankOneRate = 2 / (Math.Pow(_n + 1.3, 2) + _effective);
        _rankMuRate = Math.Min(
            1 - _rankOneRate,
            2 * (0.25 + _effective + (1 / _effective) - 2) / (Math.Pow(_n + 2, 2) + _effective)
        );
        double negativeSum = Math.Min(
            Math.Min(1 + (_rankOneRate / _rankMuRate), 1 + (2 * Effective(negative) / (_effective + 2))),
            (1 - _rankOneRate - _rankMuRate) / (_n * _rankMuRate)
        );
        (double plus, double minus) = (positive.Sum(), -negative.Sum());
        _weights = Array.ConvertAll(raw, w => w > 0 ? w / plus : w * negativeSum / minus);
    }

    /// <summary>The standard deviation along the longest axis.</summary>
    public double Width => _sigma * Math.Sqrt(_eigenvalues.Most);

    public bool IsSpent(double tolerance) =>
        !(Width > tolerance && _eigenvalues.Most < WorstCondition * _eigenvalues.Least);

    public double[] Point(double[] step) => Vectors.Add(_mean, _sigma, step);

    /// <summary>Steps from N(0, C). Within each block of n their directions are orthogonal (Wang, Emmerich and Bäck, 2014).</summary>
    public double[][] Draw(Random random)
    {
        double[][] normals = [.. _weights.Select(_ => random.NextNormal(_n))];
        for (int k = 0; k < normals.Length; k++)
        {
            double length = Vectors.Norm(normals[k]);
            foreach (double[] earlier in normals[(k - (k % _n))..k])
            {
                Vectors.AddTo(normals[k], -Vectors.Dot(normals[k], earlier) / Vectors.Dot(earlier, earlier), earlier);
            }

            normals[k] = Vectors.Scale(length / Vectors.Norm(normals[k]), normals[k]);
        }

        return Array.ConvertAll(normals, normal => Vectors.Multiply(_root, normal));
    }

    public void Update(double[][] bestFirst)
    {
        double n = _n,
            sigmaRate = (_effective + 2) / (n + _effective + 5),
            pathRate = (4 + (_effective / n)) / (n + 4 + (2 * _effective / n));
        double damping = 1 + (2 * Math.Max(0, Math.Sqrt((_effective - 1) / (n + 1)) - 1)) + sigmaRate;
        double expectedLength = Math.Sqrt(n) * (1 - (1 / (4 * n)) + (1 / (21 * n * n)));
        double[] shift = new double[_n];
        for (int k = 0; _weights[k] > 0; k++)
        {
            Vectors.AddTo(shift, _weights[k], bestFirst[k]);
        }

        Vectors.AddTo(_mean, _sigma, shift);
        _sigmaPath = Vectors.Add(
            Vectors.Scale(1 - sigmaRate, _sigmaPath),
            Math.Sqrt(sigmaRate * (2 - sigmaRate) * _effective),
            Vectors.Multiply(_inverseRoot, shift)
        );
        double length = Vectors.Norm(_sigmaPath) / expectedLength;
        bool steady = length / Math.Sqrt(1 - Math.Pow(1 - sigmaRate, 2 * ++_generation)) < 1.4 + (2 / (n + 1));
        _covariancePath = Vectors.Add(
            Vectors.Scale(1 - pathRate, _covariancePath),
            steady ? Math.Sqrt(pathRate * (2 - pathRate) * _effective) : 0,
            shift
        );

        _covariance = Vectors.Scale(
            1 + (steady ? 0 : _rankOneRate * pathRate * (2 - pathRate)) - _rankOneRate - (_rankMuRate * _weights.Sum()),
            _covariance
        );
        Vectors.AddOuter(_covariance, _rankOneRate, _covariancePath);
        foreach ((double[] step, double weight) in bestFirst.Zip(_weights))
        {
            Vectors.AddOuter(
                _covariance,
                _rankMuRate
                    * weight
                    * (weight < 0 ? n / Math.Pow(Vectors.Norm(Vectors.Multiply(_inverseRoot, step)), 2) : 1),
                step
            );
        }

        // A distribution much wider than the box only samples its faces.
        _sigma = Math.Min(_sigma * Math.Exp(sigmaRate / damping * (length - 1)), 1 / Math.Sqrt(_eigenvalues.Most));
        Decompose();
    }

    private void Decompose()
    {
        var decomposition = Matrix<double>.Build.Dense(_n, _n, _covariance).Evd(Symmetricity.Symmetric);
        double[] values = [.. decomposition.EigenValues.Select(value => value.Real)];
        (_eigenvalues, _root, _inverseRoot) = ((values.Min(), values.Max()), new double[_n * _n], new double[_n * _n]);
        for (int k = 0; k < _n; k++)
        {
            double[] axis = decomposition.EigenVectors.Column(k).ToArray();
            Vectors.AddOuter(_root, Math.Sqrt(values[k]), axis);
            Vectors.AddOuter(_inverseRoot, 1 / Math.Sqrt(values[k]), axis);
        }
    }
}
