using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PluginSparse.Applications.Topology.Solver;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Analysis;

/// <summary>
/// Linear elasticity on a fine mesh. The matrix is analysed once, and factored once for all load cases.
/// </summary>
internal sealed class FineSolver
{
    // The spring that ties each node to the ground if loose pieces are held. It is just above rounding.
    private const double Spring = 1e-13;

    private readonly Structure _structure;
    private readonly FineMesh _mesh;
    private readonly FineConditions _conditions;
    private readonly FineElements _elements;
    private readonly FrontalSolver _solver;

    // For each loaded element, the forces on its unknowns in each load case. A node's force goes to its first element.
    private readonly Dictionary<int, double[][]> _forces = [];

    public FineSolver(Structure structure, FineMesh mesh, FineConditions conditions)
    {
        _structure = structure;
        _mesh = mesh;
        _conditions = conditions;
        _elements = new FineElements(mesh, structure.Material.Poisson);
        int d = mesh.Dimension;
        int[] unknowns = new int[mesh.Count * _elements.Unknowns];
        Array.Fill(unknowns, -1);
        HashSet<int> loaded = [.. conditions.Forces.SelectMany(forces => forces.Keys)];
        for (int element = 0; element < mesh.Count; element++)
        {
            ReadOnlySpan<int> nodes = mesh.Nodes(element);
            for (int k = 0; k < d * nodes.Length; k++)
            {
                int unknown = (nodes[k / d] * d) + (k % d);
                unknowns[(element * _elements.Unknowns) + k] = conditions.IsFixed[unknown] ? -1 : unknown;
            }

            for (int corner = 0; corner < nodes.Length; corner++)
            {
                if (loaded.Remove(nodes[corner]))
                {
                    AddForces(element, corner);
                }
            }
        }

        var dissection = new Dissection(mesh.Layers(), unknowns, conditions.IsFixed.Length, structure.Cases.Count);
        _solver = new FrontalSolver(dissection, keepsFactor: true, allCores: true);
    }

    /// <summary>Whether material that no support holds is tolerated.</summary>
    public bool HoldsLoosePieces { get; init; }

    /// <param name="factors">The factor on the stiffness of each element, if not 1.</param>
    /// <param name="cancellation">Interrupts it.</param>
    /// <exception cref="ArithmeticException">Some material is not held.</exception>
    public Response Solve(double[]? factors, CancellationToken cancellation)
    {
        double[,] complement = _solver.Factor(
            (element, lower) => WriteElement(element, factors?[element] ?? 1, lower),
            cancellation
        );
        return Response.Of(_structure, _solver, complement);
    }

    /// <summary>For each element, uᵀ K u as if it were solid, summed over the load cases by their weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Energies(Response response)
    {
        int d = _mesh.Dimension;
        double[] energies = new double[_mesh.Count];
        Span<double> lower = stackalloc double[_elements.Length];
        Span<double> own = stackalloc double[_elements.Unknowns];
        foreach ((LoadCase loadCase, double[] displacements) in _structure.Cases.Zip(response.Displacements))
        {
            for (int element = 0; element < energies.Length; element++)
            {
                ReadOnlySpan<int> nodes = _mesh.Nodes(element);
                for (int corner = 0; corner < nodes.Length; corner++)
                {
                    displacements.AsSpan(nodes[corner] * d, d).CopyTo(own[(corner * d)..]);
                }

                _elements.Stiffness(element, lower);
                energies[element] += loadCase.Weight * _structure.Stiffness * QuadraticForm(lower, own);
            }
        }

        return energies;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double QuadraticForm(ReadOnlySpan<double> lower, ReadOnlySpan<double> vector)
    {
        double sum = 0;
        int entry = 0;
        for (int a = 0; a < vector.Length; a++)
        {
            double row = 0;
            for (int b = 0; b < a; b++)
            {
                row += lower[entry++] * vector[b];
            }

            sum += vector[a] * ((2 * row) + (lower[entry++] * vector[a]));
        }

        return sum;
    }

    private void AddForces(int element, int corner)
    {
        _forces.TryAdd(element, Array.ConvertAll(_conditions.Forces, _ => new double[_elements.Unknowns]));
        foreach ((int k, SortedDictionary<int, double[]> forces) in _conditions.Forces.Index())
        {
            if (forces.TryGetValue(_mesh.Nodes(element)[corner], out double[]? force))
            {
                force.CopyTo(_forces[element][k], corner * _mesh.Dimension);
            }
        }
    }

    // The stiffness matrix, bordered by the forces of each load case.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteElement(int element, double factor, Span<double> lower)
    {
        Span<double> stiffness = lower[.._elements.Length];
        _elements.Stiffness(element, stiffness);
        TensorPrimitives.Multiply(
            stiffness,
            _conditions.IsPad[element] ? FineConditions.PadStiffness : factor,
            stiffness
        );
        for (int a = 0; HoldsLoosePieces && a < _elements.Unknowns; a++)
        {
            stiffness[FrontalSolver.Packed(a, a)] += Spring;
        }

        lower[_elements.Length..].Clear();
        if (_forces.TryGetValue(element, out double[][]? forces))
        {
            for (int k = 0; k < forces.Length; k++)
            {
                forces[k].CopyTo(lower[FrontalSolver.Packed(_elements.Unknowns + k, 0)..]);
            }
        }
    }
}
