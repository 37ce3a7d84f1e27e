using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>The offsets s from the centre of a trust region with normal · s ≤ bound.</summary>
internal readonly record struct Wall(double[] Normal, double Bound)
{
    public bool Allows(double[] offset) => Vectors.Dot(Normal, offset) <= Bound;
}

/// <summary>Local coordinates round a centre, called offsets, in which the trust region is the unit ball.</summary>
internal sealed class Frame
{
    // Below this radius, and below half their spacing, discrete coordinates stay where they are.
    private const double SmallestDiscreteRadius = 0.04;

    // A step to a face of the cube ends exactly on it, if it misses by this much or this share of the region's width.
    private const double Rounding = 1e-13;
    private const double RelativeRounding = 1e-9;

    private readonly double[] _centre;
    private readonly int[] _held;
    private readonly Matrix<double> _toCube;
    private readonly Matrix<double> _toLocal;
    private readonly double[][] _toCubeRows;
    private readonly double[] _toLocalRows;

    public Frame(IModelledFunction function, double[] centre, RegionShape shape, double radius, bool holdsDiscrete)
    {
        double[] spacings = [.. centre.Select((x, t) => function.Spacing(t, x))];
        bool MayStep(double spacing) =>
            !holdsDiscrete
            && spacing is > 0 and < double.PositiveInfinity
            && radius * shape.Size >= Math.Min(spacing / 2, SmallestDiscreteRadius);
        int[] all = [.. Enumerable.Range(0, centre.Length)];
        int[] discrete = Array.FindAll(all, t => MayStep(spacings[t]));

        _centre = centre;
        Axes = [.. discrete, .. all.Where(t => spacings[t] == 0)];
        DiscreteAxes = discrete.Length;
        _held = [.. all.Except(Axes)];
        _toCube =
            Axes.Length == 0
                ? Matrix<double>.Build.DenseIdentity(1)
                : radius * shape.Root(Axes, Array.ConvertAll(Axes, t => spacings[t] / radius));
        _toLocal = _toCube.Inverse();
        _toCubeRows = _toCube.ToRowArrays();
        _toLocalRows = _toLocal.ToRowMajorArray();
    }

    /// <summary>The coordinates of the cube that may change. The discrete ones come first.</summary>
    public int[] Axes { get; }

    /// <summary>How many of <see cref="Axes"/> are discrete. They depend on as many first coordinates of an offset.</summary>
    public int DiscreteAxes { get; }

    public int Dimension => Axes.Length;

    /// <summary>About the least length in the cube of an offset of length 1.</summary>
    public double Width => _toCube.Diagonal().Minimum();

    /// <summary>Whether a point has the centre's value in each coordinate that is held.</summary>
    public bool Spans(double[] point) => Array.TrueForAll(_held, t => point[t] == _centre[t]);

    public double[] ToLocal(double[] point)
    {
        Span<double> change = stackalloc double[Dimension];
        for (int k = 0; k < change.Length; k++)
        {
            change[k] = point[Axes[k]] - _centre[Axes[k]];
        }

        return Vectors.Multiply(_toLocalRows, change);
    }

    /// <summary>The point of the cube that is nearest to an offset.</summary>
    public double[] ToCube(double[] offset)
    {
        double[] point = [.. _centre];
        for (int k = 0; k < offset.Length; k++)
        {
            double x = point[Axes[k]] + Vectors.Dot(_toCubeRows[k], offset);
            double rounding = Math.Max(Rounding, RelativeRounding * _toCubeRows[k][k]);
            if (x < rounding || x > 1 - rounding)
            {
                x = x < 0.5 ? 0 : 1;
            }

            point[Axes[k]] = x;
        }

        return point;
    }

    /// <summary>The faces of the cube that offsets up to this length can reach.</summary>
    public List<Wall> Faces(double reach)
    {
        List<Wall> faces = [];
        for (int k = 0; k < Dimension; k++)
        {
            double length = Vectors.Norm(_toCubeRows[k]);
            double below = _centre[Axes[k]];
            if (1 - below < reach * length)
            {
                faces.Add(new Wall(Vectors.Scale(1 / length, _toCubeRows[k]), (1 - below) / length));
            }

            if (below < reach * length)
            {
                faces.Add(new Wall(Vectors.Scale(-1 / length, _toCubeRows[k]), below / length));
            }
        }

        return faces;
    }

    /// <summary>A Hessian over the whole cube as one over offsets, row by row.</summary>
    public double[] HessianToLocal(Matrix<double> hessian) =>
        _toCube.TransposeThisAndMultiply(Section(hessian) * _toCube).ToRowMajorArray();

    /// <summary>Writes a Hessian over offsets into one over the whole cube.</summary>
    public void HessianToCube(double[] local, Matrix<double> hessian)
    {
        var symmetric = Matrix<double>.Build.Dense(Dimension, Dimension, local);
        Matrix<double> section = _toLocal.TransposeThisAndMultiply(symmetric * _toLocal);
        for (int i = 0; i < Dimension; i++)
        {
            for (int j = 0; j < Dimension; j++)
            {
                hessian[Axes[i], Axes[j]] = section[i, j];
            }
        }
    }

    /// <summary>The rows and columns of a matrix over the whole cube that belong to <see cref="Axes"/>.</summary>
    public Matrix<double> Section(Matrix<double> matrix) =>
        Matrix<double>.Build.Dense(Dimension, Dimension, (i, j) => matrix[Axes[i], Axes[j]]);
}
