namespace PluginSparse.Slicing;

/// <summary>The room that the tapes of a matrix share: in memory, and then in temporary files in a folder.</summary>
internal sealed class Storage(long memoryBytes, long mostDiskBytes, string folder)
{
    // In five dimensions, the steps of about 300,000 points fit the first, and those of 2 million both.
    private const long UsualMemoryBytes = 800_000_000;
    private const long UsualDiskBytes = 8_000_000_000;

    // The same disk may hold the journal, so most of its free space is left alone.
    private const double ShareOfFreeSpace = 0.25;

    private readonly Lazy<Room> _disk = new(() => new Room(Math.Min(mostDiskBytes, SpareBytes(folder))));

    public Room Memory { get; } = new(memoryBytes);

    public Room Disk => _disk.Value;

    public string Folder => folder;

    public static Storage Usual() => new(UsualMemoryBytes, UsualDiskBytes, Path.GetTempPath());

    private static long SpareBytes(string folder)
    {
        try
        {
            var drive = new DriveInfo(folder);
            return drive.DriveType == DriveType.Ram ? 0 : (long)(ShareOfFreeSpace * drive.AvailableFreeSpace);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return 0;
        }
    }
}
