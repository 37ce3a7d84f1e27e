using System.Globalization;

namespace PluginSparse.Host.Sessions;

/// <summary>A process's written claim on a result folder, for where the system's lock does not reach.</summary>
/// <param name="Host">The name of its machine.</param>
/// <param name="Boot">What tells this start of the machine from others; empty where the system does not say.</param>
/// <param name="Process">Its number.</param>
/// <param name="Began">When it started, in seconds since 1970.</param>
/// <param name="HasSystemLock">Whether the system's lock worked for it.</param>
/// <param name="Description">Who it is, for people.</param>
internal sealed record FolderClaim(
    string Host,
    string Boot,
    int Process,
    long Began,
    bool HasSystemLock,
    string Description
)
{
    /// <summary>A claim from another machine holds for this long after it was last renewed.</summary>
    public static readonly TimeSpan Lease = TimeSpan.FromMinutes(2);

    private const string BootFile = "/proc/sys/kernel/random/boot_id";

    // Linux derives a start time from the clock, which may have been set since.
    private const int StartSlackSeconds = 120;

    public static FolderClaim Own(bool hasSystemLock)
    {
        int id = Environment.ProcessId;
        string host = Environment.MachineName;
        string boot = File.Exists(BootFile) ? File.ReadAllText(BootFile).Trim() : "";
        string description = Invariant(
            $"process {id} of {Environment.UserName} on {host}, since {DateTime.Now:yyyy-MM-dd HH:mm:ss}"
        );
        return new FolderClaim(host, boot, id, StartOf(id) ?? 0, hasSystemLock, description);
    }

    /// <summary>Null if the text is no claim.</summary>
    public static FolderClaim? Parse(string text)
    {
        if (
            text.Split('\n') is not [string host, string boot, string process, string began, string locked, string who]
            || !int.TryParse(process, CultureInfo.InvariantCulture, out int id)
            || !long.TryParse(began, CultureInfo.InvariantCulture, out long start)
        )
        {
            return null;
        }

        return new FolderClaim(host, boot, id, start, locked == bool.TrueString, Files.Excerpt.Printable(who));
    }

    public string Text() => Invariant($"{Host}\n{Boot}\n{Process}\n{Began}\n{HasSystemLock}\n{Description}");

    /// <summary>Whether its process still runs, as far as one can tell who has got past the system's lock.</summary>
    /// <param name="judge">The process that asks.</param>
    /// <param name="age">How long ago the claim was renewed.</param>
    public bool Holds(FolderClaim judge, TimeSpan age)
    {
        // Containers on one machine have names of their own, but share its locks.
        bool sharesKernel = Boot == judge.Boot && (Boot.Length > 0 || Host == judge.Host);
        if (sharesKernel && HasSystemLock && judge.HasSystemLock)
        {
            return false;
        }

        if (sharesKernel && Host == judge.Host)
        {
            return StartOf(Process) is long start && Math.Abs(start - Began) <= StartSlackSeconds;
        }

        return age < Lease;
    }

    private static long? StartOf(int id)
    {
        try
        {
            // A process that was killed stays listed until its parent asks for it, but holds no memory.
            using var process = System.Diagnostics.Process.GetProcessById(id);
            return process.WorkingSet64 == 0 ? null : new DateTimeOffset(process.StartTime).ToUnixTimeSeconds();
        }
        catch (Exception error)
            when (error is ArgumentException or InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return null;
        }
    }
}
