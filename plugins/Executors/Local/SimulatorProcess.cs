using System.Diagnostics;
using System.Text;
using PluginSparse.Simulators;

namespace PluginSparse.Executors.Local;

/// <summary>One running command. Both of its output streams are read all the time, so it never blocks on them.</summary>
internal sealed class SimulatorProcess : IDisposable
{
    // Descendants inherit this variable, which finds them even after they have left the process tree.
    private const string Marker = "PLUGINSPARSE_RUN_DIR";

    // How long a process that was left in the background may keep the command's output open.
    private static readonly TimeSpan s_drainTime = TimeSpan.FromSeconds(2);

    private readonly Process _process;
    private readonly string _folder;
    private readonly Task _drained;

    public SimulatorProcess(IReadOnlyList<string> command, Simulator simulator, string folder)
    {
        (_folder, Output, Errors) = (folder, new OutputReader(simulator.Outputs), new OutputReader([]));
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            WorkingDirectory = simulator.WorkingFolder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [Marker] = folder },
        };
        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            string cure = File.Exists(Path.Combine(simulator.WorkingFolder, command[0]))
                ? "Write a program in the study's folder as ./NAME, make it executable, or put its interpreter first"
                : "Install it or correct its path; each argument needs its own entry in the list";
            throw new SimulatorException(
                $"The command '{command[0]}' cannot be started: {new Win32Exception(error.NativeErrorCode).Message}. {cure}."
            );
        }

        _process.StandardInput.Close();
        _drained = Task.WhenAll(
            Drain(_process.StandardOutput, Output, "stdout.txt"),
            Drain(_process.StandardError, Errors, "stderr.txt")
        );
    }

    public OutputReader Output { get; }

    public OutputReader Errors { get; }

    /// <summary>Ends every process of this user that was started for a run's folder. Only Linux shows their variables.</summary>
    public static void KillMarked(string folder)
    {
        byte[] marker = Encoding.UTF8.GetBytes($"{Marker}={folder}\0");
        for (int round = 0, killed = 1; OperatingSystem.IsLinux() && killed > 0 && round < 10; round++)
        {
            killed = Directory
                .EnumerateDirectories("/proc")
                .Count(entry => int.TryParse(Path.GetFileName(entry), out int id) && KillIfMarked(id, marker));
        }
    }

    /// <summary>The exit code, or null after a time-out. After that or a cancellation, no descendant is left.</summary>
    public async Task<int?> WaitAsync(TimeSpan? timeout, CancellationToken cancellation)
    {
        bool exited = await EndsWithinAsync(
            _process.WaitForExitAsync(CancellationToken.None),
            timeout ?? Timeout.InfiniteTimeSpan,
            cancellation
        );
        if (!exited)
        {
            _process.Kill(entireProcessTree: true);
        }

        if (!exited || _process.ExitCode != 0 || !await EndsWithinAsync(_drained, s_drainTime, CancellationToken.None))
        {
            KillMarked(_folder);
            await EndsWithinAsync(_drained, s_drainTime, CancellationToken.None);
        }

        return exited ? _process.ExitCode
            : cancellation.IsCancellationRequested ? throw new OperationCanceledException(cancellation)
            : null;
    }

    public void Dispose() => _process.Dispose();

    private static async Task<bool> EndsWithinAsync(Task task, TimeSpan time, CancellationToken cancellation)
    {
        await task.WaitAsync(time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return task.IsCompleted;
    }

    private static bool KillIfMarked(int id, byte[] marker)
    {
        try
        {
            if (File.ReadAllBytes(Invariant($"/proc/{id}/environ")).AsSpan().IndexOf(marker) < 0)
            {
                return false;
            }

            using var process = Process.GetProcessById(id);
            process.Kill();
            return true;
        }
        catch (Exception error)
            when (error
                    is IOException
                        or UnauthorizedAccessException
                        or ArgumentException
                        or InvalidOperationException
                        or Win32Exception
            )
        {
            // It has ended meanwhile, or belongs to someone else.
            return false;
        }
    }

    private Task Drain(StreamReader source, OutputReader reader, string logName) =>
        Task.Factory.StartNew(
            () =>
            {
                using var logged = new LoggedStream(source.BaseStream, Path.Combine(_folder, logName));
                reader.Read(logged);
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
}
