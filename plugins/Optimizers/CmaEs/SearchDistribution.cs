using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.CmaEs;

/// <summary>The normal distribution N(m, σ²C) and its adaptation.</summary>
internal sealed class SearchDistribution
{
    private const double WorstCondition = 1e14;

    private readonly int _n;
    private readonly Strategy _strategy;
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
        _n = mean.Length;
        _strategy = new Strategy(_n, population);
        _mean = mean;
        _sigma = sigma;
        _sigmaPath = new double[_n];
        _covariancePath = new double[_n];
        _covariance = Vectors.Identity(_n);
        _root = Vectors.Identity(_n);
        _inverseRoot = Vectors.Identity(_n);
    }

    /// <summary>The standard deviation along the longest axis.</summary>
    public double Width => _sigma * Math.Sqrt(_eigenvalues.Most);

    public bool IsSpent(double tolerance) =>
        !(Width > tolerance && _eigenvalues.Most < WorstCondition * _eigenvalues.Least);

    public double[] Point(double[] step) => Vectors.Add(_mean, _sigma, step);

    /// <summary>Steps from N(0, C). Within each block of n their directions are orthogonal (Wang, Emmerich and Bäck, 2014).</summary>
    public double[][] Draw(Random random)
    {
        double[][] normals = [.. _strategy.Weights.Select(_ => random.NextNormal(_n))];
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
        _generation++;
        double[] shift = new double[_n];
        for (int k = 0; _strategy.Weights[k] > 0; k++)
        {
            Vectors.AddTo(shift, _strategy.Weights[k], bestFirst[k]);
        }

        Vectors.AddTo(_mean, _sigma, shift);
        _sigmaPath = Extend(_sigmaPath, _strategy.SigmaRate, Vectors.Multiply(_inverseRoot, shift));
        double length = Vectors.Norm(_sigmaPath) / _strategy.ExpectedLength;

        // While the step size grows fast, the covariance's path stands still, or the covariance would grow with it.
        double filled = Math.Sqrt(1 - Math.Pow(1 - _strategy.SigmaRate, 2 * _generation));
        bool isSteady = length / filled < _strategy.LongestSteadyPath;
        _covariancePath = Extend(_covariancePath, _strategy.PathRate, isSteady ? shift : new double[_n]);
        AdaptCovariance(bestFirst, isSteady);

        // A distribution much wider than the box only samples its faces.
        double growth = Math.Exp(_strategy.SigmaRate / _strategy.Damping * (length - 1));
        _sigma = Math.Min(_sigma * growth, 1 / Math.Sqrt(_eigenvalues.Most));
        Decompose();
    }

    private double[] Extend(double[] path, double rate, double[] shift) =>
        Vectors.Add(Vectors.Scale(1 - rate, path), Math.Sqrt(rate * (2 - rate) * _strategy.Parents), shift);

    private void AdaptCovariance(double[][] bestFirst, bool isSteady)
    {
        double lostByPath = isSteady ? 0 : _strategy.RankOneRate * _strategy.PathRate * (2 - _strategy.PathRate);
        double kept = 1 + lostByPath - _strategy.RankOneRate - (_strategy.RankMuRate * _strategy.Weights.Sum());
        _covariance = Vectors.Scale(kept, _covariance);
        Vectors.AddOuter(_covariance, _strategy.RankOneRate, _covariancePath);
        foreach ((double[] step, double weight) in bestFirst.Zip(_strategy.Weights))
        {
            // A bad step counts as if it had the usual length, which keeps the covariance positive definite.
            double scale = weight < 0 ? _n / Math.Pow(Vectors.Norm(Vectors.Multiply(_inverseRoot, step)), 2) : 1;
            Vectors.AddOuter(_covariance, _strategy.RankMuRate * weight * scale, step);
        }
    }

    private void Decompose()
    {
        var decomposition = Matrix<double>.Build.Dense(_n, _n, _covariance).Evd(Symmetricity.Symmetric);
        double[] values = [.. decomposition.EigenValues.Select(value => value.Real)];
        _eigenvalues = (values.Min(), values.Max());
        _root = new double[_n * _n];
        _inverseRoot = new double[_n * _n];
        for (int k = 0; k < _n; k++)
        {
            double[] axis = decomposition.EigenVectors.Column(k).ToArray();
            Vectors.AddOuter(_root, Math.Sqrt(values[k]), axis);
            Vectors.AddOuter(_inverseRoot, 1 / Math.Sqrt(values[k]), axis);
        }
    }
}
