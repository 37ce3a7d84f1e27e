using PluginSparse.Simulators.Reading;
using PluginSparse.Simulators.Templates;

namespace PluginSparse.Simulators;

/// <summary>One run's placeholders, folder and results, for executors that start a command.</summary>
public sealed class RunFiles
{
    private const string LaunchScript = "cd \"$1\" && exec <\"$2\" && shift 2 && exec \"$@\"";

    private static readonly string[] s_windowsEndings = [".com", ".exe", ".bat", ".cmd"];

    private readonly Simulator _simulator;
    private readonly RunRequest _run;
    private readonly RunValues _values;
    private readonly OutputFiles _outputFiles;

    /// <summary>The files of a run.</summary>
    public RunFiles(Simulator simulator, RunRequest run)
    {
        _simulator = simulator;
        _run = run;
        _values = new RunValues(simulator, run);
        WorkingFolder = Path.GetFullPath(_values.FillKey(simulator.Folder ?? "."), simulator.WorkingFolder);
        _outputFiles = new OutputFiles(simulator, run, WorkingFolder);
    }

    /// <summary>The full path of the folder in which <see cref="BareCommand"/> is to start.</summary>
    public string WorkingFolder { get; }

    /// <summary>The full path of the file that <see cref="BareCommand"/> is to get as standard input; null for none.</summary>
    public string? StandardInput => _simulator.StandardInput is { } name ? Path.Combine(_run.Folder, name) : null;

    /// <summary>
    /// The program and its arguments with the placeholders filled in. A relative program is found from
    /// <see cref="WorkingFolder"/> if it is there, and otherwise from the study's folder.
    /// </summary>
    public IReadOnlyList<string> BareCommand =>
        [.. _simulator.Command.Select(_values.FillKey).Select((word, k) => k == 0 ? Program(word) : word)];

    /// <summary>
    /// The command for an executor that starts it in the study's folder and without input. If the study asks for another
    /// folder or for input, a shell in front of <see cref="BareCommand"/> sees to that.
    /// </summary>
    public IReadOnlyList<string> Command =>
        _simulator is { Folder: null, StandardInput: null }
            ? BareCommand
            : ["sh", "-c", LaunchScript, "sh", WorkingFolder, StandardInput ?? "/dev/null", .. BareCommand];

    /// <summary>The names that a program's file may have, in the order to try them. Windows adds an ending such as .exe.</summary>
    public static IEnumerable<string> FileNamesOf(string program)
    {
        bool hasEnding = s_windowsEndings.Contains(Path.GetExtension(program), StringComparer.OrdinalIgnoreCase);
        if (hasEnding || !OperatingSystem.IsWindows())
        {
            return [program];
        }

        // A file without any ending is a script for another system.
        IEnumerable<string> completed = s_windowsEndings.Select(ending => program + ending);
        return Path.HasExtension(program) ? completed.Append(program) : completed;
    }

    /// <summary>The cause of a failure with this exit code.</summary>
    public static string ExitCause(int code)
    {
        // A shell reports a death by signal as 128 plus the signal's number. Windows has no signals.
        bool isSignal = code is > 128 and < 160 && !OperatingSystem.IsWindows();
        return isSignal ? $"exit code {code} (signal {code - 128})" : $"exit code {code}";
    }

    /// <summary>A failure with the simulator's own last words added to its cause.</summary>
    public static RunOutcome WithLastLines(RunOutcome failure, OutputReader errors, OutputReader output)
    {
        string lines = errors.LastLines();
        if (lines.Length == 0)
        {
            lines = output.LastLines();
        }

        return lines.Length == 0
            ? failure
            : RunOutcome.Failed(failure.Id, $"{failure.Failure?.TrimEnd('.')}; its last lines: {lines}");
    }

    /// <summary>The outcome of a run that took longer than the study allows.</summary>
    public RunOutcome TimedOut() =>
        RunOutcome.Failed(_run.Id, Invariant($"timed out after {_simulator.Timeout?.TotalSeconds} s"));

    /// <summary>Makes the run's folder anew, with the templates filled in, and notes which results are there already.</summary>
    public void Prepare()
    {
        if (Directory.Exists(_run.Folder))
        {
            Directory.Delete(_run.Folder, recursive: true);
        }

        Directory.CreateDirectory(_run.Folder);
        DateTime stamp = _outputFiles.NoteStart();
        TemplateWriter.Write(_simulator, _values, _run.Folder, stamp);
        Directory.CreateDirectory(WorkingFolder);
    }

    /// <summary>A reader for the command's standard output, which knows the study's rules.</summary>
    public OutputReader NewReader() => OutputFiles.ReaderOf(_simulator, file: null);

    /// <summary>When the results file was last written, if it exists. <see cref="Prepare"/> notes this by itself.</summary>
    public DateTime? ResultsWritten() => _outputFiles.ResultsWritten();

    /// <summary>The outcome of a run whose command ended well, from its files and from what it printed.</summary>
    /// <param name="printed">Its standard output.</param>
    /// <param name="writtenBefore">From <see cref="ResultsWritten"/>; needed only without <see cref="Prepare"/>.</param>
    public RunOutcome ReadOutcome(OutputReader printed, DateTime? writtenBefore = null) =>
        _outputFiles.Read(printed, writtenBefore).Outcome(_run.Id);

    /// <summary>Reads what a run that ended earlier has left, by today's rules.</summary>
    internal Readings ReadKept() => _outputFiles.Read(printed: null, writtenBefore: null);

    /// <summary>A template as this run gets it.</summary>
    internal byte[] Fill(byte[] template) => _values.FillTemplate(template);

    private static bool IsExecutable(string path)
    {
        const UnixFileMode Anyone = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;
        var file = new FileInfo(path);
        return file.Exists && (OperatingSystem.IsWindows() || (file.UnixFileMode & Anyone) != 0);
    }

    private string Program(string name)
    {
        if (Path.GetFileName(name) == name)
        {
            // The file that is fingerprinted comes before those on the PATH.
            string[] folders =
            [
                Path.Combine(_simulator.WorkingFolder, _simulator.Folder ?? ""),
                _simulator.WorkingFolder,
            ];
            IEnumerable<string> paths = folders.SelectMany(folder => FileNamesOf(Path.Combine(folder, name)));
            return paths.FirstOrDefault(IsExecutable) ?? name;
        }

        string inStudy = Path.GetFullPath(name, _simulator.WorkingFolder);
        return FileNamesOf(Path.GetFullPath(name, WorkingFolder)).FirstOrDefault(WillExist)
            ?? FileNamesOf(inStudy).FirstOrDefault(File.Exists)
            ?? inStudy;
    }

    // The run's folder may not have been made yet, so the templates are asked too.
    private bool WillExist(string path)
    {
        string inRun = Path.GetRelativePath(_run.Folder, path);
        return _simulator.Templates.ContainsKey(inRun)
            || _simulator.TemplateEntries.ContainsKey(inRun)
            || File.Exists(path);
    }
}
