using System.Runtime.CompilerServices;

namespace PluginSparse.Applications.Topology.Solver;

/// <summary>
/// The analysis for a sparse Cholesky factorization: nested dissection (George, 1973) of elements on a Cartesian mesh.
/// An unknown is eliminated in the smallest part that holds all its elements, which also covers holes and periodic
/// meshes.
/// </summary>
internal sealed class Dissection
{
    // Smaller parts cost more in bookkeeping than they save in arithmetic.
    private const int LargestUncut = 16;

    private readonly int[][] _positions;
    private readonly int[] _unknowns;

    // Scratch: the number of a part's elements in each layer, and the row of each rank in the front at hand.
    private readonly int[] _layers;
    private readonly int[] _rows;

    /// <param name="positions">For each axis, the layer of the mesh in which each element lies.</param>
    /// <param name="unknowns">The distinct unknowns of each element in turn; -1 for one that is fixed.</param>
    /// <param name="count">A bound on those numbers.</param>
    /// <param name="border">How many further unknowns all elements share. They are never eliminated.</param>
    public Dissection(int[][] positions, int[] unknowns, int count, int border)
    {
        _positions = positions;
        _unknowns = unknowns;
        _layers = new int[positions.Max(axis => axis.Max()) + 2];
        _rows = new int[count + border];
        Border = border;
        PerElement = unknowns.Length / positions[0].Length;
        Ranks = new int[count];
        Elements = [.. Enumerable.Range(0, positions[0].Length)];
        Root = Cut(0, Elements.Length);
        Front?[] owners = FindOwners();
        Eliminated = Number(Root, 0);
        for (int unknown = 0; unknown < count; unknown++)
        {
            Ranks[unknown] = owners[unknown] is { } owner ? owner.NextRank++ : -1;
        }

        Connect(Root, []);
    }

    public Front Root { get; }

    /// <summary>The elements, ordered so that each part is a range.</summary>
    public int[] Elements { get; }

    /// <summary>Each unknown's place in the order of elimination, before the border; -1 if unused.</summary>
    public int[] Ranks { get; }

    public int Eliminated { get; }

    public int PerElement { get; }

    public int Border { get; }

    private static int Number(Front front, int rank)
    {
        front.NextRank = front.Halves is [var left, var right] ? Number(right, Number(left, rank)) : rank;
        return front.NextRank + front.Pivots;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Front Cut(int first, int end)
    {
        Span<int> elements = Elements.AsSpan(first..end);
        if (elements.Length <= LargestUncut)
        {
            return new Front(first, end, []);
        }

        Plane plane = BestPlane(elements);
        int middle = 0;
        for (int k = 0; k < elements.Length; k++)
        {
            int element = elements[k];
            if (plane.Axis[element] <= plane.Layer)
            {
                elements[k] = elements[middle];
                elements[middle] = element;
                middle++;
            }
        }

        return new Front(first, end, [Cut(first, first + middle), Cut(first + middle, end)]);
    }

    // The plane with the fewest elements along it for the product of the halves' sizes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Plane BestPlane(ReadOnlySpan<int> elements)
    {
        Plane best = default;
        double leastCost = double.PositiveInfinity;
        foreach (int[] axis in _positions)
        {
            int lowest = int.MaxValue;
            foreach (int element in elements)
            {
                _layers[axis[element]]++;
                lowest = Math.Min(lowest, axis[element]);
            }

            int below = 0;
            for (int layer = lowest; below < elements.Length; layer++)
            {
                below += _layers[layer];
                double cost = (1.0 + Math.Min(_layers[layer], _layers[layer + 1])) / below / (elements.Length - below);
                _layers[layer] = 0;
                if (cost < leastCost)
                {
                    leastCost = cost;
                    best = new Plane(axis, layer);
                }
            }
        }

        return best;
    }

    // The smallest part that holds the elements at these places.
    private Front SmallestHolding(int first, int end)
    {
        Front part = Root;
        while (part.Halves is [var left, var right] && (end <= left.End || first >= right.First))
        {
            part = end <= left.End ? left : right;
        }

        return part;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Front?[] FindOwners()
    {
        // The elements of each unknown lie between these places. An end of 0 means that it has none.
        int[] firsts = new int[Ranks.Length];
        int[] ends = new int[Ranks.Length];
        for (int place = 0; place < Elements.Length; place++)
        {
            foreach (int unknown in UnknownsAt(place))
            {
                if (unknown >= 0)
                {
                    firsts[unknown] = ends[unknown] == 0 ? place : firsts[unknown];
                    ends[unknown] = place + 1;
                }
            }
        }

        var owners = new Front?[Ranks.Length];
        for (int unknown = 0; unknown < owners.Length; unknown++)
        {
            if (ends[unknown] > 0)
            {
                Front owner = SmallestHolding(firsts[unknown], ends[unknown]);
                owner.Pivots++;
                owners[unknown] = owner;
            }
        }

        return owners;
    }

    // Finds the unknowns of each front, and the rows in it of what its elements or halves hand on.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Connect(Front front, List<int> ranks)
    {
        foreach (Front half in front.Halves)
        {
            Connect(half, ranks);
        }

        // These lists begin as ranks, and end as rows.
        front.ElementRows = front.Halves.Length == 0 ? ElementRanks(front) : [];
        ranks.Clear();
        Gather(front.ElementRows, ranks);
        foreach (Front half in front.Halves)
        {
            half.ParentRows = half.Ranks[half.Pivots..];
            Gather(half.ParentRows, ranks);
        }

        ranks.Sort();
        front.Ranks = [.. ranks];
        for (int k = 0; k < ranks.Count; k++)
        {
            _rows[ranks[k]] = front.Row(k);
        }

        TurnIntoRows(front.ElementRows);
        foreach (Front half in front.Halves)
        {
            TurnIntoRows(half.ParentRows);
        }
    }

    // For each element in turn, the ranks of its unknowns and of the border.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] ElementRanks(Front front)
    {
        int[] ranks = new int[(front.End - front.First) * (PerElement + Border)];
        int next = 0;
        for (int place = front.First; place < front.End; place++)
        {
            foreach (int unknown in UnknownsAt(place))
            {
                ranks[next++] = unknown < 0 ? -1 : Ranks[unknown];
            }

            for (int shared = 0; shared < Border; shared++)
            {
                ranks[next++] = Eliminated + shared;
            }
        }

        return ranks;
    }

    // Rows are not negative, so -1 marks the ranks that have been gathered.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int[] ranks, List<int> distinct)
    {
        foreach (int rank in ranks)
        {
            if (rank >= 0 && _rows[rank] >= 0)
            {
                _rows[rank] = -1;
                distinct.Add(rank);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TurnIntoRows(Span<int> ranks)
    {
        foreach (ref int entry in ranks)
        {
            entry = entry < 0 ? -1 : _rows[entry];
        }
    }

    private ReadOnlySpan<int> UnknownsAt(int place) => _unknowns.AsSpan(Elements[place] * PerElement, PerElement);

    // It lies above this layer, where the axis gives the layer of each element.
    private readonly record struct Plane(int[] Axis, int Layer);
}
