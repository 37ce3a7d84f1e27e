using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PluginSparse.Slicing;

/// <summary>A sparse row under elimination, which gives up its entries from left to right.</summary>
internal sealed class WorkRow(int length)
{
    private const int WordShift = 6;

    private readonly double[] _values = new double[length];

    // One bit for each column that has an entry, and one for each word of those that is not zero.
    private readonly ulong[] _columns = new ulong[(length >> WordShift) + 1];
    private readonly ulong[] _words = new ulong[(length >> (2 * WordShift)) + 1];

    // No earlier element of the words has a bit.
    private int _firstGroup;

    /// <summary>Adds a multiple of some entries. Until the row is empty, they lie right of the last one taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double factor, List<AxisEntry> entries)
    {
        foreach ((int column, double value) in CollectionsMarshal.AsSpan(entries))
        {
            int word = column >> WordShift;
            _values[column] += factor * value;
            _columns[word] |= Bit(column);
            _words[word >> WordShift] |= Bit(word);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryTakeFirst(out int column, out double value)
    {
        while (_firstGroup < _words.Length && _words[_firstGroup] == 0)
        {
            _firstGroup++;
        }

        if (_firstGroup == _words.Length)
        {
            _firstGroup = 0;
            column = 0;
            value = 0;
            return false;
        }

        int word = (_firstGroup << WordShift) + BitOperations.TrailingZeroCount(_words[_firstGroup]);
        column = (word << WordShift) + BitOperations.TrailingZeroCount(_columns[word]);
        value = _values[column];
        _values[column] = 0;
        _columns[word] &= ~Bit(column);
        if (_columns[word] == 0)
        {
            _words[_firstGroup] &= ~Bit(word);
        }

        return true;
    }

    // A shift counts only its lowest six bits.
    private static ulong Bit(int number) => 1UL << number;
}
