using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>
/// Estimates a polynomial round the origin from values at any offsets. Powell's models interpolate with the least
/// change of the Hessian in the Frobenius norm. That is the mean of a Gaussian process with the kernel (s · t)² / 2 and
/// a free linear part. Here the kernel also has a round bowl, a cubic term, and noise that stands for all higher terms.
/// Far points thus count for less and less, any number of points can be used, and the variance of the process says
/// where the model needs another.
/// </summary>
internal sealed class Stencil
{
    // The variance of the factor by which the last model's Hessian, scaled to entries of size 1, enters this one.
    private const double Memory = 3;

    // The variance of a slope that no point shows.
    private const double Unknown = 1e7;

    private const int PowerIterations = 6;

    private readonly IReadOnlyList<double[]> _points;
    private readonly StencilPrior _prior;
    private readonly double[] _squares;
    private readonly Cholesky _kernel;
    private readonly Cholesky _slopes;
    private readonly double _logSpread;

    // For each coordinate, its values at the points, whitened by the kernel's factor.
    private readonly double[][] _linear;

    public Stencil(IReadOnlyList<double[]> points, int dimension, StencilPrior prior)
    {
        int m = points.Count;
        _prior = prior;
        _points = points;
        _squares = [.. points.Select(point => Vectors.Dot(point, point))];
        double[] kernel = new double[m * m];
        for (int i = 0; i < m; i++)
        {
            for (int j = 0; j < i; j++)
            {
                kernel[(i * m) + j] = Covariance(Vectors.Dot(points[i], points[j]), _squares[i] * _squares[j]);
            }

            kernel[(i * m) + i] = Variance(_squares[i]);
        }

        _kernel = Factor(kernel, m);
        _linear = new double[dimension][];
        double[] information = Vectors.Identity(dimension, 1 / Unknown);
        for (int t = 0; t < dimension; t++)
        {
            _linear[t] = _kernel.SolveLower([.. points.Select(point => point[t])]);
            for (int u = 0; u <= t; u++)
            {
                information[(t * dimension) + u] += Vectors.Dot(_linear[t], _linear[u]);
            }
        }

        _slopes = Factor(information, dimension);
        _logSpread = (_kernel.LogDeterminant() + _slopes.LogDeterminant()) / 2;
    }

    /// <summary>How many points there are beyond those that fix the slopes.</summary>
    public int Freedom => _points.Count - _linear.Length;

    /// <summary>The polynomial that fits differences from the value at the origin, with the help of an earlier Hessian.</summary>
    public Cubic Fit(double[] differences, double[] earlier)
    {
        int d = _linear.Length;
        double size = Vectors.Norm(earlier) / Math.Sqrt(d);
        double[] pattern = size > 0 ? Array.ConvertAll(earlier, entry => entry / size) : earlier;
        double[] patternValues = [.. _points.Select(point => Vectors.Dot(point, Vectors.Multiply(pattern, point)) / 2)];
        (double[] gradient, double[] rest) = SplitOffSlopes(differences);
        (double[] patternGradient, double[] patternRest) = SplitOffSlopes(patternValues);

        // The earlier Hessian may come from a steeper region, so the data decides how much of it to keep.
        double kept = Vectors.Dot(rest, patternRest) / (Vectors.Dot(patternRest, patternRest) + (1 / Memory));
        double[] weights = _kernel.SolveUpper(Vectors.Add(rest, -kept, patternRest));
        double[] hessian = Vectors.Add(
            Vectors.Identity(d, _prior.Bowl * Vectors.Dot(weights, _squares) / 2),
            kept,
            pattern
        );
        for (int i = 0; i < weights.Length; i++)
        {
            Vectors.AddOuter(hessian, weights[i], _points[i]);
        }

        return new Cubic(
            Vectors.Add(gradient, -kept, patternGradient),
            hessian,
            _points,
            Vectors.Scale(_prior.Third, weights)
        );
    }

    /// <summary>The same points under another prior.</summary>
    public Stencil With(StencilPrior prior) => new(_points, _linear.Length, prior);

    /// <summary>How likely the prior and the differences are, up to a constant, with the process at its best scale.</summary>
    public double LogLikelihood(double[] differences) =>
        -(Freedom * Math.Log(Vectors.Norm(SplitOffSlopes(differences).Remainder)))
        - _logSpread
        - _prior.Handicap
        - (_prior.HandicapPerPoint * Freedom);

    /// <summary>The variance of the prediction at an offset, as a multiple of what it is if only the slopes are known.</summary>
    public double Doubt(double[] offset, double typicalLength)
    {
        double square = Vectors.Dot(offset, offset);
        double[] covariances = new double[_points.Count];
        for (int i = 0; i < covariances.Length; i++)
        {
            covariances[i] = Covariance(Vectors.Dot(offset, _points[i]), square * _squares[i]);
        }

        double[] shared = _kernel.SolveLower(covariances);
        double[] slopes = _slopes.SolveLower([.. offset.Select((x, t) => x - Vectors.Dot(_linear[t], shared))]);
        double variance = Variance(square) - Vectors.Dot(shared, shared) + Vectors.Dot(slopes, slopes);
        return variance / (Math.Pow(typicalLength, 4) / 2);
    }

    /// <summary>The unit direction in which the slope is least certain, by a few steps of the power method.</summary>
    public double[] LeastKnown(double[] guess)
    {
        for (int step = 0; step < PowerIterations; step++)
        {
            guess = _slopes.Solve(guess);
            guess = Vectors.Scale(1 / Vectors.Norm(guess), guess);
        }

        return guess;
    }

    private double Covariance(double product, double squares) =>
        (product * product * (0.5 + (_prior.Third * product))) + (_prior.Bowl * squares / 4) + _prior.Level;

    private double Variance(double square) =>
        Covariance(square, square * square) + (_prior.Higher * Math.Pow(square, _prior.HigherOrder / 2)) + _prior.Noise;

    // Rounding can cost a matrix its definiteness, which a slightly larger diagonal gives back.
    private static Cholesky Factor(double[] matrix, int size)
    {
        for (double raise = 1e-13; ; raise *= 100)
        {
            for (int k = 0; k < size; k++)
            {
                matrix[(k * size) + k] *= 1 + raise;
            }

            if (Cholesky.Of(matrix) is { } factor)
            {
                return factor;
            }
        }
    }

    private (double[] Slopes, double[] Remainder) SplitOffSlopes(double[] values)
    {
        double[] rest = _kernel.SolveLower(values);
        double[] slopes = _slopes.Solve(Array.ConvertAll(_linear, column => Vectors.Dot(column, rest)));
        for (int t = 0; t < slopes.Length; t++)
        {
            Vectors.AddTo(rest, -slopes[t], _linear[t]);
        }

        return (slopes, rest);
    }
}
