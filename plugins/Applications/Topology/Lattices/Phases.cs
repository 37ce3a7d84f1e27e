using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Elasticity;
using PluginSparse.Applications.Topology.Solver;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>
/// Joins sheared cells into one lattice. Cells that are drawn one by one would not meet, so the bars follow the level
/// sets of a continuous phase ψ, whose gradient is fitted to each element's shear by least squares (after Pantz and
/// Trabelsi, 2008).
/// </summary>
internal static class Phases
{
    // The direction of the bars counts this many times more than their spacing, which does not change the stiffness.
    private const double Alignment = 20;

    // The phase is free up to a constant; a spring this weak picks one.
    private const double Spring = 1e-9;

    /// <summary>At each node, ψ less the node's own coordinate along an axis, in elements.</summary>
    public static double[] Shifts(
        Mesh mesh,
        MicroCell cell,
        double[][] design,
        int axis,
        CancellationToken cancellation
    )
    {
        if (!cell.IsSheared || axis == mesh.Dimension - 1)
        {
            return new double[mesh.Nodes.Length];
        }

        var dissection = new Dissection(
            mesh.Layers(),
            [.. mesh.Corners.SelectMany(nodes => nodes)],
            mesh.Nodes.Length,
            1
        );
        var solver = new FrontalSolver(dissection, keepsFactor: true, allCores: true);
        solver.Factor((element, lower) => WriteElement(mesh, cell, design[element], axis, lower), cancellation);
        return solver.Solve(0);
    }

    // An element's share of the normal equations, bordered by their right-hand side.
    private static void WriteElement(Mesh mesh, MicroCell cell, double[] x, int axis, Span<double> lower)
    {
        int d = mesh.Dimension;
        int corners = 1 << d;
        int up = d - 1;
        double[] direction =
        [
            .. mesh.Edges.Select((edge, t) => t == up ? 1 : cell.Slant(x, t) * mesh.Edges[up] / edge),
        ];

        // The shear matters where there are slanted bars, and not in empty or solid cells.
        double weight = MicroCell.Thinnest + (x[1..cell.Bars].Max() * (1 - cell.Density(x)));
        double along = Alignment / direction.Sum(part => part * part);
        lower.Clear();
        for (int a = 0; a < corners; a++)
        {
            lower[FrontalSolver.Packed(a, a)] = Spring;
            for (int r = 0; r < d; r++)
            {
                double meanSlope = ((2 * ((a >> r) & 1)) - 1) * 2.0 / corners;
                lower[FrontalSolver.Packed(corners, a)] -= weight * along * direction[axis] * direction[r] * meanSlope;
                for (int s = 0; s < d; s++)
                {
                    double spacing = r == s && r != up ? 1 : 0;
                    double conductance = weight * ((along * direction[r] * direction[s]) + spacing);
                    for (int b = 0; b <= a; b++)
                    {
                        lower[FrontalSolver.Packed(a, b)] += conductance * BoxElement.Gradients(d, a, r, b, s);
                    }
                }
            }
        }
    }
}
