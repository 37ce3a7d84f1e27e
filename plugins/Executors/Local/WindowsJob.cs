using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace PluginSparse.Executors.Local;

/// <summary>
/// A job object of Windows, which holds a command and all that it starts, also once their parents have gone. If this
/// process is killed, Windows closes the job and so ends them.
/// </summary>
[SupportedOSPlatform("windows")]
internal sealed class WindowsJob : IDisposable
{
    private const int ExtendedLimitInformation = 9;
    private const uint MayBreakAway = 0x800;
    private const uint KillOnClose = 0x2000;

    private readonly SafeFileHandle _job = CreateJobObjectW(0, 0);

    /// <summary>Takes in a process that has just started. Where Windows refuses, the job stays empty.</summary>
    public WindowsJob(Process process)
    {
        SetLimits(MayBreakAway | KillOnClose);
        _ = AssignProcessToJobObject(_job, process.SafeHandle);
    }

    public void EndAll() => _ = TerminateJobObject(_job, 1);

    /// <summary>Leaves what still runs alone, such as a licence server that a run has started for the next ones.</summary>
    public void Dispose()
    {
        SetLimits(MayBreakAway);
        _job.Dispose();
    }

    [DllImport("kernel32"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern SafeFileHandle CreateJobObjectW(nint security, nint name);

    [DllImport("kernel32"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern bool SetInformationJobObject(SafeFileHandle job, int kind, in Limits limits, int size);

    [DllImport("kernel32"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern bool AssignProcessToJobObject(SafeFileHandle job, SafeProcessHandle process);

    [DllImport("kernel32"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern bool TerminateJobObject(SafeFileHandle job, uint exitCode);

    private void SetLimits(uint flags) =>
        _ = SetInformationJobObject(_job, ExtendedLimitInformation, new Limits(flags), Marshal.SizeOf<Limits>());

    // JOBOBJECT_EXTENDED_LIMIT_INFORMATION in a 64-bit process. Only its flags are used.
    [StructLayout(LayoutKind.Explicit, Size = 144)]
    private readonly struct Limits(uint flags)
    {
        [FieldOffset(16)]
        private readonly uint _flags = flags;
    }
}
