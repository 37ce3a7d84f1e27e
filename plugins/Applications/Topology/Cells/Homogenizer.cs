using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;
using PluginSparse.Applications.Topology.Elasticity;
using PluginSparse.Applications.Topology.Solver;

namespace PluginSparse.Applications.Topology.Cells;

/// <summary>
/// Periodic homogenization by finite elements. The mean strains are the border of the stiffness matrix, so the effective
/// tensor is what is left when all displacements are eliminated. A sheared cell is solved as the upright one of a
/// material that is sheared the other way.
/// </summary>
/// <param name="cell">The model.</param>
/// <param name="resolution">No element is longer than the cell's edge over this.</param>
/// <param name="poisson">Poisson's ratio of the material, whose Young's modulus is 1.</param>
internal sealed class Homogenizer(MicroCell cell, int resolution, double poisson)
{
    // An element that a diagonal cuts is a laminate with void: it has its share of the stiffness along the bar, and
    // next to none across it (Kabel, Merkert and Schneider, 2015). This power of the share keeps it from a jump at 1.
    private const double Softening = 4;

    // This much of the share is always stiff across, so that no node is loose.
    private const double LeastAcross = 1e-3;

    /// <summary>All that decides the results. The version changes with the method, which keeps old runs out.</summary>
    public string Identity => Invariant($"{cell.Name}, resolution {resolution}, Poisson's ratio {poisson}, version 1");

    /// <summary>The values of <see cref="MicroCell.Outputs"/>.</summary>
    public double[] Run(double[] x, CancellationToken cancellation)
    {
        (Voigt voigt, int d) = (cell.Voigt, cell.Dimension);
        var shear = Matrix<double>.Build.Dense(d, d, (i, j) => i == j ? 1
            : j == d - 1 ? cell.Slant(x, i)
            : 0);
        var mesh = new CellMesh(cell, x, resolution);
        Matrix<double> solid = voigt.Isotropic(poisson),
            unshear = shear.Inverse();

        // The material, and in the plane that of falling and of rising fibres.
        double[][] materials =
        [
            .. (d == 2 ? [solid, Fibres(shear, -1), Fibres(shear, 1)] : new[] { solid }).Select(own =>
                voigt.Pack(voigt.Transform(own, unshear))
            ),
        ];
        Dictionary<(double, double, double, int), double[]> matrices = [];
        double[] MatrixOf(int element, int material)
        {
            (double X, double Y, double Z, int) key = (
                mesh.Edge(element, 0),
                mesh.Edge(element, 1),
                mesh.Edge(element, 2),
                material
            );
            return matrices.TryGetValue(key, out double[]? matrix)
                ? matrix
                : matrices[key] = Bordered(d == 2 ? [key.X, key.Y] : [key.X, key.Y, key.Z], materials[material]);
        }

        // Each element also stands for its opposite.
        void Element(int element, Span<double> lower)
        {
            (double share, int slope) = mesh.Fills[element];
            double across = slope == 0 ? share : Math.Max(Math.Pow(share, Softening), LeastAcross * share);
            TensorPrimitives.Multiply(MatrixOf(element, 0), 2 * across, lower);
            if (slope != 0)
            {
                Vectors.AddTo(lower, 2 * (share - across), MatrixOf(element, slope < 0 ? 1 : 2));
            }

            Mirror(lower, mesh.Mirrored[element]);
        }

        var solver = new FrontalSolver(
            new Dissection(mesh.Positions, mesh.Unknowns, mesh.UnknownCount, voigt.Strains.Length),
            keepsFactor: false,
            allCores: false
        );
        Matrix<double> tensor = voigt.Transform(
            Matrix<double>.Build.DenseOfArray(solver.Factor(Element, cancellation)),
            shear
        );
        return
        [
            .. voigt.Entries.Select(entry => cell.Couples(entry) ? tensor[entry.Row, entry.Column] : 0),
            cell.Density(x),
        ];
    }

    // Material that is stiff only along a diagonal of the sheared cell.
    private Matrix<double> Fibres(Matrix<double> shear, int slope)
    {
        Vector<double> along = (shear.Column(0) + (slope * shear.Column(1))).Normalize(2);
        var stress = Vector<double>.Build.DenseOfEnumerable(
            cell.Voigt.Strains.Select(strain => along[strain.First] * along[strain.Second])
        );
        return stress.OuterProduct(stress);
    }

    // The stiffness matrix over the displacements of the corners and the mean strains.
    private double[] Bordered(double[] edges, double[] material)
    {
        var element = new BoxElement(edges);
        (int d, int size, (int First, int Second)[] strains) = (edges.Length, element.Unknowns, cell.Voigt.Strains);
        double[] lower = new double[FrontalSolver.Packed(size + strains.Length, 0)];
        double volume = edges.Aggregate((a, b) => a * b);
        element.Stiffness(material, lower);
        void Couple(int meanStrain, int strain, double entry)
        {
            (int p, int q) = strains[strain];
            for (int corner = 0; corner < 1 << d; corner++)
            {
                double MeanSlope(int axis) => ((2 * ((corner >> axis) & 1)) - 1) / (edges[axis] * (1 << (d - 1)));
                lower[FrontalSolver.Packed(size + meanStrain, (corner * d) + p)] += volume * entry * MeanSlope(q);
                lower[FrontalSolver.Packed(size + meanStrain, (corner * d) + q)] +=
                    p == q ? 0 : volume * entry * MeanSlope(p);
            }
        }

        foreach ((int k, (int row, int column)) in cell.Voigt.Entries.Index())
        {
            lower[FrontalSolver.Packed(size + column, size + row)] = volume * material[k];
            Couple(row, column, material[k]);
            Couple(column, row, row == column ? 0 : material[k]);
        }

        return lower;
    }

    private void Mirror(Span<double> lower, int corners)
    {
        for (int a = 0, k = 0, d = cell.Dimension; corners != 0 && k < lower.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                lower[k++] *= 1 - (2 * (((corners >> (a / d)) ^ (corners >> (b / d))) & 1));
            }
        }
    }
}
