using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;
using PluginSparse.Applications.Topology.Elasticity;
using PluginSparse.Applications.Topology.Solver;

namespace PluginSparse.Applications.Topology.Cells;

/// <summary>
/// Periodic homogenization by finite elements. The mean strains are the border of the stiffness matrix, so the
/// effective tensor is what is left when all displacements are eliminated. A sheared cell is solved as the upright one
/// of a material that is sheared the other way.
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

    // The places of the materials: the solid one, and in the plane those of falling and of rising fibres.
    private const int Solid = 0;
    private const int FallingFibres = 1;
    private const int RisingFibres = 2;

    /// <summary>All that decides the results. The version changes with the method, which keeps old runs out.</summary>
    public string Identity => Invariant($"{cell.Name}, resolution {resolution}, Poisson's ratio {poisson}, version 1");

    /// <summary>The values of <see cref="MicroCell.Outputs"/>.</summary>
    public double[] Run(double[] x, CancellationToken cancellation)
    {
        Voigt voigt = cell.Voigt;
        Matrix<double> shear = Shear(x);
        var mesh = new CellMesh(cell, x, resolution);
        var dissection = new Dissection(mesh.Positions, mesh.Unknowns, mesh.UnknownCount, voigt.Strains.Length);
        var solver = new FrontalSolver(dissection, keepsFactor: false, allCores: false);
        double[,] upright = solver.Factor(Elements(mesh, Materials(shear)), cancellation);
        Matrix<double> tensor = voigt.Transform(Matrix<double>.Build.DenseOfArray(upright), shear);
        return
        [
            .. voigt.Entries.Select(entry => cell.Couples(entry) ? tensor[entry.Row, entry.Column] : 0),
            cell.Density(x),
        ];
    }

    private Matrix<double> Shear(double[] x)
    {
        int up = cell.Dimension - 1;
        var shear = Matrix<double>.Build.DenseIdentity(cell.Dimension);
        for (int axis = 0; axis < up; axis++)
        {
            shear[axis, up] = cell.Slant(x, axis);
        }

        return shear;
    }

    private double[][] Materials(Matrix<double> shear)
    {
        List<Matrix<double>> materials = [cell.Voigt.Isotropic(poisson)];
        if (cell.Dimension == 2)
        {
            materials.Add(Fibres(shear, -1));
            materials.Add(Fibres(shear, 1));
        }

        Matrix<double> unshear = shear.Inverse();
        return [.. materials.Select(material => cell.Voigt.Pack(cell.Voigt.Transform(material, unshear)))];
    }

    private ElementMatrix Elements(CellMesh mesh, double[][] materials)
    {
        // Elements come in few sizes, so their matrices are kept.
        Dictionary<(double X, double Y, double Z, int Material), double[]> matrices = [];
        double[] MatrixOf(int element, int material)
        {
            (double X, double Y, double Z, int) key = (
                mesh.Edge(element, 0),
                mesh.Edge(element, 1),
                mesh.Edge(element, 2),
                material
            );
            if (!matrices.TryGetValue(key, out double[]? matrix))
            {
                double[] edges = [key.X, key.Y, key.Z];
                matrix = Bordered(edges[..cell.Dimension], materials[material]);
                matrices[key] = matrix;
            }

            return matrix;
        }

        // Each element also stands for its opposite, and so counts twice.
        return (element, lower) =>
        {
            (double share, int slope) = mesh.Fills[element];
            double across = slope == 0 ? share : Math.Max(Math.Pow(share, Softening), LeastAcross * share);
            TensorPrimitives.Multiply(MatrixOf(element, Solid), 2 * across, lower);
            if (slope != 0)
            {
                int fibres = slope < 0 ? FallingFibres : RisingFibres;
                Vectors.AddTo(lower, 2 * (share - across), MatrixOf(element, fibres));
            }

            Mirror(lower, mesh.Mirrored[element]);
        };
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
        int d = edges.Length;
        int size = element.Unknowns;
        (int First, int Second)[] strains = cell.Voigt.Strains;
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

    // An entry changes its sign if just one of its two corners is mirrored.
    private void Mirror(Span<double> lower, int corners)
    {
        if (corners == 0)
        {
            return;
        }

        int d = cell.Dimension;
        int entry = 0;
        for (int a = 0; entry < lower.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                int differs = ((corners >> (a / d)) ^ (corners >> (b / d))) & 1;
                lower[entry++] *= 1 - (2 * differs);
            }
        }
    }
}
