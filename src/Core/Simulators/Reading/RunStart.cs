using System.Globalization;

namespace PluginSparse.Simulators.Reading;

/// <summary>What was there before a run. It lies in the run's folder, so that it still holds after a restart.</summary>
/// <param name="Stamp">The time of writing that all copies of templates were given.</param>
/// <param name="Files">When each of the files that might hold outputs had last been written.</param>
internal sealed record RunStart(DateTime Stamp, IReadOnlyDictionary<string, DateTime> Files)
{
    public const string FileName = ".before-run";

    // Even a file system that keeps times to two seconds stores this one exactly, and dates the run's files later.
    private const long StampTicks = 2 * TimeSpan.TicksPerSecond;

    public static RunStart Now(IEnumerable<string> paths)
    {
        var stamp = new DateTime(((DateTime.UtcNow.Ticks / StampTicks) - 1) * StampTicks, DateTimeKind.Utc);
        return new RunStart(stamp, paths.Distinct().Where(File.Exists).ToDictionary(path => path, LastWritten));
    }

    /// <summary>Null if the folder has no such note.</summary>
    public static RunStart? Read(string folder)
    {
        string note = Path.Combine(folder, FileName);
        Dictionary<string, DateTime> times = [];
        foreach (string line in File.Exists(note) ? File.ReadAllLines(note) : [])
        {
            if (
                line.Split(' ', 2) is [string time, string path]
                && DateTime.TryParse(
                    time,
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.RoundtripKind,
                    out DateTime written
                )
            )
            {
                times[path] = written;
            }
        }

        return times.Remove("*", out DateTime stamp) ? new RunStart(stamp, times) : null;
    }

    public void Write(string folder) =>
        File.WriteAllLines(
            Path.Combine(folder, FileName),
            Files.Prepend(KeyValuePair.Create("*", Stamp)).Select(file => Invariant($"{file.Value:O} {file.Key}"))
        );

    /// <summary>Whether a file is still as it was before the run.</summary>
    public bool WasThere(string path)
    {
        DateTime written = LastWritten(path);
        return written == Stamp || (Files.TryGetValue(path, out DateTime before) && written == before);
    }

    private static DateTime LastWritten(string path) =>
        (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)).LastWriteTimeUtc;
}
