using System.Runtime.CompilerServices;

namespace PluginSparse.Slicing;

/// <summary>Finds terms of the last depth by the places of their nodes, which there are their suffixes.</summary>
internal sealed class PoleIndex(int places)
{
    // An old slot needs no clearing: it is valid only if the term there points back to it.
    private readonly int[] _slots = new int[places];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Hold(ReadOnlySpan<Term> terms)
    {
        for (int slot = 0; slot < terms.Length; slot++)
        {
            _slots[terms[slot].Suffix] = slot;
        }
    }

    /// <summary>Whether the terms that were held last have one at a place, and which.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Has(int place, ReadOnlySpan<Term> terms, out int slot)
    {
        slot = _slots[place];
        return slot < terms.Length && terms[slot].Suffix == place;
    }
}
