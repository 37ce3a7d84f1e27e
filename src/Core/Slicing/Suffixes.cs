using System.Runtime.CompilerServices;
using PluginSparse.Grids;
using PluginSparse.Kernel;

namespace PluginSparse.Slicing;

/// <summary>
/// Numbers what is left of a grid's points without their first dimensions. A suffix of depth t is a node of dimension
/// t, given by its place on the axis, and a rest, which is a suffix of depth t + 1. The numbers ascend by place and
/// then by rest. The only suffix of depth d is 0.
/// </summary>
internal sealed class Suffixes
{
    private readonly (int Place, int Remainder)[][] _parts;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Suffixes(SparseGrid grid, IReadOnlyList<GridAxis> axes)
    {
        Axes = axes;
        _parts = new (int, int)[grid.Dimension][];

        // A radix sort from the last dimension to the first meets equal suffixes side by side.
        int[] points = [.. Enumerable.Range(0, grid.Count)];
        int[] suffixOfPoint = new int[grid.Count];
        int[] places = new int[grid.Count];
        for (int t = grid.Dimension - 1; t >= 0; t--)
        {
            for (int k = 0; k < points.Length; k++)
            {
                places[k] = axes[t].IndexOf(grid[points[k]][t]);
            }

            (_, int[] order) = Buckets.Sort(places, axes[t].Nodes.Count);
            var parts = new List<(int Place, int Remainder)>();
            for (int k = 0; k < order.Length; k++)
            {
                int point = points[order[k]];
                (int, int) part = (places[order[k]], suffixOfPoint[point]);
                if (parts.Count == 0 || parts[^1] != part)
                {
                    parts.Add(part);
                }

                suffixOfPoint[point] = parts.Count - 1;
                order[k] = point;
            }

            points = order;
            _parts[t] = [.. parts];
        }

        Points = points;
    }

    public IReadOnlyList<GridAxis> Axes { get; }

    public int Dimension => _parts.Length;

    /// <summary>The grid point of each suffix of depth 0.</summary>
    public int[] Points { get; }

    public int Count(int depth) => depth == Dimension ? 1 : _parts[depth].Length;

    /// <summary>For each suffix of a depth, its first node and its rest.</summary>
    public (int Place, int Remainder)[] Parts(int depth) => _parts[depth];
}
