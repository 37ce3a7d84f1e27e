using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;

namespace PluginSparse.Tests.Core;

public sealed class CholeskyTests
{
    // The sizes lie on both sides of the edges of tiles and panels.
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(24)]
    [InlineData(25)]
    [InlineData(131)]
    public void It_agrees_with_an_independent_factorization(int size)
    {
        Matrix<double> root = Matrix<double>.Build.Random(size, size, seed: size);
        Matrix<double> matrix = (root * root.Transpose() / size) + Matrix<double>.Build.DenseIdentity(size);
        Matrix<double> inverse = matrix.Inverse();
        static bool AreClose(double a, double b) => Math.Abs(a - b) < 1e-11;

        Cholesky factor = Cholesky.Of(matrix.ToRowMajorArray())!;

        Assert.Equal(matrix.Cholesky().DeterminantLn, factor.LogDeterminant(), 1e-10);
        Assert.Equal((inverse * root.Row(0)).ToArray(), factor.Solve(root.Row(0).ToArray()), AreClose);
        Assert.Equal(inverse.Diagonal().ToArray(), factor.InverseDiagonal(), AreClose);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(double.NaN)]
    public void A_matrix_that_is_not_positive_definite_has_no_factor(double offDiagonal) =>
        Assert.Null(Cholesky.Of([1, offDiagonal, offDiagonal, 1]));
}
