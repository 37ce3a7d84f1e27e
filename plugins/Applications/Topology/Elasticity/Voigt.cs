using MathNet.Numerics.LinearAlgebra;

namespace PluginSparse.Applications.Topology.Elasticity;

/// <summary>
/// Elasticity tensors as symmetric matrices over the strains xx, yy, xy or xx, yy, zz, yz, xz, xy, with shear strains
/// doubled.
/// </summary>
internal sealed class Voigt
{
    private static readonly Voigt s_plane = new(2, [(0, 0), (1, 1), (0, 1)]);
    private static readonly Voigt s_space = new(3, [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)]);

    private Voigt(int dimension, (int, int)[] strains)
    {
        Dimension = dimension;
        Strains = strains;
        int size = strains.Length;
        Entries =
        [
            .. from row in Enumerable.Range(0, size)
            from column in Enumerable.Range(row, size - row)
            select (row, column),
        ];
    }

    public int Dimension { get; }

    /// <summary>The two axes of each strain.</summary>
    public (int First, int Second)[] Strains { get; }

    /// <summary>The upper triangle, row by row: the order in which a tensor is stored.</summary>
    public (int Row, int Column)[] Entries { get; }

    public static Voigt Of(int dimension) => dimension == 2 ? s_plane : s_space;

    /// <summary>The tensor of an isotropic material with Young's modulus 1; in the plane, for plane stress.</summary>
    public Matrix<double> Isotropic(double poisson)
    {
        (double lame, double shear) = Lame(poisson);
        var tensor = Matrix<double>.Build.DenseDiagonal(Strains.Length, shear);
        for (int i = 0; i < Dimension; i++)
        {
            for (int j = 0; j < Dimension; j++)
            {
                tensor[i, j] = i == j ? lame + (2 * shear) : lame;
            }
        }

        return tensor;
    }

    /// <summary>Lamé's two constants of that material.</summary>
    public (double First, double Shear) Lame(double poisson)
    {
        double shear = 0.5 / (1 + poisson);
        return (2 * shear * poisson / (1 - ((Dimension - 1) * poisson)), shear);
    }

    /// <summary>The tensor for the strains ε of a material that has the given tensor for the strains Aᵀ ε A.</summary>
    public Matrix<double> Transform(Matrix<double> tensor, Matrix<double> a)
    {
        var map = Matrix<double>.Build.Dense(Strains.Length, Strains.Length, (i, j) =>
        {
            (int p, int q) = Strains[i];
            (int r, int s) = Strains[j];
            return ((a[r, p] * a[s, q]) + (a[s, p] * a[r, q])) * (p == q ? 0.5 : 1);
        });
        return map.TransposeThisAndMultiply(tensor * map);
    }

    public double[] Pack(Matrix<double> tensor) => Array.ConvertAll(Entries, entry => tensor[entry.Row, entry.Column]);
}
