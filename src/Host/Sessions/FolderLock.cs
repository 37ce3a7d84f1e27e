using PluginSparse.Files;

namespace PluginSparse.Host.Sessions;

/// <summary>
/// Lets one process at a time change a folder. The system's lock is freed however a process ends, but cluster file systems
/// may refuse it or keep it to one machine, and .NET then goes on without a word. So each process also writes a claim, and
/// then looks for others': of two that come at once, at least one sees the other.
/// </summary>
internal sealed class FolderLock(string folder) : IDisposable
{
    // Between two tries, in milliseconds.
    private const int ShortestPause = 20;
    private const int LongestPause = 80;

    private const int LargestFile = 1 << 20;

    // The systems' error codes for a file that another process has locked.
    private const int LinuxWouldBlock = 11;
    private const int WindowsInUse = 32;
    private const int MacWouldBlock = 35;

    private const string ClaimPrefix = ".claim-";
    private const int MostTries = 6;

    private static readonly TimeSpan s_renewal = FolderClaim.Lease / 8;

    private readonly Lock _lock = new();
    private readonly string _claimPath = Path.Combine(folder, $"{ClaimPrefix}{Guid.NewGuid():N}");
    private FileStream? _systemLock;
    private FolderClaim? _claim;
    private Timer? _renewer;

    private string LockPath => Path.Combine(folder, ".lock");

    // Who has the system's lock. Releases without claims write and read this too.
    private string HolderPath => Path.Combine(folder, ".holder");

    /// <exception cref="InputException">Another process holds the folder.</exception>
    public void Take()
    {
        // A `status` holds the lock for an instant, and two that come at once may both step back.
        string? holder = TryTake();
        for (int tries = 1; holder is not null && tries < MostTries; tries++)
        {
            Thread.Sleep(System.Security.Cryptography.RandomNumberGenerator.GetInt32(ShortestPause, LongestPause));
            holder = TryTake();
        }

        if (holder is not null)
        {
            throw new InputException(
                $"{folder}: this folder is in use by {holder}. Wait for it or stop it, or choose another folder with "
                    + $"--out. If it was killed on another machine, the folder is free {FolderClaim.Lease.Minutes} "
                    + "minutes later."
            );
        }

        File.WriteAllText(HolderPath, _claim!.Description);
        _renewer = new Timer(_ => Renew(), null, s_renewal, s_renewal);
    }

    /// <summary>Who holds the folder, or null if nobody does. Nothing is written.</summary>
    public string? Holder()
    {
        if (!File.Exists(LockPath))
        {
            return null;
        }

        using FileStream? probe = TrySystemLock(FileAccess.Read);
        return probe is null ? SystemHolder() : Rival(FolderClaim.Own(SystemLockWorks(FileAccess.Read)), tidies: false);
    }

    public void Dispose()
    {
        _renewer?.Dispose();
        Release();
    }

    private static string? ReadIfThere(string path)
    {
        try
        {
            return InputFile.ReadText(path, LargestFile);
        }
        catch (InputException)
        {
            return null;
        }
    }

    // Who stands in the way, or null.
    private string? TryTake()
    {
        _systemLock = TrySystemLock(FileAccess.ReadWrite);
        if (_systemLock is null)
        {
            return SystemHolder();
        }

        _claim = FolderClaim.Own(SystemLockWorks(FileAccess.ReadWrite));
        WriteClaim(_claim);
        string? rival = Rival(_claim, tidies: true);
        if (rival is not null)
        {
            Release();
        }

        return rival;
    }

    private string? Rival(FolderClaim judge, bool tidies)
    {
        foreach (string path in Directory.GetFiles(folder, ClaimPrefix + "*").Where(path => path != _claimPath))
        {
            // Opening the file first makes a network file system fetch its time anew.
            FolderClaim? claim = FolderClaim.Parse(ReadIfThere(path) ?? "");
            TimeSpan age = DateTime.UtcNow - File.GetLastWriteTimeUtc(path);
            if (claim?.Holds(judge, age) == true)
            {
                return claim.Description;
            }

            // One that cannot be read may be half written. Its writer will then see ours.
            if (tidies && (claim is not null || age > FolderClaim.Lease))
            {
                File.Delete(path);
            }
        }

        return null;
    }

    // The text never changes, so writing over it shows a reader nothing but a new time.
    private void WriteClaim(FolderClaim claim)
    {
        using var file = new FileStream(_claimPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        file.Write(System.Text.Encoding.UTF8.GetBytes(claim.Text()));
    }

    private void Renew()
    {
        lock (_lock)
        {
            try
            {
                if (_claim is not null)
                {
                    WriteClaim(_claim);
                }
            }
            catch (Exception error) when (ResultFolder.IsWriteFault(error))
            {
                // The journal will meet the same fault, and report it.
            }
        }
    }

    private void Release()
    {
        lock (_lock)
        {
            try
            {
                if (_claim is not null)
                {
                    File.Delete(_claimPath);
                }
            }
            catch (Exception error) when (ResultFolder.IsWriteFault(error))
            {
                // A claim that is left behind lapses, as after a kill.
            }

            _claim = null;
            _systemLock?.Dispose();
        }
    }

    private string SystemHolder() => Excerpt.Printable(ReadIfThere(HolderPath) ?? "another process");

    // Asked while we hold it, a lock that works refuses even us.
    private bool SystemLockWorks(FileAccess access)
    {
        using FileStream? second = TrySystemLock(access);
        return second is null;
    }

    private FileStream? TrySystemLock(FileAccess access)
    {
        try
        {
            FileMode mode = access == FileAccess.Read ? FileMode.Open : FileMode.OpenOrCreate;
            return new FileStream(LockPath, mode, access, FileShare.None);
        }
        catch (IOException error) when ((ushort)error.HResult is LinuxWouldBlock or WindowsInUse or MacWouldBlock)
        {
            return null;
        }
    }
}
