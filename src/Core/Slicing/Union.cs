using System.Runtime.CompilerServices;

namespace PluginSparse.Slicing;

/// <summary>Collects terms of one depth, with one for each suffix.</summary>
internal sealed class Union(int suffixes)
{
    // An old slot needs no clearing: it is valid only if the term there points back to it.
    private readonly int[] _slotOfSuffix = new int[suffixes];
    private readonly Term[] _terms = new Term[suffixes];
    private int _count;

    public ReadOnlySpan<Term> Terms => _terms.AsSpan(0, _count);

    public void Clear() => _count = 0;

    /// <summary>The term of a suffix. A new one has the weight 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Term At(int suffix, out bool isNew)
    {
        ref int slot = ref _slotOfSuffix[suffix];
        isNew = slot >= _count || _terms[slot].Suffix != suffix;
        if (isNew)
        {
            slot = _count++;
            _terms[slot] = new Term(suffix, 0, 0);
        }

        return ref _terms[slot];
    }

    /// <summary>Adds a multiple of some terms' weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double factor, ReadOnlySpan<Term> terms)
    {
        foreach (ref readonly Term term in terms)
        {
            At(term.Suffix, out _).Weight += factor * term.Weight;
        }
    }
}
