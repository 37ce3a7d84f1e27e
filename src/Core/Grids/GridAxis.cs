using System.Runtime.CompilerServices;

namespace PluginSparse.Grids;

/// <summary>The distinct nodes that a grid has in one dimension.</summary>
public sealed class GridAxis
{
    // Coarse ranks are found in an array and deep ones in a hash table. Both hold the place plus one.
    private readonly int[] _coarse;
    private readonly Dictionary<int, int> _deep = [];
    private readonly List<Node> _nodes = [];

    private GridAxis(int coarseRanks) => _coarse = new int[coarseRanks];

    /// <summary>The nodes by ascending rank.</summary>
    public IReadOnlyList<Node> Nodes => _nodes;

    /// <summary>The axis of each dimension of a grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static GridAxis[] Of(SparseGrid grid)
    {
        // The arrays of all axes together have about one entry per point, and at least those of the ends and the centre.
        int coarseRanks = Node.Centre.Rank + 1 + (grid.Count / grid.Dimension);
        GridAxis[] axes = [.. Enumerable.Range(0, grid.Dimension).Select(_ => new GridAxis(coarseRanks))];
        for (int k = 0; k < grid.Count; k++)
        {
            ReadOnlySpan<Node> point = grid[k];
            for (int t = 0; t < point.Length; t++)
            {
                if (axes[t].IndexOf(point[t]) < 0)
                {
                    axes[t]._nodes.Add(point[t]);
                    axes[t].Place(point[t], 0);
                }
            }
        }

        foreach (GridAxis axis in axes)
        {
            axis._nodes.Sort((a, b) => a.Rank - b.Rank);
            for (int place = 0; place < axis._nodes.Count; place++)
            {
                axis.Place(axis._nodes[place], place);
            }
        }

        return axes;
    }

    /// <summary>The place of a node in <see cref="Nodes"/>, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(Node node) =>
        (node.Rank < _coarse.Length ? _coarse[node.Rank] : _deep.GetValueOrDefault(node.Rank)) - 1;

    private void Place(Node node, int place)
    {
        if (node.Rank < _coarse.Length)
        {
            _coarse[node.Rank] = place + 1;
        }
        else
        {
            _deep[node.Rank] = place + 1;
        }
    }
}
