namespace PluginSparse.Algebra;

/// <summary>The factor L of a symmetric positive definite matrix L Lᵀ. Failure is an answer, as optimizers probe with it.</summary>
public sealed class Cholesky
{
    private readonly double[] _lower;
    private readonly int _size;

    private Cholesky(double[] lower, int size) => (_lower, _size) = (lower, size);

    /// <summary>The factor of a matrix, stored row by row, plus shift · I; null if that is not positive definite.</summary>
    public static Cholesky? Of(ReadOnlySpan<double> matrix, double shift = 0)
    {
        int n = (int)Math.Round(Math.Sqrt(matrix.Length));
        double[] lower = new double[n * n];
        for (int row = 0; row < n; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double rest =
                    matrix[(row * n) + column]
                    - Vectors.Dot(lower.AsSpan(row * n, column), lower.AsSpan(column * n, column));
                if (column == row && !(rest + shift is > 0 and < double.PositiveInfinity))
                {
                    return null;
                }

                lower[(row * n) + column] = column == row ? Math.Sqrt(rest + shift) : rest / lower[column * (n + 1)];
            }
        }

        return new Cholesky(lower, n);
    }

    /// <summary>The logarithm of the matrix' determinant.</summary>
    public double LogDeterminant() => 2 * Enumerable.Range(0, _size).Sum(k => Math.Log(_lower[k * (_size + 1)]));

    /// <summary>The solution of L x = b.</summary>
    public double[] SolveLower(ReadOnlySpan<double> right)
    {
        double[] x = right.ToArray();
        for (int row = 0; row < _size; row++)
        {
            x[row] =
                (x[row] - Vectors.Dot(_lower.AsSpan(row * _size, row), x.AsSpan(0, row))) / _lower[row * (_size + 1)];
        }

        return x;
    }

    /// <summary>The solution of Lᵀ x = b.</summary>
    public double[] SolveUpper(ReadOnlySpan<double> right)
    {
        double[] x = right.ToArray();
        for (int row = _size - 1; row >= 0; row--)
        {
            x[row] /= _lower[row * (_size + 1)];
            Vectors.AddTo(x.AsSpan(0, row), -x[row], _lower.AsSpan(row * _size, row));
        }

        return x;
    }

    /// <summary>The solution of L Lᵀ x = b.</summary>
    public double[] Solve(ReadOnlySpan<double> right) => SolveUpper(SolveLower(right));
}
