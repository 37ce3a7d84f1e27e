using PluginSparse.Algebra;
using PluginSparse.Applications.Topology.Solver;

namespace PluginSparse.Applications.Topology.Elasticity;

/// <summary>
/// The bilinear or trilinear element on a box, integrated exactly. Bit t of a corner's number says on which side along
/// axis t it lies, and the unknowns are the displacements of one corner after the other.
/// </summary>
internal sealed class BoxElement
{
    private static readonly Lazy<double[][]>[] s_unitMatrices =
    [
        new(() => UnitMatrices(Voigt.Of(2))),
        new(() => UnitMatrices(Voigt.Of(3))),
    ];

    private readonly double[][] _matrices;
    private readonly double[] _entryScales;

    // For each unknown, the box' edge along its axis.
    private readonly double[] _edgeAlong;

    // A box is the unit cube with the strains and the displacements rescaled.
    public BoxElement(double[] edges)
    {
        var voigt = Voigt.Of(edges.Length);
        double volume = edges.Aggregate((a, b) => a * b);
        double[] strainScales = Array.ConvertAll(voigt.Strains, strain => edges[strain.First] * edges[strain.Second]);
        Unknowns = edges.Length << edges.Length;
        _matrices = s_unitMatrices[edges.Length - 2].Value;
        _edgeAlong = [.. Enumerable.Range(0, Unknowns).Select(unknown => edges[unknown % edges.Length])];
        _entryScales = Array.ConvertAll(voigt.Entries, entry =>
            volume / (strainScales[entry.Row] * strainScales[entry.Column])
        );
    }

    public int Unknowns { get; }

    /// <summary>The length of the lower triangle of its matrix.</summary>
    public int Length => _matrices[0].Length;

    /// <summary>∫ ∂φₐ/∂x_r ∂φ_b/∂x_s over the unit cube, for the shape functions of two corners.</summary>
    public static double Gradients(int dimension, int a, int r, int b, int s)
    {
        double product = 1;
        for (int t = 0; t < dimension; t++)
        {
            int first = (2 * ((a >> t) & 1)) - 1;
            int second = (2 * ((b >> t) & 1)) - 1;
            // Along each axis, the integral of two linear functions, of which either may be differentiated.
            product *= (t == r, t == s) switch
            {
                (true, true) => first * second,
                (true, false) => first / 2.0,
                (false, true) => second / 2.0,
                _ => first == second ? 1 / 3.0 : 1 / 6.0,
            };
        }

        return product;
    }

    /// <summary>The lower triangle of the stiffness matrix for a tensor.</summary>
    public void Stiffness(ReadOnlySpan<double> tensor, Span<double> lower)
    {
        lower = lower[..Length];
        lower.Clear();
        for (int entry = 0; entry < tensor.Length; entry++)
        {
            if (tensor[entry] != 0)
            {
                Vectors.AddTo(lower, tensor[entry] * _entryScales[entry], _matrices[entry]);
            }
        }

        int k = 0;
        for (int a = 0; a < Unknowns; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                lower[k++] *= _edgeAlong[a] * _edgeAlong[b];
            }
        }
    }

    /// <summary>Adds a multiple of the derivative of uᵀ K u by each entry of the tensor.</summary>
    public void AddEnergies(ReadOnlySpan<double> displacements, double factor, Span<double> slopes)
    {
        Span<double> scaled = stackalloc double[Unknowns];
        Span<double> products = stackalloc double[Length];
        int k = 0;
        for (int a = 0; a < Unknowns; a++)
        {
            scaled[a] = displacements[a] * _edgeAlong[a];
            for (int b = 0; b <= a; b++)
            {
                products[k++] = scaled[a] * scaled[b] * (a == b ? 1 : 2);
            }
        }

        for (int entry = 0; entry < slopes.Length; entry++)
        {
            slopes[entry] += factor * _entryScales[entry] * Vectors.Dot(products, _matrices[entry]);
        }
    }

    // For each entry of the tensor, the matrix of the unit cube if that entry and its mirror image are 1.
    private static double[][] UnitMatrices(Voigt voigt) =>
        Array.ConvertAll(voigt.Entries, entry => UnitMatrix(voigt, entry.Row, entry.Column));

    private static double[] UnitMatrix(Voigt voigt, int row, int column)
    {
        int d = voigt.Dimension;
        int size = d << d;
        double Term(int a, int b)
        {
            int r = DerivativeAxis(voigt.Strains[row], a % d);
            int s = DerivativeAxis(voigt.Strains[column], b % d);
            return r >= 0 && s >= 0 ? Gradients(d, a / d, r, b / d, s) : 0;
        }

        double[] lower = new double[FrontalSolver.Packed(size, 0)];
        for (int a = 0; a < size; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                lower[FrontalSolver.Packed(a, b)] = Term(a, b) + (row == column ? 0 : Term(b, a));
            }
        }

        return lower;
    }

    // The axis along which a strain differentiates a component of the displacement; -1 if it has no such term.
    private static int DerivativeAxis((int First, int Second) strain, int component)
    {
        if (strain.First == component)
        {
            return strain.Second;
        }

        return strain.Second == component ? strain.First : -1;
    }
}
