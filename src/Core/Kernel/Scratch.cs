using System.Runtime.CompilerServices;

namespace PluginSparse.Kernel;

/// <summary>
/// Hands out pieces of a buffer that belongs to the calling thread, each aligned to a cache line. Starting anew makes
/// the thread's earlier pieces of that buffer invalid.
/// </summary>
internal unsafe struct Scratch
{
    private const int CacheLine = 64;

    // No caller takes more pieces than this, so this much slack covers their alignment.
    private const int MostPieces = 16;

    [ThreadStatic]
    private static long[]? s_zeros;

    [ThreadStatic]
    private static long[]? s_leftovers;

    private byte* _next;

    private Scratch(ref long[]? buffer, long bytes)
    {
        long length = (bytes + (MostPieces * CacheLine)) / sizeof(long);
        if (buffer is null || buffer.Length < length)
        {
            buffer = GC.AllocateArray<long>(checked((int)length), pinned: true);
        }

        _next = (byte*)Unsafe.AsPointer(ref buffer[0]);
    }

    /// <summary>
    /// Memory that is all zero, and that the caller must leave so. A point touches little of a large grid, and clearing
    /// just that keeps its cost apart from the size of the grid.
    /// </summary>
    public static Scratch Zeros(long bytes) => new(ref s_zeros, bytes);

    /// <summary>Memory with whatever its last user left there.</summary>
    public static Scratch Leftovers(long bytes) => new(ref s_leftovers, bytes);

    public T* Take<T>(int count)
        where T : unmanaged
    {
        var piece = (T*)(((nuint)_next + CacheLine - 1) & ~(nuint)(CacheLine - 1));
        _next = (byte*)(piece + count);
        return piece;
    }
}
