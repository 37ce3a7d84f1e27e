using System.Numerics;
using System.Runtime.CompilerServices;

namespace PluginSparse.Kernel;

/// <summary>The intervals between some breaks in [0, 1], with a table to find the one that holds a number.</summary>
internal sealed class Cells
{
    private const double BelowOne = 1 - (1.0 / (1L << 53));

    private readonly double[] _breaks;
    private readonly int[] _firstCellOfBucket;
    private readonly double _bucketsPerUnit;

    /// <summary>The cells between these breaks, which may repeat and come in any order.</summary>
    public Cells(List<double> breaks)
    {
        _breaks = [.. new HashSet<double>(breaks)];
        Array.Sort(_breaks);

        int buckets = 2 * (int)BitOperations.RoundUpToPowerOf2((uint)Count);
        _bucketsPerUnit = buckets / (_breaks[^1] - _breaks[0]);
        _firstCellOfBucket = new int[buckets + 2];
        int cell = 0;
        for (int bucket = 0; bucket < _firstCellOfBucket.Length; bucket++)
        {
            // A break that is the first number of its bucket counts as before it, so that even breaks need no search.
            while (cell < Count - 1 && Bucket(Math.BitDecrement(_breaks[cell + 1])) < bucket)
            {
                cell++;
            }

            _firstCellOfBucket[bucket] = cell;
        }
    }

    public int Count => _breaks.Length - 1;

    /// <summary>The left end of each cell, and last the right end of all.</summary>
    public ReadOnlySpan<double> Breaks => _breaks;

    /// <summary>The cell that holds x, or -1. A number outside [0, 1] counts as being just inside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(double x)
    {
        x = double.MinNative(double.MaxNative(x, 0), BelowOne);
        double[] breaks = _breaks;
        if (!(x >= breaks[0] && x < breaks[^1]))
        {
            return -1;
        }

        int bucket = Bucket(x);
        int cell = _firstCellOfBucket[bucket];
        return x < breaks[cell + 1] ? cell : Bisect(x, cell + 1, _firstCellOfBucket[bucket + 1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Bisect(double x, int low, int high)
    {
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            if (x >= _breaks[middle])
            {
                low = middle;
            }
            else
            {
                high = middle - 1;
            }
        }

        return low;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Bucket(double x) => double.ConvertToIntegerNative<int>((x - _breaks[0]) * _bucketsPerUnit);
}
