using System.Runtime.InteropServices;

namespace PluginSparse.Refinement.NovakRitter;

/// <summary>The points of a growing grid by ascending value. Failed ones come last, and equal ones by number.</summary>
internal sealed class ValueOrder
{
    private readonly List<double> _seen = [];
    private readonly List<(double Key, int Point)> _sorted = [];

    public int Count => _sorted.Count;

    /// <summary>All points, the best first.</summary>
    public IEnumerable<int> Points => _sorted.Select(entry => entry.Point);

    /// <summary>What a point is sorted by.</summary>
    public (double Key, int Point) Entry(int point) =>
        (double.IsNaN(_seen[point]) ? double.PositiveInfinity : _seen[point], point);

    /// <summary>How many points are at least as good as this one.</summary>
    public int Rank(int point) => ~_sorted.BinarySearch((Entry(point).Key, int.MaxValue));

    /// <summary>Takes in the values of the first points of a grid, and says for how many their order was known.</summary>
    public int Update(ReadOnlySpan<double> values)
    {
        // A caller may score all points anew, as one with penalties does.
        ReadOnlySpan<long> seenBits = MemoryMarshal.Cast<double, long>(CollectionsMarshal.AsSpan(_seen));
        if (!MemoryMarshal.Cast<double, long>(values).StartsWith(seenBits))
        {
            _seen.Clear();
            _sorted.Clear();
        }

        int known = _seen.Count;
        _seen.AddRange(values[known..]);
        (double, int)[] added = [.. Enumerable.Range(known, values.Length - known).Select(Entry)];
        Array.Sort(added);
        Merge(added);
        return known;
    }

    // From the back, so that each old entry moves once.
    private void Merge((double, int)[] added)
    {
        int end = _sorted.Count;
        CollectionsMarshal.SetCount(_sorted, end + added.Length);
        Span<(double, int)> sorted = CollectionsMarshal.AsSpan(_sorted);
        for (int k = added.Length - 1; k >= 0; k--)
        {
            int place = ~sorted[..end].BinarySearch(added[k]);
            sorted[place..end].CopyTo(sorted[(place + k + 1)..]);
            sorted[place + k] = added[k];
            end = place;
        }
    }
}
