namespace PluginSparse.Slicing;

/// <summary>Bytes that several threads share out. After one request has failed, all later ones do.</summary>
internal sealed class Room(long bytes)
{
    private long _left = bytes;

    public bool TryTake(long wanted) => Interlocked.Add(ref _left, -wanted) >= 0;
}
