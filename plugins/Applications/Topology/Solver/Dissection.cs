using System.Runtime.CompilerServices;

namespace PluginSparse.Applications.Topology.Solver;

/// <summary>
/// The analysis for a sparse Cholesky factorization: nested dissection (George, 1973) of elements on a Cartesian mesh.
/// An unknown is eliminated in the smallest part that holds all its elements, which also covers holes and periodic meshes.
/// </summary>
internal sealed class Dissection
{
    // Smaller parts cost more in bookkeeping than they save in arithmetic.
    private const int LargestUncut = 16;

    private readonly int[][] _positions;
    private readonly int[] _unknowns;
    private readonly int[] _layers;
    private readonly int[] _rows;

    /// <param name="positions">For each axis, the layer of the mesh in which each element lies.</param>
    /// <param name="unknowns">For each element in turn, the numbers of its distinct unknowns; -1 for one that is fixed.</param>
    /// <param name="count">A bound on those numbers.</param>
    /// <param name="border">How many further unknowns all elements share. They are never eliminated.</param>
    public Dissection(int[][] positions, int[] unknowns, int count, int border)
    {
        (_positions, _unknowns, Border, PerElement) = (
            positions,
            unknowns,
            border,
            unknowns.Length / positions[0].Length
        );
        (_layers, _rows, Ranks) = (
            new int[positions.Max(axis => axis.Max()) + 2],
            new int[count + border],
            new int[count]
        );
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

    /// <summary>Each unknown's place in the order of elimination; -1 if no element has it. The border follows them.</summary>
    public int[] Ranks { get; }

    public int Eliminated { get; }

    public int PerElement { get; }

    public int Border { get; }

    private static int Number(Front front, int rank)
    {
        front.NextRank = front.Halves is [var left, var right] ? Number(right, Number(left, rank)) : rank;
        return front.NextRank + front.Pivots;
    }

    // Takes the plane with the fewest elements along it for the product of the halves' sizes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Front Cut(int first, int end)
    {
        Span<int> elements = Elements.AsSpan(first..end);
        if (elements.Length <= LargestUncut)
        {
            return new Front(first, end, []);
        }

        (double Cost, int[] Axis, int Layer) best = (double.PositiveInfinity, [], 0);
        foreach (int[] axis in _positions)
        {
            int lowest = int.MaxValue;
            foreach (int element in elements)
            {
                _layers[axis[element]]++;
                lowest = Math.Min(lowest, axis[element]);
            }

            for (int layer = lowest, below = 0; below < elements.Length; _layers[layer++] = 0)
            {
                below += _layers[layer];
                double cost = (1.0 + Math.Min(_layers[layer], _layers[layer + 1])) / below / (elements.Length - below);
                best = cost < best.Cost ? (cost, axis, layer) : best;
            }
        }

        int middle = 0;
        for (int k = 0; k < elements.Length; k++)
        {
            if (best.Axis[elements[k]] <= best.Layer)
            {
                (elements[k], elements[middle]) = (elements[middle], elements[k]);
                middle++;
            }
        }

        return new Front(first, end, [Cut(first, first + middle), Cut(first + middle, end)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Front?[] FindOwners()
    {
        var spans = new (int First, int End)[Ranks.Length];
        for (int place = 0; place < Elements.Length; place++)
        {
            foreach (int unknown in UnknownsAt(place))
            {
                if (unknown >= 0)
                {
                    spans[unknown] = (spans[unknown].End == 0 ? place : spans[unknown].First, place + 1);
                }
            }
        }

        var owners = new Front?[Ranks.Length];
        for (int unknown = 0; unknown < owners.Length; unknown++)
        {
            if (spans[unknown] is (int first, > 0 and int end))
            {
                Front owner = Root;
                while (owner.Halves is [var left, var right] && (end <= left.End || first >= right.First))
                {
                    owner = end <= left.End ? left : right;
                }

                owners[unknown] = owner;
                owner.Pivots++;
            }
        }

        return owners;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Connect(Front front, List<int> ranks)
    {
        foreach (Front half in front.Halves)
        {
            Connect(half, ranks);
        }

        // Rows are not negative, so -1 marks the ranks that the front already has.
        void Gather(int rank)
        {
            if (rank >= 0 && _rows[rank] >= 0)
            {
                _rows[rank] = -1;
                ranks.Add(rank);
            }
        }

        ranks.Clear();
        int[] own = front.ElementRows = new int[
            front.Halves.Length == 0 ? (front.End - front.First) * (PerElement + Border) : 0
        ];
        for (int place = front.First, k = 0; k < own.Length; place++)
        {
            ReadOnlySpan<int> unknowns = UnknownsAt(place);
            for (int local = 0; local < PerElement + Border; local++)
            {
                Gather(
                    own[k++] =
                        local >= PerElement ? Eliminated + local - PerElement
                        : unknowns[local] < 0 ? -1
                        : Ranks[unknowns[local]]
                );
            }
        }

        foreach (Front half in front.Halves)
        {
            foreach (int rank in half.ParentRows = half.Ranks[half.Pivots..])
            {
                Gather(rank);
            }
        }

        ranks.Sort();
        front.Ranks = [.. ranks];
        for (int k = 0; k < ranks.Count; k++)
        {
            _rows[ranks[k]] = front.Row(k);
        }

        foreach (
            int[] list in front.Halves is [var left, var right]
                ? [left.ParentRows, right.ParentRows]
                : (ReadOnlySpan<int[]>)[own]
        )
        {
            foreach (ref int entry in list.AsSpan())
            {
                entry = entry < 0 ? -1 : _rows[entry];
            }
        }
    }

    private ReadOnlySpan<int> UnknownsAt(int place) => _unknowns.AsSpan(Elements[place] * PerElement, PerElement);
}
