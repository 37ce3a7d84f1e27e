using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using PluginSparse.Files;
using PluginSparse.Simulators;

namespace PluginSparse.Executors.Slurm;

/// <summary>
/// One run on the cluster, as its folder shows it. A ticket there names its array before that is submitted, so that a
/// study which is killed at any moment finds the job again.
/// </summary>
internal sealed class SlurmRun
{
    private const string TicketFormat = "1";

    private readonly Simulator _simulator;
    private readonly RunFiles _files;
    private readonly string _content;

    public SlurmRun(Simulator simulator, RunRequest request)
    {
        // Jobs may overlap, so none can take its results from a file that they all share.
        (_simulator, Request, _files) = (
            simulator,
            request,
            new RunFiles(simulator with { Parallel = int.MaxValue }, request)
        );
        _content = Convert.ToHexStringLower(
            SHA256.HashData([
                .. Encoding.UTF8.GetBytes(
                    string.Join('\0', [.. _files.Command, .. request.Point.Select(Numbers.Exact)])
                ),
                .. simulator.Templates.Values.SelectMany(SHA256.HashData),
            ])[..8]
        );
        if (
            File.Exists(Ticket)
            && File.ReadAllText(Ticket).Split(' ', StringSplitOptions.TrimEntries)
                is [TicketFormat, string name, string index, string content, string job]
            && content == _content
            && int.TryParse(index, CultureInfo.InvariantCulture, out int task)
        )
        {
            (ArrayName, Index, Job) = (name, task, job.Length > 0 ? job : null);
        }
    }

    public RunRequest Request { get; }

    /// <summary>The name of its array; null until it has a ticket.</summary>
    public string? ArrayName { get; private set; }

    public int Index { get; private set; }

    /// <summary>The number of its array; null until Slurm is known to have accepted that.</summary>
    public string? Job { get; private set; }

    /// <summary>When Slurm first showed it as ended although its exit code is not to be seen.</summary>
    public long? MissedSince { get; set; }

    /// <summary>The folder for Slurm's own messages.</summary>
    public string LogFolder => Path.Combine(Path.GetDirectoryName(Request.Folder)!, "slurm");

    // Both carry the array's name, so that a job from an abandoned attempt can neither start here nor pass for this one.
    public string Script => In($"{ArrayName}.sh");

    private string ExitFile => In($"{ArrayName}.exit");

    private string Ticket => In("slurm-ticket.txt");

    public void Prepare(string arrayName, int index)
    {
        (ArrayName, Index, MissedSince) = (arrayName, index, null);
        _files.Prepare();
        File.WriteAllText(Script, JobScript.ForRun(_files.Command, _simulator, Request.Folder, ExitFile));
        Book(null);
    }

    public void Book(string? job)
    {
        Job = job;
        File.WriteAllText(Ticket + ".tmp", Invariant($"{TicketFormat} {ArrayName} {Index} {_content} {Job}\n"));
        File.Move(Ticket + ".tmp", Ticket, overwrite: true);
    }

    /// <summary>Gives up the ticket, so that the run is submitted anew if it is asked for again.</summary>
    public void Release()
    {
        File.Delete(Ticket);
        ArrayName = null;
    }

    /// <summary>The outcome, if the script has left its exit code. A signal may have been Slurm's, so that counts only if asked.</summary>
    public RunOutcome? Outcome(bool signalsToo = false)
    {
        string text = File.Exists(ExitFile) ? File.ReadAllText(ExitFile).Trim() : "";
        RunOutcome? outcome =
            text == JobScript.TimedOut ? _files.TimedOut()
            : !int.TryParse(text, CultureInfo.InvariantCulture, out int code) || (code > 128 && !signalsToo) ? null
            : code == 0 ? _files.ReadOutcome(Read("stdout.txt"))
            : RunOutcome.Failed(Request.Id, RunFiles.ExitCause(code));
        return outcome?.Failure is null ? outcome : WithLastLines(outcome);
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
            _ when log.Contains("DUE TO TIME LIMIT", StringComparison.Ordinal) => "timed out",
            _ => log.Contains("CANCELLED AT", StringComparison.Ordinal) ? "was cancelled" : null,
        };
        return cause is null ? null : Failure(state is null ? cause : $"{cause} ({state})");
    }

    public RunOutcome Lost(string? state) =>
        Failure(
            state is null
                ? "was lost, or cancelled before it started: Slurm no longer knows it"
                : $"ended as {state} without a result; check that its node sees the result folder"
        );

    private string LogPath => Path.Combine(LogFolder, Invariant($"{ArrayName}-{Index}.txt"));

    private RunOutcome Failure(string cause) =>
        RunFiles.WithLastLines(
            RunOutcome.Failed(Request.Id, Invariant($"Slurm job {Job ?? ArrayName}_{Index} {cause}")),
            Read("stderr.txt"),
            Read(LogPath)
        );

    private RunOutcome WithLastLines(RunOutcome failure) =>
        RunFiles.WithLastLines(failure, Read("stderr.txt"), Read("stdout.txt"));

    private string In(string name) => Path.Combine(Request.Folder, name);

    private OutputReader Read(string name)
    {
        var reader = new OutputReader(_simulator.Outputs);
        using Stream stream = File.Exists(In(name)) ? InputFile.Open(In(name)) : Stream.Null;
        reader.Read(stream);
        return reader;
    }
}
