using System.Runtime.CompilerServices;

namespace PluginSparse.Slicing;

/// <summary>An entry in a row or a column of a sparse matrix over the nodes of an axis.</summary>
internal readonly record struct AxisEntry(int Place, double Value);

/// <summary>For each of some coarse slices, the finer slices that a one-dimensional matrix couples to it.</summary>
internal sealed class Links(int places)
{
    // Each coarse slice has a linked list.
    private readonly int[] _first = new int[places];
    private Link[] _links = new Link[16];

    public ref readonly Link this[int link] => ref _links[link];

    /// <summary>The first link of a coarse slice, or -1.</summary>
    public int First(int slice) => _first[slice];

    /// <summary>Finds the links anew.</summary>
    /// <param name="fine">The finer slices.</param>
    /// <param name="coarse">The coarser slices.</param>
    /// <param name="entries">For each node, its entries with nodes that are no finer.</param>
    /// <param name="withDiagonal">Whether a node's entry with itself counts.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(Slices fine, Slices coarse, AxisEntry[][] entries, bool withDiagonal)
    {
        for (int slice = 0; slice < coarse.Count; slice++)
        {
            _first[slice] = -1;
        }

        int count = 0;
        for (int slice = 0; slice < fine.Count; slice++)
        {
            int own = fine.Place(slice);
            foreach ((int place, double value) in entries[own])
            {
                int other = coarse.At(place);
                if (other < 0 || (place == own && !withDiagonal))
                {
                    continue;
                }

                if (count == _links.Length)
                {
                    Array.Resize(ref _links, 2 * count);
                }

                _links[count] = new Link(slice, _first[other], value);
                _first[other] = count++;
            }
        }
    }

    /// <summary>A finer slice with its entry of the matrix, and the next link or -1.</summary>
    public readonly record struct Link(int Slice, int Next, double Value);
}
