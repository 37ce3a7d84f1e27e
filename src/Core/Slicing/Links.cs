using System.Runtime.CompilerServices;

namespace PluginSparse.Slicing;

/// <summary>An entry in a row or a column of a sparse matrix over the nodes of an axis.</summary>
internal readonly record struct AxisEntry(int Place, double Value);

/// <summary>For each of some slices, which own them, the other slices that a one-dimensional matrix couples to it.</summary>
internal sealed class Links(int places)
{
    // Each owner has a linked list.
    private readonly int[] _first = new int[places];
    private Link[] _links = new Link[16];
    private int _count;

    public ref readonly Link this[int link] => ref _links[link];

    /// <summary>The first link of an owner, or -1.</summary>
    public int First(int owner) => _first[owner];

    /// <summary>Starts anew, with so many owners.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear(int owners)
    {
        _count = 0;
        for (int owner = 0; owner < owners; owner++)
        {
            _first[owner] = -1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int owner, int slice, double value)
    {
        if (_count == _links.Length)
        {
            Array.Resize(ref _links, 2 * _count);
        }

        _links[_count] = new Link(slice, _first[owner], value);
        _first[owner] = _count++;
    }

    /// <summary>Finds the links anew, and gives each to its coarser slice.</summary>
    /// <param name="fine">The finer slices.</param>
    /// <param name="coarse">The coarser slices.</param>
    /// <param name="entries">For each node, its entries with nodes that are no finer.</param>
    /// <param name="withDiagonal">Whether a node's entry with itself counts.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(Slices fine, Slices coarse, AxisEntry[][] entries, bool withDiagonal)
    {
        Clear(coarse.Count);
        for (int slice = 0; slice < fine.Count; slice++)
        {
            int own = fine.Place(slice);
            foreach ((int place, double value) in entries[own])
            {
                int other = coarse.At(place);
                if (other >= 0 && (withDiagonal || place != own))
                {
                    Add(other, slice, value);
                }
            }
        }
    }

    /// <summary>A slice with its entry of the matrix, and the owner's next link or -1.</summary>
    public readonly record struct Link(int Slice, int Next, double Value);
}
