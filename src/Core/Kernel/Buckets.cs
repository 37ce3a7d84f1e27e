using System.Runtime.CompilerServices;

namespace PluginSparse.Kernel;

/// <summary>Sorts items with small whole numbers as keys, in linear time.</summary>
internal static class Buckets
{
    /// <summary>A stable counting sort: the items of key k are Order[Start[k]] up to Order[Start[k + 1]].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (int[] Start, int[] Order) Sort(ReadOnlySpan<int> keys, int keyCount)
    {
        int[] start = new int[keyCount + 1];
        foreach (int key in keys)
        {
            start[key + 1]++;
        }

        for (int key = 0; key < keyCount; key++)
        {
            start[key + 1] += start[key];
        }

        int[] next = start[..keyCount];
        int[] order = new int[keys.Length];
        for (int item = 0; item < keys.Length; item++)
        {
            order[next[keys[item]]++] = item;
        }

        return (start, order);
    }
}
