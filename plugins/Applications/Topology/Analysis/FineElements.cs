using System.Runtime.CompilerServices;
using PluginSparse.Applications.Topology.Elasticity;
using PluginSparse.Applications.Topology.Solver;

namespace PluginSparse.Applications.Topology.Analysis;

/// <summary>
/// Isoparametric elements of an isotropic material with Young's modulus 1. A triangle is a collapsed quadrilateral.
/// </summary>
internal sealed class FineElements
{
    private static readonly double s_gaussOffset = 0.5 / Math.Sqrt(3);

    private readonly FineMesh _mesh;
    private readonly int _dimension;
    private readonly double _lame;
    private readonly double _shear;

    // The matrix that all whole boxes share.
    private readonly double[] _whole;

    public FineElements(FineMesh mesh, double poisson)
    {
        _mesh = mesh;
        _dimension = mesh.Dimension;
        (_lame, _shear) = Voigt.Of(_dimension).Lame(poisson);
        Unknowns = _dimension * mesh.Corners;
        Length = FrontalSolver.Packed(Unknowns, 0);
        _whole = new double[Length];
        int first = Enumerable.Range(0, mesh.Count).FirstOrDefault(mesh.IsWhole, -1);
        if (first >= 0)
        {
            Integrate(first, _whole);
        }
    }

    public int Unknowns { get; }

    /// <summary>The length of the lower triangle of a matrix.</summary>
    public int Length { get; }

    /// <summary>The lower triangle of an element's stiffness matrix.</summary>
    public void Stiffness(int element, Span<double> lower)
    {
        if (_mesh.IsWhole(element))
        {
            _whole.CopyTo(lower);
        }
        else
        {
            Integrate(element, lower[..Length]);
        }
    }

    /// <summary>The area or volume of an element.</summary>
    public double Measure(int element) => Gradients(element, [0.5, 0.5, 0.5], stackalloc double[Unknowns]);

    /// <summary>The stress at an element's centre as a matrix of 3 × 3, by rows, and the element's measure.</summary>
    public double Stress(int element, double[] displacements, Span<double> stress)
    {
        int d = _dimension;
        Span<double> gradients = stackalloc double[Unknowns];
        double measure = Gradients(element, [0.5, 0.5, 0.5], gradients);
        ReadOnlySpan<int> nodes = _mesh.Nodes(element);
        stress.Clear();
        for (int corner = 0; corner < nodes.Length; corner++)
        {
            for (int i = 0; i < d; i++)
            {
                double displacement = displacements[(nodes[corner] * d) + i];
                for (int j = 0; j < d; j++)
                {
                    double slope = displacement * gradients[(corner * d) + j];
                    stress[(3 * i) + j] += _shear * slope;
                    stress[(3 * j) + i] += _shear * slope;
                    stress[(3 * j) + j] += _lame * displacement * gradients[(corner * d) + i];
                }
            }
        }

        return measure;
    }

    // Gauss' rule with two points along each axis.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Integrate(int element, Span<double> lower)
    {
        int d = _dimension;
        Span<double> local = stackalloc double[d];
        Span<double> gradients = stackalloc double[Unknowns];
        lower.Clear();
        for (int point = 0; point < _mesh.Corners; point++)
        {
            for (int t = 0; t < d; t++)
            {
                local[t] = FineMesh.Side(point, t) == 1 ? 0.5 + s_gaussOffset : 0.5 - s_gaussOffset;
            }

            double weight = Gradients(element, local, gradients) / _mesh.Corners;
            for (int a = 0; a < Unknowns; a += d)
            {
                for (int b = 0; b <= a; b += d)
                {
                    AddCoupling(gradients.Slice(a, d), gradients.Slice(b, d), a, b, weight, lower);
                }
            }
        }
    }

    // The block of two corners, whose unknowns begin at a row and a column.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCoupling(
        ReadOnlySpan<double> first,
        ReadOnlySpan<double> second,
        int row,
        int column,
        double weight,
        Span<double> lower
    )
    {
        double dot = 0;
        for (int t = 0; t < first.Length; t++)
        {
            dot += first[t] * second[t];
        }

        for (int i = 0; i < first.Length; i++)
        {
            for (int j = 0; j < first.Length && column + j <= row + i; j++)
            {
                double entry =
                    (_lame * first[i] * second[j]) + (_shear * ((first[j] * second[i]) + (i == j ? dot : 0)));
                lower[FrontalSolver.Packed(row + i, column + j)] += weight * entry;
            }
        }
    }

    // The gradient of each corner's shape function at a point of the unit box. Gives the Jacobian determinant.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Gradients(int element, ReadOnlySpan<double> local, Span<double> gradients)
    {
        int d = _dimension;
        for (int k = 0; k < Unknowns; k++)
        {
            (int corner, int axis) = Math.DivRem(k, d);
            gradients[k] = (2 * FineMesh.Side(corner, axis)) - 1;
            for (int t = 0; t < d; t++)
            {
                double factor = FineMesh.Side(corner, t) == 1 ? local[t] : 1 - local[t];
                gradients[k] *= t == axis ? 1 : factor;
            }
        }

        if (!_mesh.IsWhole(element))
        {
            return MapToPlane(_mesh.Nodes(element), gradients);
        }

        double measure = 1;
        for (int t = 0; t < d; t++)
        {
            measure *= _mesh.Steps[t];
            for (int k = t; k < Unknowns; k += d)
            {
                gradients[k] /= _mesh.Steps[t];
            }
        }

        return measure;
    }

    // Turns gradients by the local coordinates u and v into those by x and y.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MapToPlane(ReadOnlySpan<int> nodes, Span<double> gradients)
    {
        if (nodes.Length == 3)
        {
            gradients[4] += gradients[6];
            gradients[5] += gradients[7];
            gradients[6..].Clear();
        }

        Span<double> jacobian = [0, 0, 0, 0];
        for (int corner = 1; corner < nodes.Length; corner++)
        {
            for (int k = 0; k < 4; k++)
            {
                double offset = _mesh.Point(nodes[corner])[k / 2] - _mesh.Point(nodes[0])[k / 2];
                jacobian[k] += offset * gradients[(2 * corner) + (k % 2)];
            }
        }

        double determinant = (jacobian[0] * jacobian[3]) - (jacobian[1] * jacobian[2]);
        for (int k = 0; k < gradients.Length; k += 2)
        {
            double byU = gradients[k];
            double byV = gradients[k + 1];
            gradients[k] = ((jacobian[3] * byU) - (jacobian[2] * byV)) / determinant;
            gradients[k + 1] = ((jacobian[0] * byV) - (jacobian[1] * byU)) / determinant;
        }

        return determinant;
    }
}
