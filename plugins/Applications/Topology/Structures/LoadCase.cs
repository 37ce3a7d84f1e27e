using PluginSparse.Algebra;

namespace PluginSparse.Applications.Topology.Structures;

/// <summary>Loads that act together.</summary>
/// <param name="Name">The user's name for it.</param>
/// <param name="Weight">Its weight in the compliance.</param>
/// <param name="Forces">For each loaded element, the forces on its corners.</param>
internal sealed record LoadCase(string Name, double Weight, Dictionary<int, double[]> Forces)
{
    private const string Key = "topology.loads";

    // Each case adds a row to every front of the solver.
    private const int MostCases = 64;

    // Within these sizes of forces and weights, the compliance neither overflows nor underflows.
    private const double Smallest = 1e-30;
    private const double Largest = 1e30;

    public static LoadCase[] Of(Mesh mesh, Load[] loads, IReadOnlyDictionary<string, double> weights, bool[] isFixed)
    {
        string[] names = [.. loads.Select(load => load.Case).Distinct()];
        if (names.Length == 0)
        {
            throw new InputException(
                "There is no load. Add one, such as loads = [{ at = [2, 0], force = [0, -1] }].",
                Key
            );
        }

        if (names.Length > MostCases)
        {
            throw new InputException($"There may be at most {MostCases} load cases.", Key);
        }

        CheckWeights(weights, names);
        LoadCase[] cases = Array.ConvertAll(names, name => new LoadCase(name, weights.GetValueOrDefault(name, 1), []));
        foreach (Load load in loads)
        {
            cases[Array.IndexOf(names, load.Case)].Add(mesh, load);
        }

        if (Array.Find(cases, known => !known.Strains(mesh, isFixed)) is { } idle)
        {
            throw new InputException(
                $"The load case {Names.Quote(idle.Name)} strains nothing: "
                    + "its forces cancel or go straight into supports. Move or remove it.",
                Key
            );
        }

        return cases;
    }

    private static void CheckWeights(IReadOnlyDictionary<string, double> weights, string[] names)
    {
        foreach ((string name, double weight) in weights)
        {
            if (!names.Contains(name) || weight is < Smallest or > Largest)
            {
                string known = string.Join(", ", names.Select(Names.Quote));
                throw new InputException(
                    $"Give a positive weight of ordinary size to one of the load cases {known}.",
                    $"topology.weights.{name}"
                );
            }
        }
    }

    private static InputException Outside(Mesh mesh, Load load)
    {
        string how = load.At is null ? "wholly or partly " : "";
        return new InputException(
            $"The load {load.Place} lies {how}outside the domain, which reaches from "
                + $"{Names.Point(mesh.Origin)} to {Names.Point(mesh.Point(mesh.Counts))} less its cutouts. "
                + "Move it onto the structure.",
            Key
        );
    }

    private bool Strains(Mesh mesh, bool[] isFixed)
    {
        int d = mesh.Dimension;
        foreach ((int element, double[] forces) in Forces)
        {
            bool IsFree(int k) => !isFixed[(mesh.Corners[element][k / d] * d) + (k % d)];
            if (forces.Where((force, k) => force != 0 && IsFree(k)).Any())
            {
                return true;
            }
        }

        return false;
    }

    // A load on a rim is shared by the nodes there, and so is one beside a round or slanted edge that the mesh misses.
    private void Add(Mesh mesh, Load load)
    {
        int d = mesh.Dimension;
        if (load.Force.Length != d || Vectors.MaxNorm(load.Force) is < Smallest or > Largest)
        {
            throw new InputException(
                Invariant($"The load {load.Place} needs a force with {d} components, of a size from ")
                    + Invariant($"{Smallest:0e0} to {Largest:0e0}."),
                Key
            );
        }

        if (!load.IsRound && TrySpread(mesh, mesh.Locate(load.Box), load.Force))
        {
            return;
        }

        int[] nodes = load.IsRound
            ? mesh.NodesOnRim(load.Points[0], load.Radius!.Value)
            : mesh.NodesStandingIn(load.Box);
        if (nodes.Length == 0)
        {
            throw Outside(mesh, load);
        }

        foreach (int node in nodes)
        {
            double[] point = Array.ConvertAll(mesh.Nodes[node], layer => (double)layer);
            TrySpread(mesh, new Box(point, point), Vectors.Scale(1.0 / nodes.Length, load.Force));
        }
    }

    // Spreads a force over a box in mesh coordinates, unless a piece of the box lies in no element.
    private bool TrySpread(Mesh mesh, Box box, double[] force)
    {
        if (box.Lower.Min() < 0 || box.Upper.Where((end, t) => end > mesh.Counts[t]).Any())
        {
            return false;
        }

        int[] first = Array.ConvertAll(box.Lower, start => (int)start);
        int[] last = [.. box.Upper.Select((end, t) => Math.Max((int)Math.Ceiling(end) - 1, first[t]))];
        int[][] pieces = [.. Mesh.Block(first, last)];
        int[] elements = Array.ConvertAll(pieces, piece => ElementOf(mesh, piece, box));
        if (elements.Contains(-1))
        {
            return false;
        }

        foreach ((int[] piece, int element) in pieces.Zip(elements))
        {
            AddPiece(element, mesh.Positions[element], piece, box, force);
        }

        return true;
    }

    // What lies on a line of the mesh may go to the element on either side.
    private static int ElementOf(Mesh mesh, int[] piece, Box box)
    {
        int[] lowest = [.. piece.Select((layer, t) => box.Upper[t] == layer ? layer - 1 : layer)];
        return Mesh.Block(lowest, piece).Max(position => mesh.Find(position));
    }

    // Each piece of the load goes to the corners of its element by their shape functions.
    private void AddPiece(int element, int[] position, int[] piece, Box box, double[] whole)
    {
        int d = position.Length;
        Forces.TryAdd(element, new double[d << d]);
        for (int k = 0; k < d << d; k++)
        {
            (int corner, int axis) = Math.DivRem(k, d);
            double force = whole[axis];
            for (int t = 0; t < d; t++)
            {
                double from = Math.Max(box.Lower[t], piece[t]);
                double to = Math.Min(box.Upper[t], piece[t] + 1);
                double length = box.Upper[t] - box.Lower[t];
                double share = length > 0 ? (to - from) / length : 1;
                double middle = ((from + to) / 2) - position[t];
                bool isUpperCorner = ((corner >> t) & 1) == 1;
                force *= share * (isUpperCorner ? middle : 1 - middle);
            }

            Forces[element][k] += force;
        }
    }
}
