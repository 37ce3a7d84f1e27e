using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace PluginSparse.Grids;

/// <summary>Lets arrays, such as points or level vectors, be keys by the bits of their contents.</summary>
public sealed class SequenceComparer<T> : IEqualityComparer<T[]>
    where T : unmanaged
{
    private SequenceComparer() { }

    /// <summary>The one comparer.</summary>
    [SuppressMessage("Design", "CA1000", Justification = "As EqualityComparer<T>.Default.")]
    public static SequenceComparer<T> Instance { get; } = new();

    /// <inheritdoc/>
    public bool Equals(T[]? x, T[]? y) =>
        MemoryMarshal.AsBytes(x.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(y.AsSpan()));

    /// <inheritdoc/>
    public int GetHashCode(T[] obj)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(obj.AsSpan()));
        return hash.ToHashCode();
    }
}
