using System.Runtime.CompilerServices;

namespace PluginSparse.Kernel;

/// <summary>
/// Morton's order of grid points. Points that share the lanes of a vector then lie in the supports of the same
/// functions, so that the kernel can skip nearly as much for all of them as for one.
/// </summary>
internal static class NeighbourOrder
{
    /// <summary>The places in a list of points, sorted so that neighbours follow each other.</summary>
    public static int[] Of(SparseGrid grid, ReadOnlySpan<int> points)
    {
        ulong[] keys = new ulong[points.Length];
        int[] order = new int[points.Length];
        for (int k = 0; k < points.Length; k++)
        {
            keys[k] = Key(grid[points[k]]);
            order[k] = k;
        }

        Array.Sort(keys, order);
        return order;
    }

    // The leading binary digits of all coordinates in turn, as many as fit.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong Key(ReadOnlySpan<Node> point)
    {
        const int KeyBits = 64;
        const int LastPosition = (1 << Node.MaxLevel) - 1;
        ulong key = 0;
        for (int t = 0; t < Math.Min(point.Length, KeyBits); t++)
        {
            int position = Math.Min(point[t].Index << (Node.MaxLevel - point[t].Level), LastPosition);
            for (int bit = KeyBits - 1 - t; bit >= 0 && position != 0; bit -= point.Length)
            {
                key |= (ulong)(position >> (Node.MaxLevel - 1)) << bit;
                position = (position << 1) & LastPosition;
            }
        }

        return key;
    }
}
