using System.Runtime.CompilerServices;

namespace PluginSparse.Grids;

/// <summary>A grid seen as a downward-closed set of whole levels, whose points are found without any search.</summary>
public sealed class LevelSet
{
    private readonly Dictionary<int[], int> _numbers = new(SequenceComparer<int>.Instance);
    private readonly List<int[]> _levels = [];
    private readonly List<int> _starts = [0];
    private readonly int[] _points;

    private LevelSet(int count) => _points = new int[count];

    /// <summary>The reason for a hierarchizer to refuse other grids, for <see cref="Suitability.Refused"/>.</summary>
    public static string Requirement =>
        "it needs a downward-closed set of whole levels, "
        + "which a spatially adaptive grid or a boundary above 1 does not give";

    /// <summary>The level vector of each subspace.</summary>
    public IReadOnlyList<int[]> Levels => _levels;

    /// <summary>0 if the grid has boundary points, and else 1.</summary>
    public int Lowest { get; private set; } = 1;

    /// <summary>The most special shape that a grid has.</summary>
    public static GridShape ShapeOf(SparseGrid grid)
    {
        if (Of(grid) is not { } set)
        {
            return GridShape.SpatiallyAdaptive;
        }

        bool hasOneTop = set.Maximal().Take(2).Count() == 1;
        return hasOneTop ? GridShape.Full : GridShape.WholeLevels;
    }

    /// <summary>The levels of a grid that has to have them.</summary>
    /// <exception cref="HierarchizationException">They are not whole or not downward closed.</exception>
    public static LevelSet Require(SparseGrid grid) => Of(grid) ?? throw new HierarchizationException(Requirement);

    /// <summary>The levels of a grid, or null if they are not whole or not downward closed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static LevelSet? Of(SparseGrid grid)
    {
        var set = new LevelSet(grid.Count);
        int[] levels = new int[grid.Dimension];
        int subspace = -1;
        for (int k = 0; k < grid.Count; k++)
        {
            // Points of a subspace mostly follow each other, so it is looked up only when a level changes.
            ReadOnlySpan<Node> point = grid[k];
            bool levelsDiffer = k == 0;
            int place = 0;
            for (int t = 0; t < point.Length; t++)
            {
                int level = point[t].Level;
                levelsDiffer |= level != levels[t];
                levels[t] = level;
                place = (place * Subspaces.Width(level)) + point[t].Rank - Subspaces.FirstRank(level);
            }

            if (levelsDiffer && !set._numbers.TryGetValue(levels, out subspace))
            {
                if (set._starts[^1] + Subspaces.Size(levels) > grid.Count)
                {
                    return null;
                }

                subspace = set.Add([.. levels]);
            }

            set._points[set._starts[subspace] + place] = k;
        }

        return set.IsDownwardClosed() ? set : null;
    }

    /// <summary>The number of the subspace with these levels, or -1.</summary>
    public int IndexOf(int[] levels) => _numbers.GetValueOrDefault(levels, -1);

    /// <summary>The number of the subspace that is some levels finer or coarser in one dimension, or -1.</summary>
    public int Neighbour(int subspace, int dimension, int step)
    {
        int[] levels = [.. _levels[subspace]];
        levels[dimension] += step;
        return IndexOf(levels);
    }

    /// <summary>The numbers of a subspace's points in the grid, in the order of <see cref="Subspaces.Grid"/>.</summary>
    public ReadOnlySpan<int> Points(int subspace) => _points.AsSpan(_starts[subspace].._starts[subspace + 1]);

    /// <summary>The level vectors that have no finer one above them.</summary>
    public IEnumerable<int[]> Maximal() =>
        _levels.Where((levels, subspace) => Enumerable.Range(0, levels.Length).All(t => Neighbour(subspace, t, 1) < 0));

    private int Add(int[] levels)
    {
        _numbers.Add(levels, _levels.Count);
        _levels.Add(levels);
        _starts.Add(_starts[^1] + (int)Subspaces.Size(levels));
        Lowest = Math.Min(Lowest, levels.Min());
        return _levels.Count - 1;
    }

    private bool IsDownwardClosed()
    {
        for (int subspace = 0; subspace < _levels.Count; subspace++)
        {
            for (int t = 0; t < _levels[subspace].Length; t++)
            {
                if (_levels[subspace][t] > Lowest && Neighbour(subspace, t, -1) < 0)
                {
                    return false;
                }
            }
        }

        return true;
    }
}
