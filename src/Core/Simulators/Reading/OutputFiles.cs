using System.Text;
using PluginSparse.Files;
using PluginSparse.Simulators.Templates;

namespace PluginSparse.Simulators.Reading;

/// <summary>Finds the texts that hold one run's outputs, and reads each once. No file counts that the run did not write.</summary>
internal sealed class OutputFiles(Simulator simulator, RunRequest run, string workingFolder)
{
    public const string Log = "stdout.txt";

    /// <summary>Within a run's folder, its copies of the files that the next run overwrites.</summary>
    public const string KeptFolder = "kept";

    private const string CutLogEnd = "[The rest was read but not kept.]\n";
    private const long LargestKept = 256 << 20;

    private readonly RunValues _values = new(simulator, run);

    private IEnumerable<string> Files =>
        simulator.Outputs.Select(name => FileOf(simulator, name)).OfType<string>().Distinct();

    /// <summary>The file in which an output is looked for; null for standard output.</summary>
    public static string? FileOf(Simulator simulator, string output) =>
        simulator.Rules.TryGetValue(output, out ReadRule? rule) ? rule.File : simulator.Results;

    /// <summary>A reader of the outputs that are in this file, or in standard output.</summary>
    public static OutputReader ReaderOf(Simulator simulator, string? file)
    {
        string[] names = [.. simulator.Outputs.Where(name => FileOf(simulator, name) == file)];
        return new OutputReader(new OutputNames(simulator with { Outputs = names }));
    }

    /// <summary>Notes which files are there before the run, and gives the time for the copies of its templates.</summary>
    public DateTime NoteStart()
    {
        var start = RunStart.Now(Files.SelectMany(Places));
        if (simulator.Templates.Count > 0 || start.Files.Count > 0)
        {
            start.Write(run.Folder);
        }

        return start.Stamp;
    }

    public DateTime? ResultsWritten()
    {
        string? path = simulator.Results is null ? null : Places(simulator.Results).FirstOrDefault(File.Exists);
        return path is null ? null : File.GetLastWriteTimeUtc(path);
    }

    /// <param name="printed">The standard output of a run that has just ended; null for a run that ended earlier.</param>
    /// <param name="writtenBefore">When the results file was last written before the run, if the executor knows.</param>
    public Readings Read(OutputReader? printed, DateTime? writtenBefore)
    {
        KeepLog(printed);
        Dictionary<string, OutputReading> readings = [];
        foreach (IGrouping<string?, string> names in simulator.Outputs.GroupBy(name => FileOf(simulator, name)))
        {
            Func<string, OutputReading> read = names.Key is null
                ? ReadLog(printed)
                : ReadFile(names.Key, hasJustEnded: printed is not null, writtenBefore);
            foreach (string name in names)
            {
                readings[name] = read(name);
            }
        }

        return new Readings([.. simulator.Outputs.Select(name => readings[name])]);
    }

    private static Func<string, OutputReading> Absent(string source, string fault) =>
        name => new OutputReading(name, source, null, fault);

    private static bool IsCut(string log)
    {
        using Stream stream = InputFile.Open(log);
        byte[] end = new byte[Math.Min(CutLogEnd.Length, stream.Length)];
        stream.Seek(-end.Length, SeekOrigin.End);
        stream.ReadExactly(end);
        return Encoding.ASCII.GetString(end) == CutLogEnd;
    }

    private static void TryToKeep(Action keep)
    {
        try
        {
            keep();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A copy that cannot be made must not cost the run.
        }
    }

    private void KeepLog(OutputReader? printed)
    {
        string log = Path.Combine(run.Folder, Log);
        if (!File.Exists(log) && printed?.WholeText is { Length: > 0 } text)
        {
            TryToKeep(() => File.WriteAllText(log, text));
        }
    }

    private Func<string, OutputReading> ReadLog(OutputReader? printed)
    {
        const string Description = "its standard output";
        bool needsNoRules = simulator.Rules.Count == 0 && simulator.NumberStyle == new NumberStyle();
        if (printed is not null && (printed.Simulator is not null || needsNoRules))
        {
            return name => printed.Reading(name, Log, Description);
        }

        string log = Path.Combine(run.Folder, Log);
        if (!File.Exists(log) || IsCut(log))
        {
            string absence = $"' is missing from {Description}, of which {Log} has nothing or only the start";
            return name => new OutputReading(name, Log, null, OutputReading.FaultStart + name + absence);
        }

        return Scan(null, log, Log, Description);
    }

    private Func<string, OutputReading> ReadFile(string file, bool hasJustEnded, DateTime? writtenBefore)
    {
        string name = _values.FillKey(file);
        string kept = Path.Combine(run.Folder, KeptFolder, Uri.EscapeDataString(name));
        var start = RunStart.Read(run.Folder);
        bool isResults = file == simulator.Results;
        bool IsWritten(string path) =>
            File.Exists(path)
            && start?.WasThere(path) != true
            && !(isResults && File.GetLastWriteTimeUtc(path) == writtenBefore);

        // A file that all runs share could hold any run's results, so it counts only while they take turns.
        bool mayShare = hasJustEnded && simulator.Parallel is null or 1;
        string? path = Places(file).FirstOrDefault(path => (mayShare || IsOwn(file, path)) && IsWritten(path));
        if (path is not null && !IsOwn(file, path) && new FileInfo(path).Length <= LargestKept)
        {
            TryToKeep(() =>
            {
                Directory.CreateDirectory(Path.GetDirectoryName(kept)!);
                File.Copy(path, kept, overwrite: true);
            });
        }

        path ??= !hasJustEnded && File.Exists(kept) ? kept : null;
        if (path is not null)
        {
            return Scan(file, path, SourceName(path), isResults ? "its results file" : SourceName(path));
        }

        bool isShared = simulator.Parallel > 1 && Places(file).Any(place => !IsOwn(file, place) && IsWritten(place));
        string advice = isShared
            ? " of its own; runs that overlap each need one in {run_dir}, or with {id} in its name"
            : "";
        return Absent(
            name,
            $"{Readings.UnwrittenStart}{(isResults ? "results file" : "file")} {Excerpt.Of(file)}{advice}"
        );
    }

    private Func<string, OutputReading> Scan(string? file, string path, string source, string description)
    {
        try
        {
            OutputReader reader = ReaderOf(simulator, file);
            using Stream stream = InputFile.Open(path);
            reader.Read(stream);
            return name => reader.Reading(name, source, description);
        }
        catch (InputException error)
        {
            return name => new OutputReading(
                name,
                source,
                null,
                $"{OutputReading.FaultStart}{name}' is in {error.Message}"
            );
        }
    }

    // A relative name is looked for in the run's folder, where the command starts, and in the study's folder.
    private IEnumerable<string> Places(string file) =>
        new[] { run.Folder, workingFolder, simulator.WorkingFolder }
            .Select(folder => Path.GetFullPath(_values.FillKey(file), folder))
            .Distinct();

    private bool IsOwn(string file, string path)
    {
        bool startsInOwnFolder = simulator.Folder is not null && _values.IsOwn(simulator.Folder);
        bool isInOwnFolder = IsInside(path, run.Folder) || (startsInOwnFolder && IsInside(path, workingFolder));
        return isInOwnFolder || _values.IsOwn(file);
    }

    private static bool IsInside(string path, string folder) =>
        path.StartsWith(
            Path.TrimEndingDirectorySeparator(folder) + Path.DirectorySeparatorChar,
            StringComparison.Ordinal
        );

    private string SourceName(string path) =>
        IsInside(path, run.Folder) ? Path.GetRelativePath(run.Folder, path) : path;
}
