using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using PluginSparse.Files;
using PluginSparse.Simulators;

namespace PluginSparse.Executors.Slurm;

/// <summary>One run on the cluster, as its folder shows it.</summary>
internal sealed class SlurmRun
{
    private const int DigestBytes = 8;

    // A shell reports a death by signal as this plus the signal's number.
    private const int SignalBase = 128;

    private readonly Simulator _simulator;
    private readonly RunRequest _request;
    private readonly TimeSpan _fileLag;
    private readonly RunFiles _files;
    private readonly string _content;
    private Stopwatch? _sinceExit;

    /// <summary>Takes up the ticket that an earlier start of the study has left, if it is for this very run.</summary>
    public SlurmRun(Simulator simulator, RunRequest request, TimeSpan fileLag)
    {
        _simulator = simulator;
        _request = request;
        _fileLag = fileLag;

        // Jobs may overlap, so none can take its results from a file that they all share.
        _files = new RunFiles(simulator with { Parallel = int.MaxValue }, request);
        _content = ContentHash();
        Ticket? earlier = Ticket.Read(TicketPath);
        Ticket = earlier?.Content == _content ? earlier : null;
    }

    /// <summary>Null while it is not submitted.</summary>
    public Ticket? Ticket { get; private set; }

    /// <summary>Runs from when Slurm first showed it as ended, although its exit code is not to be seen.</summary>
    public Stopwatch? Missed { get; set; }

    /// <summary>The folder for Slurm's own messages.</summary>
    public string LogFolder => Path.Combine(Path.GetDirectoryName(_request.Folder)!, "slurm");

    // Both carry the array's name, so that a job from an abandoned attempt can neither start here nor pass for this one.
    public string Script => In($"{Ticket!.Name}.sh");

    private string ExitFile => In($"{Ticket!.Name}.exit");

    private string TicketPath => In("slurm-ticket.txt");

    private string LogPath => Path.Combine(LogFolder, Invariant($"{Ticket!.Name}-{Ticket.Index}.txt"));

    public void Prepare(string arrayName, int index)
    {
        Missed = null;
        _sinceExit = null;
        _files.Prepare();
        Ticket = new Ticket(arrayName, index, _content, Job: null);
        File.WriteAllText(Script, JobScript.ForRun(_files, _simulator.Timeout, _request.Folder, ExitFile));
        Ticket.Write(TicketPath);
    }

    /// <summary>Notes that Slurm has accepted its array.</summary>
    public void Book(string job)
    {
        Ticket = Ticket! with { Job = job };
        Ticket.Write(TicketPath);
    }

    /// <summary>Gives up the ticket, so that the run is submitted anew if it is asked for again.</summary>
    public void Release()
    {
        File.Delete(TicketPath);
        Ticket = null;
    }

    /// <summary>Whether the command has ended well, and its files are still on their way.</summary>
    public bool AwaitsFiles => _sinceExit?.Elapsed < _fileLag;

    /// <summary>The outcome, if the script has left its exit code. A signal may have been Slurm's, so that counts only if asked.</summary>
    public RunOutcome? Outcome(bool signalsToo = false)
    {
        string[] lines = File.Exists(ExitFile) ? File.ReadAllLines(ExitFile) : [];
        string ending = lines.FirstOrDefault() ?? "";
        if (ending == JobScript.SetupFailed)
        {
            return Failure("failed in its setup");
        }

        if (ending == JobScript.TimedOut)
        {
            return WithLastLines(_files.TimedOut());
        }

        if (!int.TryParse(ending, CultureInfo.InvariantCulture, out int code) || (code > SignalBase && !signalsToo))
        {
            return null;
        }

        return code == 0
            ? Results(lines[1..])
            : WithLastLines(RunOutcome.Failed(_request.Id, RunFiles.ExitCause(code)));
    }

    /// <summary>The failure of a run that Slurm has ended, by its state or else by its log; null if neither says so.</summary>
    public RunOutcome? EndedBySlurm(string? state)
    {
        string log = Read(LogPath).LastLines();
        string? cause = state switch
        {
            "TIMEOUT" or "DEADLINE" => "timed out",
            "CANCELLED" => "was cancelled",
            "OUT_OF_MEMORY" => "ran out of memory",
            "NODE_FAIL" or "BOOT_FAIL" => "was lost with its node",
            "PREEMPTED" => "was preempted",
            "COMPLETED" => null,
            _ when log.Contains("DUE TO TIME LIMIT", StringComparison.Ordinal) => "timed out",
            _ when log.Contains("CANCELLED AT", StringComparison.Ordinal) => "was cancelled",
            _ => null,
        };
        if (cause is null)
        {
            return null;
        }

        return Failure(state is null ? cause : $"{cause} ({state})");
    }

    public RunOutcome Lost(string? state) =>
        Failure(
            state is null
                ? "was lost, or cancelled before it started: Slurm no longer knows it"
                : $"ended as {state} without a result; check that its node sees the result folder"
        );

    private string ContentHash()
    {
        string words = string.Join('\0', [.. _files.Command, .. _request.Point.Select(Numbers.Exact)]);
        byte[] content = [.. Encoding.UTF8.GetBytes(words), .. _simulator.Templates.Values.SelectMany(SHA256.HashData)];
        return Convert.ToHexStringLower(SHA256.HashData(content)[..DigestBytes]);
    }

    // Half a log would give the number of an earlier iteration, so nothing is read until all is there.
    private RunOutcome? Results(string[] sizes)
    {
        _sinceExit ??= Stopwatch.StartNew();
        if (AwaitsFiles && !sizes.All(HasArrived))
        {
            return null;
        }

        if (Array.Find(sizes, line => !HasArrived(line) && File.Exists(In(NameIn(line)))) is { } cut)
        {
            return Failure($"left the file {NameIn(cut)}, of which only a part has arrived; raise simulator.file_lag");
        }

        RunOutcome outcome = _files.ReadOutcome(Read("stdout.txt", _files.NewReader()));
        return outcome.Failure is null ? outcome : WithLastLines(outcome);
    }

    private static string NameIn(string line) => line[(line.IndexOf(' ', StringComparison.Ordinal) + 1)..];

    private bool HasArrived(string line)
    {
        var file = new FileInfo(In(NameIn(line)));
        bool isListing = long.TryParse(line.Split(' ')[0], CultureInfo.InvariantCulture, out long size);
        return !isListing || (file.Exists && file.Length >= size);
    }

    private RunOutcome Failure(string cause) =>
        RunFiles.WithLastLines(
            RunOutcome.Failed(_request.Id, $"Slurm job {Ticket!.Task} {cause}"),
            Read("stderr.txt"),
            Read(LogPath)
        );

    private RunOutcome WithLastLines(RunOutcome failure) =>
        RunFiles.WithLastLines(failure, Read("stderr.txt"), Read("stdout.txt"));

    private string In(string name) => Path.Combine(_request.Folder, name);

    private OutputReader Read(string name, OutputReader? reader = null)
    {
        reader ??= new OutputReader([]);
        using Stream stream = File.Exists(In(name)) ? InputFile.Open(In(name)) : Stream.Null;
        reader.Read(stream);
        return reader;
    }
}
