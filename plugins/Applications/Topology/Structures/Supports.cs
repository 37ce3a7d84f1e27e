using PluginSparse.Algebra;

namespace PluginSparse.Applications.Topology.Structures;

/// <summary>Turns supports into fixed displacements, and makes sure that they hold the structure.</summary>
internal static class Supports
{
    private const string Key = "topology.supports";

    /// <summary>For each node and axis, whether it is fixed.</summary>
    public static bool[] Apply(Mesh mesh, Support[] supports)
    {
        int d = mesh.Dimension;
        bool[] isFixed = new bool[d * mesh.Nodes.Length];
        foreach (Support support in supports)
        {
            int[] axes = support.Fixed is null
                ? [.. Enumerable.Range(0, d)]
                : [.. support.Fixed.Select(axis => (int)axis).Distinct()];
            if (axes.Length == 0 || axes.Max() >= d)
            {
                throw new InputException(
                    $"The support {support.Place} can be fixed along {(d == 2 ? "x and y" : "x, y and z")}. Name some of these, or leave the key out.",
                    Key
                );
            }

            foreach (int node in Nodes(mesh, support))
            {
                Array.ForEach(axes, axis => isFixed[(node * d) + axis] = true);
            }
        }

        List<int>[] pieces = [.. Pieces(mesh)];
        foreach (List<int> piece in pieces)
        {
            if (
                FreeMotion(mesh, [.. piece.SelectMany(element => mesh.Corners[element]).Distinct()], isFixed) is
                { } motion
            )
            {
                throw new InputException(
                    pieces.Length == 1
                        ? $"The structure is not held: it can {motion}. Add a support that prevents this."
                        : $"The structure is not held: the domain falls into {pieces.Length} pieces, and the one at {Names.Point(mesh.Point(mesh.Positions[piece[0]], 0.5))} can {motion}. Support it, or join it to the rest along a side.",
                    Key
                );
            }
        }

        return isFixed;
    }

    // Along an axis on which it falls between two lines of the mesh, a support takes the nearer one.
    private static int[] Nodes(Mesh mesh, Support support)
    {
        Box box = mesh.Locate(support.Box);
        (double First, double Last)[] lines =
        [
            .. box.Lower.Zip(box.Upper, (lower, upper) =>
                Math.Ceiling(lower) <= upper
                    ? (lower, upper)
                    : (Math.Round((lower + upper) / 2), Math.Round((lower + upper) / 2))
            ),
        ];
        bool Covers(int[] node)
        {
            int t = 0;
            while (t < node.Length && node[t] >= lines[t].First && node[t] <= lines[t].Last)
            {
                t++;
            }

            return t == node.Length;
        }

        int[] nodes = [.. Enumerable.Range(0, mesh.Nodes.Length).Where(node => Covers(mesh.Nodes[node]))];
        bool touches = mesh.Positions.Any(position =>
            Enumerable
                .Range(0, position.Length)
                .All(t => box.Lower[t] <= position[t] + 1 && box.Upper[t] >= position[t])
        );
        return touches && nodes.Length > 0
            ? nodes
            : throw new InputException(
                $"The support {support.Place} lies outside the domain. Move it onto the structure.",
                Key
            );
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
                for (int side = 0; side < 2 * mesh.Dimension; side++)
                {
                    int[] position = [.. mesh.Positions[piece[k]]];
                    position[side / 2] += (2 * (side % 2)) - 1;
                    if (mesh.Find(position) is >= 0 and int other && !seen[other])
                    {
                        seen[other] = true;
                        piece.Add(other);
                    }
                }
            }

            yield return piece;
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
                Vectors.AddOuter(
                    resistance,
                    1,
                    [
                        .. turns.Select(turn =>
                            axis == turn.To ? node[turn.From] - held[0][turn.From]
                            : axis == turn.From ? held[0][turn.To] - node[turn.To]
                            : 0
                        ),
                    ]
                );
            }
        }

        return Cholesky.Of(resistance, -1e-13 * Vectors.MaxNorm(resistance)) is null ? "turn about its supports" : null;
    }
}
