using System.Runtime.InteropServices;

namespace PluginSparse;

/// <summary>What an algorithm may assume of a grid. Each shape is a special case of those after it.</summary>
public enum GridShape
{
    /// <summary>All levels up to one level vector.</summary>
    Full,

    /// <summary>A downward-closed set of whole levels: a regular or dimension-adaptive grid.</summary>
    WholeLevels,

    /// <summary>Any set of points.</summary>
    SpatiallyAdaptive,
}

/// <summary>A list of distinct grid points, each one <see cref="Node"/> per dimension. It can only grow.</summary>
public sealed class SparseGrid
{
    // Room beyond the usual growth, so that a small grid is not copied for each point.
    private const int SparePoints = 8;
    private const int SparePlaces = 16;

    // Fibonacci hashing: a product with 2⁶⁴ / φ mixes its high bits best, so they are folded back in and the low ones dropped.
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;
    private const int HashFold = 29;
    private const int WeakBits = 33;

    /// <summary>The most points that a grid may have.</summary>
    public const int MaxPoints = 10_000_000;

    private Node[] _nodes;
    private bool _borrowed;

    // Open addressing over point numbers plus one; built on the first look-up, as most large grids never see one.
    private int[]? _table;

    /// <summary>An empty grid.</summary>
    public SparseGrid(int dimension)
        : this(dimension, []) { }

    /// <summary>A grid that takes over an array of distinct points, stored one after the other.</summary>
    public SparseGrid(int dimension, Node[] points)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        ArgumentOutOfRangeException.ThrowIfNotEqual(points.Length % dimension, 0, nameof(points));
        Dimension = dimension;
        _nodes = points;
        Count = points.Length / dimension;
    }

    /// <summary>The number of nodes in each point.</summary>
    public int Dimension { get; }

    /// <summary>The number of points.</summary>
    public int Count { get; private set; }

    /// <summary>The nodes of one point.</summary>
    public ReadOnlySpan<Node> this[int point] =>
        _nodes.AsSpan(0, Count * Dimension).Slice(point * Dimension, Dimension);

    /// <summary>The number of a point, or -1 if the grid lacks it.</summary>
    public int IndexOf(ReadOnlySpan<Node> point)
    {
        int[] table = _table ??= BuildTable();
        return table[Probe(table, point)] - 1;
    }

    /// <summary>Appends a point unless the grid has it, and says whether it was new.</summary>
    public bool Add(ReadOnlySpan<Node> point)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(point.Length, Dimension, nameof(point));
        int[] table = _table = _table is null || 2 * Count >= _table.Length ? BuildTable() : _table;
        int place = Probe(table, point);
        if (table[place] != 0)
        {
            return false;
        }

        if (_borrowed || (Count + 1) * Dimension > _nodes.Length)
        {
            var larger = new Node[checked((Count + (Count / 2) + SparePoints) * Dimension)];
            Array.Copy(_nodes, larger, Count * Dimension);
            _nodes = larger;
            _borrowed = false;
        }

        point.CopyTo(_nodes.AsSpan(Count * Dimension));
        table[place] = ++Count;
        return true;
    }

    /// <summary>An independent grid of the first points, made in constant time.</summary>
    public SparseGrid Take(int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)count, (uint)Count, nameof(count));
        return new SparseGrid(Dimension, _nodes) { Count = count, _borrowed = true };
    }

    /// <summary>A grid of the points with these numbers, in this order.</summary>
    public SparseGrid Subset(ReadOnlySpan<int> points)
    {
        var nodes = new Node[points.Length * Dimension];
        for (int k = 0; k < points.Length; k++)
        {
            this[points[k]].CopyTo(nodes.AsSpan(k * Dimension));
        }

        return new SparseGrid(Dimension, nodes);
    }

    /// <summary>The sum of a point's levels.</summary>
    public int LevelSum(int point)
    {
        int sum = 0;
        foreach (Node node in this[point])
        {
            sum += node.Level;
        }

        return sum;
    }

    private int[] BuildTable()
    {
        int[] table = new int[System.Numerics.BitOperations.RoundUpToPowerOf2((uint)((3 * Count) + SparePlaces))];
        for (int k = 0; k < Count; k++)
        {
            table[Probe(table, this[k])] = k + 1;
        }

        return table;
    }

    private int Probe(int[] table, ReadOnlySpan<Node> point)
    {
        ReadOnlySpan<int> ranks = MemoryMarshal.Cast<Node, int>(point);
        ulong hash = 0;
        foreach (int rank in ranks)
        {
            hash = (hash + (uint)rank + (hash >> HashFold)) * GoldenRatio;
        }

        int place = (int)(hash >> WeakBits) & (table.Length - 1);
        while (table[place] != 0 && !MemoryMarshal.Cast<Node, int>(this[table[place] - 1]).SequenceEqual(ranks))
        {
            place = (place + 1) & (table.Length - 1);
        }

        return place;
    }
}
