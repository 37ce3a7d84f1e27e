using System.Diagnostics;
using PluginSparse.Simulators;

namespace PluginSparse.Executors.Local;

/// <summary>One running command. Both of its output streams are read all the time, so it never blocks on them.</summary>
internal sealed class SimulatorProcess : IDisposable
{
    /// <summary>How long a command has between SIGTERM and SIGKILL.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    // How long a process that was left in the background may keep the command's output open.
    private static readonly TimeSpan s_drainTime = TimeSpan.FromSeconds(2);

    private readonly Process _process;
    private readonly WindowsJob? _job;
    private readonly string _folder;
    private readonly Task _drained;

    /// <exception cref="SimulatorException">The program cannot be started.</exception>
    public SimulatorProcess(RunFiles files, Simulator simulator, string folder)
    {
        _folder = folder;
        Output = files.NewReader();
        _process = Start(files, simulator, folder);
        _job = OperatingSystem.IsWindows() ? new WindowsJob(_process) : null;
        if (files.StandardInput is string input)
        {
            _ = PipeThreads.Run(() => Feed(input, _process.StandardInput.BaseStream));
        }
        else
        {
            _process.StandardInput.BaseStream.Dispose();
        }

        _drained = Task.WhenAll(
            PipeThreads.Run(() => Drain(_process.StandardOutput, Output, "stdout.txt")),
            PipeThreads.Run(() => Drain(_process.StandardError, Errors, "stderr.txt"))
        );
    }

    public OutputReader Output { get; }

    public OutputReader Errors { get; } = new([]);

    /// <summary>The exit code, or null after a time-out. After that or a cancellation, no descendant is left.</summary>
    public async Task<int?> WaitAsync(TimeSpan? timeout, CancellationToken cancellation)
    {
        Task exit = _process.WaitForExitAsync(CancellationToken.None);
        await EndsWithinAsync(exit, timeout ?? Timeout.InfiniteTimeSpan, cancellation);
        if (!_process.HasExited)
        {
            await StopAsync(exit);
            await EndsWithinAsync(_drained, s_drainTime, CancellationToken.None);
            cancellation.ThrowIfCancellationRequested();
            return null;
        }

        bool endedCleanly =
            _process.ExitCode == 0 && await EndsWithinAsync(_drained, s_drainTime, CancellationToken.None);
        if (!endedCleanly)
        {
            await EndDescendantsAsync();
            await EndsWithinAsync(_drained, s_drainTime, CancellationToken.None);
        }

        return _process.ExitCode;
    }

    public void Dispose()
    {
        if (OperatingSystem.IsWindows())
        {
            _job!.Dispose();
        }

        _process.Dispose();
    }

    private static Process Start(RunFiles files, Simulator simulator, string folder)
    {
        IReadOnlyList<string> command = files.BareCommand;
        string program = Programs.Find(command[0], files.WorkingFolder)
            ?? throw CannotStart(command[0], "No such program is on the PATH", simulator);
        bool isBatchFile = OperatingSystem.IsWindows() && BatchFile.Is(program);
        if (isBatchFile && !File.Exists(program))
        {
            throw CannotStart(command[0], "There is no such file", simulator);
        }

        ProcessStartInfo start = isBatchFile
            ? new(BatchFile.Shell, BatchFile.ShellArguments([program, .. command.Skip(1)]))
            : new(program, command.Skip(1));
        start.WorkingDirectory = files.WorkingFolder;
        start.RedirectStandardInput = true;
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        start.Environment[RunProcesses.Marker] = folder;
        start.Environment["PWD"] = files.WorkingFolder;
        try
        {
            Signals.LetChildrenHaveBrokenPipes();
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw CannotStart(command[0], new Win32Exception(error.NativeErrorCode).Message, simulator);
        }
    }

    private static SimulatorException CannotStart(string program, string cause, Simulator simulator)
    {
        string cure = File.Exists(Path.Combine(simulator.WorkingFolder, program))
            ? "Make it executable, or put its interpreter first"
            : "Install it or correct its path; each argument needs its own entry in the list";
        return new SimulatorException($"The command '{program}' cannot be started: {cause}. {cure}.");
    }

    private static async Task<bool> EndsWithinAsync(Task task, TimeSpan time, CancellationToken cancellation)
    {
        await task.WaitAsync(time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return task.IsCompleted;
    }

    private static void Feed(string path, Stream input)
    {
        try
        {
            using (input)
            {
                using Stream source = File.OpenRead(path);
                source.CopyTo(input);
            }
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            // A command need not read all of its input.
        }
    }

    private async Task StopAsync(Task exit)
    {
        if (OperatingSystem.IsLinux())
        {
            await new RunProcesses(_folder).EndAsync(_process.Id, Grace);
            return;
        }

        if (!OperatingSystem.IsWindows())
        {
            Signals.Send(_process.Id, Signals.Terminate);
            await EndsWithinAsync(exit, Grace, CancellationToken.None);
        }

        try
        {
            // This also finds a child that was started in the instant before the command joined its job.
            _process.Kill(entireProcessTree: true);
        }
        catch (Exception error) when (error is AggregateException or InvalidOperationException or Win32Exception)
        {
            // One that is ending already cannot be killed.
        }

        await EndDescendantsAsync();
    }

    private Task EndDescendantsAsync()
    {
        if (!OperatingSystem.IsWindows())
        {
            return new RunProcesses(_folder).EndAsync(null, Grace);
        }

        _job!.EndAll();
        return Task.CompletedTask;
    }

    private void Drain(StreamReader source, OutputReader reader, string logName)
    {
        using var logged = new LoggedStream(source.BaseStream, Path.Combine(_folder, logName));
        reader.Read(logged);
    }
}
