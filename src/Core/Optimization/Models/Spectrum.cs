using MathNet.Numerics.LinearAlgebra;

namespace PluginSparse.Optimization.Models;

/// <summary>The eigenvalues of a symmetric matrix, and a unit eigenvector for each.</summary>
internal sealed record Spectrum(double[] Values, double[][] Vectors)
{
    /// <summary>That of a matrix which is stored row by row; null if it is not finite.</summary>
    public static Spectrum? Of(double[] matrix)
    {
        double size = Algebra.Vectors.MaxNorm(matrix);
        if (!double.IsFinite(size))
        {
            return null;
        }

        int n = (int)Math.Round(Math.Sqrt(matrix.Length));
        double unit = size > 0 ? size : 1;
        var scaled = Matrix<double>.Build.Dense(n, n, (i, j) =>
            ((matrix[(i * n) + j] / unit) + (matrix[(j * n) + i] / unit)) / 2
        );
        var decomposition = scaled.Evd(Symmetricity.Symmetric);
        return new Spectrum(
            [.. decomposition.EigenValues.Select(value => value.Real * unit)],
            decomposition.EigenVectors.ToColumnArrays()
        );
    }
}
