using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Elasticity;
using PluginSparse.Applications.Topology.Solver;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Output;

/// <summary>
/// Joins sheared cells into one lattice. Cells that are drawn one by one would not meet, so the bars follow the level
/// sets of a continuous phase ψ, whose gradient is fitted to each element's shear by least squares (after Pantz and Trabelsi, 2008).
/// </summary>
internal static class Phases
{
    // The direction of the bars counts this many times more than their spacing, which does not change the stiffness.
    private const double Alignment = 20;

    /// <summary>At each node, ψ less the node's own coordinate along an axis, in elements.</summary>
    public static double[] Shifts(
        Mesh mesh,
        MicroCell cell,
        double[][] design,
        int axis,
        CancellationToken cancellation
    )
    {
        int d = mesh.Dimension,
            corners = 1 << d,
            up = d - 1;
        if (!cell.IsSheared || axis == up)
        {
            return new double[mesh.Nodes.Length];
        }

        void Element(int element, Span<double> lower)
        {
            // The shear matters where there are slanted bars, and not in empty or solid cells.
            double[] x = design[element],
                direction =

                [
                    .. Enumerable
                        .Range(0, d)
                        .Select(t => t == up ? 1 : cell.Slant(x, t) * mesh.Edges[up] / mesh.Edges[t]),
                ];
            double weight = MicroCell.Thinnest + (x[1..cell.Bars].Max() * (1 - cell.Density(x))),
                along = Alignment / direction.Sum(part => part * part);
            lower.Clear();
            for (int a = 0; a < corners; a++)
            {
                // The phase is free up to a constant; a very weak spring picks one.
                lower[FrontalSolver.Packed(a, a)] = 1e-9;
                for (int r = 0; r < d; r++)
                {
                    lower[FrontalSolver.Packed(corners, a)] -=
                        weight * along * direction[axis] * direction[r] * ((2 * ((a >> r) & 1)) - 1) * 2 / corners;
                    for (int s = 0; s < d; s++)
                    {
                        double conductance =
                            weight * ((along * direction[r] * direction[s]) + (r == s && r != up ? 1 : 0));
                        for (int b = 0; b <= a; b++)
                        {
                            lower[FrontalSolver.Packed(a, b)] += conductance * BoxElement.Gradients(d, a, r, b, s);
                        }
                    }
                }
            }
        }

        var solver = new FrontalSolver(
            new Dissection(mesh.Layers(), [.. mesh.Corners.SelectMany(nodes => nodes)], mesh.Nodes.Length, 1),
            keepsFactor: true,
            allCores: true
        );
        solver.Factor(Element, cancellation);
        return solver.Solve(0);
    }
}
