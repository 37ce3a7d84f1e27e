using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>
/// Estimates the gradient and the Hessian at the origin from values at any points round it, in units of the trust radius.
/// Powell's models interpolate with the least change of the Hessian in the Frobenius norm. That is the mean of a Gaussian
/// process with the kernel (s · t)² / 2 and a free linear part. Here the kernel also has a cubic term, and noise that stands
/// for the quartic one. Far points thus count for less and less, any number of points can be used, and the variance of
/// the process says where the model needs another.
/// </summary>
internal sealed class Stencil
{
    // The weights of the higher terms against a change of the Hessian. Smaller ones trust far points more.
    private const double Cubic = 1e-4;
    private const double Quartic = 1e-9;

    // Noise that keeps points which are almost the same, or rounded values, from dictating the Hessian.
    private const double Noise = 1e-9;

    // The variance of a slope that no point shows.
    private const double Unknown = 1e7;

    private readonly IReadOnlyList<double[]> _points;
    private readonly Cholesky _kernel;
    private readonly Cholesky _slopes;

    // For each coordinate, its values at the points, whitened by the kernel's factor.
    private readonly double[][] _linear;

    public Stencil(IReadOnlyList<double[]> points, int dimension)
    {
        int m = points.Count;
        double[] kernel = new double[m * m];
        for (int i = 0; i < m; i++)
        {
            for (int j = 0; j < i; j++)
            {
                kernel[(i * m) + j] = Covariance(Vectors.Dot(points[i], points[j]));
            }

            kernel[i * (m + 1)] = Variance(Vectors.Dot(points[i], points[i]));
        }

        (_points, _kernel) = (points, Factor(kernel, m));
        _linear =
        [
            .. Enumerable.Range(0, dimension).Select(t => _kernel.SolveLower([.. points.Select(point => point[t])])),
        ];
        double[] information = Vectors.Identity(dimension, 1 / Unknown);
        for (int k = 0; k < information.Length; k++)
        {
            information[k] +=
                k % dimension <= k / dimension ? Vectors.Dot(_linear[k / dimension], _linear[k % dimension]) : 0;
        }

        _slopes = Factor(information, dimension);
    }

    /// <summary>The quadratic that fits differences from the value at the origin, and is nearest to a multiple of an earlier Hessian.</summary>
    public (double[] Gradient, double[] Hessian) Fit(double[] differences, double[] earlier)
    {
        (double[] gradient, double[] rest) = SplitOffSlopes(differences);
        (double[] priorGradient, double[] priorRest) = SplitOffSlopes([
            .. _points.Select(point => Vectors.Dot(point, Vectors.Multiply(earlier, point)) / 2),
        ]);

        // An earlier Hessian from a steeper region is scaled down as far as the data says.
        double size = Vectors.Norm(priorRest),
            share = size > 0 && _points.Count > gradient.Length + 1
                ? Math.Clamp(Vectors.Dot(rest, Vectors.Scale(1 / size, priorRest)) / size, 0, 1)
                : 1;
        double[] hessian = Vectors.Scale(share, earlier);
        foreach (
            (double weight, double[] point) in _kernel.SolveUpper(Vectors.Add(rest, -share, priorRest)).Zip(_points)
        )
        {
            Vectors.AddOuter(hessian, weight, point);
        }

        return (Vectors.Add(gradient, -share, priorGradient), hessian);
    }

    /// <summary>The variance of the prediction at a point. With points one radius away along each axis it is about 1 there.</summary>
    public double Doubt(double[] point)
    {
        double[] shared = _kernel.SolveLower([.. _points.Select(other => Covariance(Vectors.Dot(point, other)))]);
        double[] slopes = _slopes.SolveLower([.. point.Select((x, t) => x - Vectors.Dot(_linear[t], shared))]);
        return Variance(Vectors.Dot(point, point)) - Vectors.Dot(shared, shared) + Vectors.Dot(slopes, slopes);
    }

    /// <summary>The unit direction in which the slope is least certain, by a few steps of the power method.</summary>
    public double[] LeastKnown(double[] guess) =>
        Enumerable
            .Range(0, 6)
            .Aggregate(guess, (direction, _) =>
                _slopes.Solve(direction) is var next ? Vectors.Scale(1 / Vectors.Norm(next), next) : direction
            );

    private static double Covariance(double product) => product * product * (0.5 + (Cubic * product));

    private static double Variance(double square) => Covariance(square) + (Quartic * Math.Pow(square, 4)) + Noise;

    // Rounding can cost a matrix its definiteness, which a slightly larger diagonal gives back.
    private static Cholesky Factor(double[] matrix, int size)
    {
        for (double raise = 1e-13; ; raise *= 100)
        {
            for (int k = 0; k < size; k++)
            {
                matrix[k * (size + 1)] *= 1 + raise;
            }

            if (Cholesky.Of(matrix) is { } factor)
            {
                return factor;
            }
        }
    }

    private (double[] Slopes, double[] Remainder) SplitOffSlopes(double[] values)
    {
        double[] rest = _kernel.SolveLower(values),
            slopes = _slopes.Solve(Array.ConvertAll(_linear, column => Vectors.Dot(column, rest)));
        for (int t = 0; t < slopes.Length; t++)
        {
            Vectors.AddTo(rest, -slopes[t], _linear[t]);
        }

        return (slopes, rest);
    }
}
