using System.Runtime.CompilerServices;

namespace PluginSparse.Grids;

/// <summary>The points of whole levels. The subspace of a level vector is the product of those levels' nodes.</summary>
public static class Subspaces
{
    /// <summary>The number of nodes on a level.</summary>
    public static int Width(int level) => level == 0 ? 2 : 1 << (level - 1);

    /// <summary>The number of points in a subspace, which may be far beyond any integer.</summary>
    public static double Size(ReadOnlySpan<int> levels)
    {
        double size = 1;
        foreach (int level in levels)
        {
            size *= Width(level);
        }

        return size;
    }

    /// <summary>The grid of these distinct subspaces in this order. Within each, the last dimension runs fastest.</summary>
    public static SparseGrid Grid(int dimension, IReadOnlyList<int[]> levels)
    {
        var nodes = new Node[checked((int)(levels.Sum(vector => Size(vector)) * dimension))];
        Span<Node> rest = nodes;
        foreach (int[] vector in levels)
        {
            int length = (int)Size(vector) * dimension;
            Fill(vector, rest[..length]);
            rest = rest[length..];
        }

        return new SparseGrid(dimension, nodes);
    }

    /// <summary>All level vectors from the lowest level up to the given ones.</summary>
    public static IEnumerable<int[]> Below(int[] top, int lowest)
    {
        int[] levels = [.. top.Select(_ => lowest)];
        do
        {
            yield return [.. levels];
        } while (TryAdvance(levels, top, lowest));
    }

    internal static int FirstRank(int level) => level == 0 ? 0 : (1 << (level - 1)) + 1;

    // Widths are powers of two, so the number of a point has one field of bits for each dimension.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill(int[] levels, Span<Node> nodes)
    {
        int size = nodes.Length / levels.Length;
        int shift = int.Log2(size);
        for (int t = 0; t < levels.Length; t++)
        {
            int width = Width(levels[t]);
            int firstRank = FirstRank(levels[t]);
            shift -= int.Log2(width);
            for (int k = 0; k < size; k++)
            {
                nodes[(k * levels.Length) + t] = Node.FromRank(firstRank + ((k >> shift) & (width - 1)));
            }
        }
    }

    // Counts up as an odometer does; false after the last vector.
    private static bool TryAdvance(int[] levels, int[] top, int lowest)
    {
        for (int t = levels.Length - 1; t >= 0; t--)
        {
            if (levels[t] < top[t])
            {
                levels[t]++;
                return true;
            }

            levels[t] = lowest;
        }

        return false;
    }
}
