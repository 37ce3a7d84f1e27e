using System.Runtime.CompilerServices;

namespace PluginSparse.Slicing;

/// <summary>A suffix with a weight and, where the number that it stands for is not known yet, its address.</summary>
internal record struct Term(int Suffix, int Address, double Weight);

/// <summary>
/// Terms of one depth, cut by the node of that dimension into slices of the next depth. One instance serves all the
/// visits of a recursion to its depth, so that those allocate nothing.
/// </summary>
internal sealed class Slices(Suffixes suffixes, int depth)
{
    private readonly (int Place, int Remainder)[] _parts = suffixes.Parts(depth);

    // One more than the slice of each place, so that 0 means none.
    private readonly int[] _sliceAt = new int[suffixes.Axes[depth].Nodes.Count];
    private readonly int[] _places = new int[suffixes.Axes[depth].Nodes.Count];
    private readonly int[] _starts = new int[suffixes.Axes[depth].Nodes.Count + 2];
    private Term[] _terms = [];

    public int Count { get; private set; }

    public ReadOnlySpan<Term> this[int slice] => _terms.AsSpan(_starts[slice], Size(slice));

    public int Size(int slice) => _starts[slice + 1] - _starts[slice];

    /// <summary>The place of a slice's node on the axis.</summary>
    public int Place(int slice) => _places[slice];

    /// <summary>The slice of the node at a place, or -1.</summary>
    public int At(int place) => _sliceAt[place] - 1;

    /// <summary>Takes new terms, of distinct suffixes. Both the slices and their terms keep the order given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Cut(ReadOnlySpan<Term> terms)
    {
        if (_terms.Length < terms.Length)
        {
            _terms = new Term[Math.Min(2 * terms.Length, _parts.Length)];
        }

        for (int slice = 0; slice < Count; slice++)
        {
            _sliceAt[_places[slice]] = 0;
        }

        // The size of slice s is counted at s + 2. Summed up, s + 1 holds its start, and after filling its end.
        int count = 0;
        foreach (ref readonly Term term in terms)
        {
            int place = _parts[term.Suffix].Place;
            if (_sliceAt[place] == 0)
            {
                _places[count++] = place;
                _sliceAt[place] = count;
                _starts[count + 1] = 0;
            }

            _starts[_sliceAt[place] + 1]++;
        }

        _starts[1] = 0;
        for (int slice = 1; slice < count; slice++)
        {
            _starts[slice + 1] += _starts[slice];
        }

        foreach (ref readonly Term term in terms)
        {
            (int place, int remainder) = _parts[term.Suffix];
            _terms[_starts[_sliceAt[place]]++] = new Term(remainder, term.Address, term.Weight);
        }

        Count = count;
    }
}
