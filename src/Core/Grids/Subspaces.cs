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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparseGrid Grid(int dimension, IReadOnlyList<int[]> levels)
    {
        var nodes = new Node[checked((int)(levels.Sum(vector => Size(vector)) * dimension))];
        int next = 0;
        foreach (int[] vector in levels)
        {
            int size = (int)Size(vector);
            for (int t = 0, stride = size; t < dimension; t++)
            {
                int width = Width(vector[t]),
                    first = FirstRank(vector[t]);
                stride /= width;
                for (int k = 0, shift = int.Log2(stride); k < size; k++)
                {
                    nodes[next + (k * dimension) + t] = Node.FromRank(first + ((k >> shift) & (width - 1)));
                }
            }

            next += size * dimension;
        }

        return new SparseGrid(dimension, nodes);
    }

    /// <summary>All level vectors from the lowest level up to the given ones.</summary>
    public static IEnumerable<int[]> Below(int[] top, int lowest)
    {
        int[] levels = [.. top.Select(_ => lowest)];
        for (int t = 0; t >= 0; )
        {
            yield return [.. levels];
            for (t = top.Length - 1; t >= 0 && ++levels[t] > top[t]; t--)
            {
                levels[t] = lowest;
            }
        }
    }

    internal static int FirstRank(int level) => level == 0 ? 0 : (1 << (level - 1)) + 1;
}
