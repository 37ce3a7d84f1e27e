using PluginSparse.Algebra;

namespace PluginSparse.Hierarchizers.Sweeps;

/// <summary>
/// One cycle of GMRES (Saad and Schultz, 1986): Arnoldi's process, with Givens rotations that keep the least-squares
/// problem triangular.
/// </summary>
internal sealed class Gmres
{
    private readonly List<double[]> _vectors;
    private readonly List<double[]> _columns = [];
    private readonly List<(double Cos, double Sin)> _rotations = [];
    private readonly List<double> _right;

    /// <summary>Starts from a residual that is not zero.</summary>
    public Gmres(double[] residual)
    {
        double length = Vectors.Norm(residual);
        _right = [length];
        _vectors = [Vectors.Scale(1 / length, residual)];
    }

    public int Steps => _columns.Count;

    /// <summary>The length of the residual that <see cref="Correction"/> would leave.</summary>
    public double Miss => Math.Abs(_right[^1]);

    /// <summary>Widens the Krylov space by one product with the matrix.</summary>
    public void Step(Func<double[], double[]> multiply)
    {
        double[] next = multiply(_vectors[^1]);
        double[] column = new double[_vectors.Count];
        for (int k = 0; k < column.Length; k++)
        {
            column[k] = Vectors.Dot(_vectors[k], next);
            Vectors.AddTo(next, -column[k], _vectors[k]);
        }

        double length = Vectors.Norm(next);
        Triangulate(column, length);
        _columns.Add(column);
        _vectors.Add(Vectors.Scale(1 / length, next));
    }

    /// <summary>The vector of the Krylov space whose product comes nearest to the first residual.</summary>
    public double[] Correction()
    {
        double[] weights = [.. _right];
        double[] correction = new double[_vectors[0].Length];
        for (int k = Steps - 1; k >= 0; k--)
        {
            weights[k] /= _columns[k][k];
            Vectors.AddTo(weights.AsSpan(0, k), -weights[k], _columns[k].AsSpan(0, k));
            Vectors.AddTo(correction, weights[k], _vectors[k]);
        }

        return correction;
    }

    // Applies the earlier rotations to a new column, and then one that removes its entry below the diagonal.
    private void Triangulate(double[] column, double belowDiagonal)
    {
        for (int k = 0; k < _rotations.Count; k++)
        {
            (double cos, double sin) = _rotations[k];
            double upper = column[k];
            double lower = column[k + 1];
            column[k] = (cos * upper) + (sin * lower);
            column[k + 1] = (cos * lower) - (sin * upper);
        }

        double diagonal = double.Hypot(column[^1], belowDiagonal);
        _rotations.Add((column[^1] / diagonal, belowDiagonal / diagonal));
        column[^1] = diagonal;
        _right.Add(-_rotations[^1].Sin * _right[^1]);
        _right[^2] *= _rotations[^1].Cos;
    }
}
