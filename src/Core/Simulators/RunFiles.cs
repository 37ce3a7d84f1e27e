using System.Text;
using System.Text.RegularExpressions;
using PluginSparse.Files;

namespace PluginSparse.Simulators;

/// <summary>One run's placeholders, folder and results, for executors that start a command.</summary>
public sealed class RunFiles
{
    private const int MaxResultBytes = 1 << 30;

    private readonly Simulator _simulator;
    private readonly RunRequest _run;
    private readonly Dictionary<string, string> _values;

    /// <summary>The files of a run.</summary>
    public RunFiles(Simulator simulator, RunRequest run)
    {
        (_simulator, _run) = (simulator, run);
        _values = simulator
            .Parameters.Zip(run.Point)
            .ToDictionary(pair => $"{{{pair.First}}}", pair => Numbers.Exact(pair.Second));
        (_values["{run_dir}"], _values["{id}"]) = (run.Folder, Numbers.Exact(run.Id));
    }

    /// <summary>The program and its arguments with the placeholders filled in. A relative program is found from the study's folder.</summary>
    public IReadOnlyList<string> Command =>
        [.. _simulator.Command.Select((word, k) => k == 0 ? Program(Fill(word, _values)) : Fill(word, _values))];

    // A plain name is looked for in the run's folder and then in the study's, where the command starts. A file that all
    // runs share could hold any run's results, so it counts only while they take turns.
    private string[] ResultPaths =>
        _simulator.Results is not { } name
            ? []
            :
            [
                .. new[] { _run.Folder, _simulator.WorkingFolder }
                    .Select(folder => Path.GetFullPath(Fill(name, _values), folder))
                    .Distinct()
                    .Where(path =>
                        _simulator.Parallel is null or 1
                        || name.Contains("{id}", StringComparison.Ordinal)
                        || path.StartsWith(_run.Folder + Path.DirectorySeparatorChar, StringComparison.Ordinal)
                    ),
            ];

    /// <summary>The cause of a failure with this exit code.</summary>
    public static string ExitCause(int code) =>
        code is > 128 and < 160 ? $"exit code {code} (signal {code - 128})" : $"exit code {code}";

    /// <summary>A failure with the simulator's own last words added to its cause.</summary>
    public static RunOutcome WithLastLines(RunOutcome failure, OutputReader errors, OutputReader output) =>
        (errors.LastLines() is { Length: > 0 } lines ? lines : output.LastLines()) is { Length: > 0 } last
            ? RunOutcome.Failed(failure.Id, $"{failure.Failure}; its last lines: {last}")
            : failure;

    /// <summary>The outcome of a run that took longer than the study allows.</summary>
    public RunOutcome TimedOut() =>
        RunOutcome.Failed(_run.Id, Invariant($"timed out after {_simulator.Timeout?.TotalSeconds} s"));

    /// <summary>Makes the run's folder anew, with the templates filled in.</summary>
    public void Prepare()
    {
        if (Directory.Exists(_run.Folder))
        {
            Directory.Delete(_run.Folder, recursive: true);
        }

        Directory.CreateDirectory(_run.Folder);
        foreach ((string name, byte[] template) in _simulator.Templates)
        {
            // Latin-1 carries the bytes of any 8-bit encoding through unchanged.
            Encoding encoding =
                template is [0xFF, 0xFE, ..] ? Encoding.Unicode
                : template is [0xFE, 0xFF, ..] ? Encoding.BigEndianUnicode
                : Encoding.Latin1;
            string Recode(string text) =>
                encoding == Encoding.Latin1 ? encoding.GetString(Encoding.UTF8.GetBytes(text)) : text;
            string path = Path.Combine(_run.Folder, name),
                source = Path.Combine(_simulator.WorkingFolder, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllBytes(
                path,
                encoding.GetBytes(
                    Fill(
                        encoding.GetString(template),
                        _values.ToDictionary(pair => Recode(pair.Key), pair => Recode(pair.Value))
                    )
                )
            );
            if (!OperatingSystem.IsWindows() && File.Exists(source))
            {
                File.SetUnixFileMode(path, File.GetUnixFileMode(source) | UnixFileMode.UserWrite);
            }
        }
    }

    /// <summary>When the results file was last written, if it exists. Ask before the command starts.</summary>
    public DateTime? ResultsWritten() =>
        ResultPaths.FirstOrDefault(File.Exists) is { } path ? File.GetLastWriteTimeUtc(path) : null;

    /// <summary>The outcome of a run whose command ended well, from its results file or else from what it printed.</summary>
    /// <param name="printed">Its standard output.</param>
    /// <param name="writtenBefore">From <see cref="ResultsWritten"/>, so that another run's file is not taken for this one's.</param>
    public RunOutcome ReadOutcome(OutputReader printed, DateTime? writtenBefore = null)
    {
        if (_simulator.Results is null)
        {
            return printed.Outcome(_run.Id, "its standard output");
        }

        if (ResultPaths.FirstOrDefault(File.Exists) is not { } path || File.GetLastWriteTimeUtc(path) == writtenBefore)
        {
            return RunOutcome.Failed(
                _run.Id,
                $"it did not write the results file {Excerpt.Of(_simulator.Results)}{(ResultPaths.Length < 2 && _simulator.Parallel > 1 ? " of its own; runs that overlap each need one in {run_dir}, or with {id} in its name" : "")}"
            );
        }

        try
        {
            var reader = new OutputReader(_simulator.Outputs);
            using Stream stream = InputFile.Open(path, MaxResultBytes);
            reader.Read(stream);
            return reader.Outcome(_run.Id, "its results file");
        }
        catch (InputException error)
        {
            return RunOutcome.Failed(_run.Id, error.Message);
        }
    }

    // One pass, so that a value is never searched for placeholders itself.
    private static string Fill(string text, Dictionary<string, string> values) =>
        Regex.Replace(text, string.Join('|', values.Keys.Select(Regex.Escape)), match => values[match.Value]);

    private string Program(string name) =>
        Path.GetFileName(name) == name ? name : Path.GetFullPath(name, _simulator.WorkingFolder);
}
