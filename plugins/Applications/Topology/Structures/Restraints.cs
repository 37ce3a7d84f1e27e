using PluginSparse.Algebra;

namespace PluginSparse.Applications.Topology.Structures;

/// <summary>Turns supports into fixed displacements, and makes sure that they hold the structure.</summary>
internal static class Restraints
{
    private const string Key = "topology.supports";

    // A resistance to turning below this share of the largest is rounding.
    private const double LeastResistance = 1e-13;

    /// <summary>For each node and axis, whether it is fixed.</summary>
    public static bool[] Apply(Mesh mesh, Support[] supports)
    {
        int d = mesh.Dimension;
        bool[] isFixed = new bool[d * mesh.Nodes.Length];
        foreach (Support support in supports)
        {
            int[] axes = Axes(support, d);
            foreach (int node in Nodes(mesh, support))
            {
                Array.ForEach(axes, axis => isFixed[(node * d) + axis] = true);
            }
        }

        RequireHeld(mesh, isFixed);
        return isFixed;
    }

    /// <summary>The axes along which a support holds.</summary>
    public static int[] Axes(Support support, int dimension)
    {
        if (support.Fixed is null)
        {
            return [.. Enumerable.Range(0, dimension)];
        }

        int[] axes = [.. support.Fixed.Select(axis => (int)axis).Distinct()];
        if (axes.Length == 0 || axes.Max() >= dimension)
        {
            string choices = dimension == 2 ? "x and y" : "x, y and z";
            throw new InputException(
                $"The support {support.Place} can be fixed along {choices}. Name some of these, or leave the key out.",
                Key
            );
        }

        return axes;
    }

    private static int[] Nodes(Mesh mesh, Support support)
    {
        int[] nodes = support.IsRound
            ? mesh.NodesOnRim(support.Points[0], support.Radius!.Value)
            : NodesIn(mesh, support.Box);
        if (nodes.Length == 0)
        {
            throw new InputException(
                $"The support {support.Place} lies outside the domain. Move it onto the structure.",
                Key
            );
        }

        return nodes;
    }

    private static int[] NodesIn(Mesh mesh, Box own)
    {
        Box box = mesh.Locate(own);
        IEnumerable<int> axes = Enumerable.Range(0, mesh.Dimension);
        bool Touches(int[] position) => axes.All(t => box.Lower[t] <= position[t] + 1 && box.Upper[t] >= position[t]);
        (double First, double Last)[] lines = [.. box.Lower.Zip(box.Upper, Lines)];
        bool IsCovered(int node) =>
            axes.All(t => mesh.Nodes[node][t] >= lines[t].First && mesh.Nodes[node][t] <= lines[t].Last);
        int[] nodes = [.. Enumerable.Range(0, mesh.Nodes.Length).Where(IsCovered)];
        return nodes.Length > 0 && mesh.Positions.Any(Touches) ? nodes : mesh.NodesStandingIn(own);
    }

    // Along an axis on which it falls between two lines of the mesh, a support takes the nearer one.
    private static (double First, double Last) Lines(double lower, double upper)
    {
        double nearer = Math.Round((lower + upper) / 2);
        return Math.Ceiling(lower) <= upper ? (lower, upper) : (nearer, nearer);
    }

    private static void RequireHeld(Mesh mesh, bool[] isFixed)
    {
        List<int>[] pieces = [.. Pieces(mesh)];
        foreach (List<int> piece in pieces)
        {
            int[] nodes = [.. piece.SelectMany(element => mesh.Corners[element]).Distinct()];
            if (FreeMotion(mesh, nodes, isFixed) is not { } motion)
            {
                continue;
            }

            if (pieces.Length == 1)
            {
                throw new InputException(
                    $"The structure is not held: it can {motion}. Add a support that prevents this.",
                    Key
                );
            }

            string place = Names.Point(mesh.Point(mesh.Positions[piece[0]], 0.5));
            throw new InputException(
                $"The structure is not held: the domain falls into {pieces.Length} pieces, and the one at "
                    + $"{place} can {motion}. Support it, or join it to the rest along a side.",
                Key
            );
        }
    }

    // Elements that share only a corner or an edge form a hinge, and so belong to different pieces.
    private static IEnumerable<List<int>> Pieces(Mesh mesh)
    {
        bool[] seen = new bool[mesh.Count];
        foreach (int first in Enumerable.Range(0, mesh.Count).Where(element => !seen[element]))
        {
            List<int> piece = [first];
            seen[first] = true;
            for (int k = 0; k < piece.Count; k++)
            {
                foreach (int other in Neighbours(mesh, piece[k]).Where(other => other >= 0 && !seen[other]))
                {
                    seen[other] = true;
                    piece.Add(other);
                }
            }

            yield return piece;
        }
    }

    private static IEnumerable<int> Neighbours(Mesh mesh, int element)
    {
        for (int side = 0; side < 2 * mesh.Dimension; side++)
        {
            int[] position = [.. mesh.Positions[element]];
            position[side / 2] += side % 2 == 0 ? -1 : 1;
            yield return mesh.Find(position);
        }
    }

    // With the shifts held, a turn is free if it moves all nodes that are fixed along an axis alike along that axis.
    private static string? FreeMotion(Mesh mesh, int[] nodes, bool[] isFixed)
    {
        int d = mesh.Dimension;
        (int From, int To)[] turns = d == 2 ? [(0, 1)] : [(1, 2), (2, 0), (0, 1)];
        double[] resistance = new double[turns.Length * turns.Length];
        for (int axis = 0; axis < d; axis++)
        {
            int[][] held = [.. nodes.Where(node => isFixed[(node * d) + axis]).Select(node => mesh.Nodes[node])];
            if (held.Length == 0)
            {
                return $"move along {Names.Axis(axis)}";
            }

            foreach (int[] node in held)
            {
                Vectors.AddOuter(resistance, 1, Array.ConvertAll(turns, turn => Movement(turn, axis, node, held[0])));
            }
        }

        bool resists = Cholesky.Of(resistance, -LeastResistance * Vectors.MaxNorm(resistance)) is not null;
        return resists ? null : "turn about its supports";
    }

    // How far a unit turn about a pivot moves a node along an axis.
    private static double Movement((int From, int To) turn, int axis, int[] node, int[] pivot)
    {
        if (axis == turn.To)
        {
            return node[turn.From] - pivot[turn.From];
        }

        return axis == turn.From ? pivot[turn.To] - node[turn.To] : 0;
    }
}
