using System.Runtime.CompilerServices;

namespace PluginSparse.Kernel;

/// <summary>Hands out pieces of a buffer that belongs to the calling thread, each aligned to a cache line.</summary>
internal unsafe struct Scratch
{
    private const int CacheLine = 64;

    // No caller takes more pieces than this, so this much slack covers their alignment.
    private const int MaxPieces = 16;

    [ThreadStatic]
    private static byte[]? s_buffer;

    private byte* _next;

    /// <summary>Starts over with room for this many bytes. Pieces from earlier calls on this thread become invalid.</summary>
    public Scratch(long bytes)
    {
        bytes += MaxPieces * CacheLine;
        if (s_buffer is null || s_buffer.Length < bytes)
        {
            s_buffer = GC.AllocateUninitializedArray<byte>(checked((int)bytes), pinned: true);
        }

        _next = (byte*)Unsafe.AsPointer(ref s_buffer[0]);
    }

    public T* Take<T>(int count)
        where T : unmanaged
    {
        var piece = (T*)(((nuint)_next + CacheLine - 1) & ~(nuint)(CacheLine - 1));
        _next = (byte*)(piece + count);
        return piece;
    }
}
