using System.Numerics;

namespace PluginSparse;

/// <summary>
/// A point of the one-dimensional hierarchy, and the basis function that belongs to it. Level 0 holds the two ends
/// (indices 0 and 1); level l ≥ 1 holds the odd indices below 2^l.
/// </summary>
public readonly record struct Node
{
    /// <summary>The deepest level that a node can have.</summary>
    public const int MaxLevel = 30;

    /// <summary>The node with this level and index.</summary>
    public Node(int level, int index)
    {
        bool exists =
            level == 0 ? index is 0 or 1 : level is > 0 and <= MaxLevel && (index & 1) == 1 && index >> level == 0;
        if (!exists)
        {
            throw new ArgumentOutOfRangeException(nameof(index), $"Level {level} has no index {index}.");
        }

        Rank = level == 0 ? index : (1 << (level - 1)) + 1 + (index >> 1);
    }

    /// <summary>The only node of level 1.</summary>
    public static Node Centre => new() { Rank = 2 };

    /// <summary>The place in the order by level and then index: 0 and 1 are the ends, 2 is the centre.</summary>
    public int Rank { get; private init; }

    /// <summary>The level.</summary>
    public int Level => Rank < 2 ? 0 : BitOperations.Log2((uint)(Rank - 1)) + 1;

    /// <summary>The index within the level.</summary>
    public int Index => Rank < 2 ? Rank : (2 * (Rank - 1 - (1 << (Level - 1)))) + 1;

    /// <summary>The node with this <see cref="Rank"/>.</summary>
    public static Node FromRank(int rank)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)rank, 1u << MaxLevel, nameof(rank));
        return new Node { Rank = rank };
    }

    /// <inheritdoc/>
    public override string ToString() => $"({Level}, {Index})";
}
