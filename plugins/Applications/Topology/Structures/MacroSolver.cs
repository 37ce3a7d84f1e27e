using PluginSparse.Applications.Topology.Elasticity;
using PluginSparse.Applications.Topology.Solver;

namespace PluginSparse.Applications.Topology.Structures;

/// <summary>How a structure answers its loads.</summary>
/// <param name="Compliance">The weighted sum of the compliances.</param>
/// <param name="Compliances">The work fᵀu of each load case.</param>
/// <param name="Displacements">For each load case, those of each node along each axis.</param>
internal sealed record Response(double Compliance, double[] Compliances, double[][] Displacements)
{
    /// <summary>
    /// From a solver that has just factored a matrix for Young's modulus 1, bordered by the load cases.
    /// </summary>
    public static Response Of(Structure structure, FrontalSolver solver, double[,] complement)
    {
        IReadOnlyList<LoadCase> cases = structure.Cases;
        double[] compliances = [.. cases.Select((_, k) => -complement[k, k] / structure.Stiffness)];
        double weighted = cases.Select((known, k) => known.Weight * compliances[k]).Sum();
        double[][] displacements =
        [
            .. cases.Select((_, k) => Algebra.Vectors.Scale(1 / structure.Stiffness, solver.Solve(k))),
        ];
        return new Response(weighted, compliances, displacements);
    }
}

/// <summary>
/// Linear elasticity with a tensor of its own in each element. The matrix is analysed once, and factored once for all
/// load cases.
/// </summary>
internal sealed class MacroSolver
{
    private readonly Structure _structure;
    private readonly BoxElement _element;
    private readonly FrontalSolver _solver;
    private readonly int[] _unknowns;
    private readonly int _entries;

    public MacroSolver(Structure structure)
    {
        Mesh mesh = structure.Mesh;
        int d = structure.Mesh.Dimension;
        _structure = structure;
        _element = new BoxElement(mesh.Edges);
        _entries = Voigt.Of(d).Entries.Length;
        IEnumerable<int> unknowns = mesh
            .Corners.SelectMany(nodes => nodes)
            .SelectMany(node => Enumerable.Range(node * d, d));
        _unknowns = [.. unknowns.Select(unknown => structure.IsFixed[unknown] ? -1 : unknown)];
        _solver = new FrontalSolver(
            new Dissection(mesh.Layers(), _unknowns, structure.IsFixed.Length, structure.Cases.Count),
            keepsFactor: true,
            allCores: true
        );
    }

    /// <summary>Solves for the tensors of all elements, one after the other.</summary>
    public Response Solve(double[] tensors, CancellationToken cancellation)
    {
        double[,] complement = _solver.Factor((element, lower) => WriteElement(element, tensors, lower), cancellation);
        return Response.Of(_structure, _solver, complement);
    }

    /// <summary>
    /// The derivative of the compliance by each entry of each element's tensor. The problem is its own adjoint, so this
    /// is -uᵀ ∂K u.
    /// </summary>
    public double[] Sensitivities(Response response)
    {
        double[] slopes = new double[_structure.Mesh.Count * _entries];
        Parallel.For(0, _structure.Mesh.Count, element =>
        {
            Span<double> displacements = stackalloc double[_element.Unknowns];
            for (int k = 0; k < _structure.Cases.Count; k++)
            {
                for (int local = 0; local < displacements.Length; local++)
                {
                    int unknown = _unknowns[(element * displacements.Length) + local];
                    displacements[local] = unknown >= 0 ? response.Displacements[k][unknown] : 0;
                }

                _element.AddEnergies(
                    displacements,
                    -_structure.Cases[k].Weight * _structure.Stiffness,
                    slopes.AsSpan(element * _entries, _entries)
                );
            }
        });
        return slopes;
    }

    // The stiffness matrix, bordered by the forces of each load case.
    private void WriteElement(int element, double[] tensors, Span<double> lower)
    {
        _element.Stiffness(tensors.AsSpan(element * _entries, _entries), lower);
        lower[_element.Length..].Clear();
        for (int k = 0; k < _structure.Cases.Count; k++)
        {
            if (_structure.Cases[k].Forces.TryGetValue(element, out double[]? forces))
            {
                forces.CopyTo(lower[FrontalSolver.Packed(_element.Unknowns + k, 0)..]);
            }
        }
    }
}
