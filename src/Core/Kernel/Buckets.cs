namespace PluginSparse.Kernel;

internal static class Buckets
{
    /// <summary>A stable counting sort: the items of key k are Order[Start[k]] up to Order[Start[k + 1]].</summary>
    public static (int[] Start, int[] Order) Sort(List<int> keys, int keyCount) =>
        Sort(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(keys), keyCount);

    /// <inheritdoc cref="Sort(List{int}, int)"/>
    public static (int[] Start, int[] Order) Sort(ReadOnlySpan<int> keys, int keyCount)
    {
        int[] start = new int[keyCount + 1],
            order = new int[keys.Length];
        foreach (int key in keys)
        {
            start[key + 1]++;
        }

        for (int key = 0; key < keyCount; key++)
        {
            start[key + 1] += start[key];
        }

        int[] next = start[..keyCount];
        for (int item = 0; item < keys.Length; item++)
        {
            order[next[keys[item]]++] = item;
        }

        return (start, order);
    }
}
