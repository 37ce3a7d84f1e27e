using PluginSparse.Files;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Journaling;

/// <summary>
/// All that a study has paid for or handed out. It holds the simulator's outputs and not the objective, so it still
/// serves when the question changes. Without a file it lives in memory only. Its methods are safe across threads.
/// </summary>
internal sealed class Journal : IDisposable
{
    private const int LongestCause = 2000;

    // Keeps a line that lists runs well below the limit of a line.
    private const int MostIdsPerLine = 50_000;

    private readonly Lock _lock = new();
    private readonly JournalFile? _file;
    private readonly bool _isPaidFor;

    /// <exception cref="InputException">The file is damaged, or from a later version.</exception>
    public Journal(string? path, CheckedStudy study)
    {
        _isPaidFor = study.Simulation is not null;
        Runs = new RecordedRuns(study.Study);
        if (path is not null)
        {
            _file = new JournalFile(path);
            Read(_file);
        }
    }

    /// <summary>What is recorded. While runs go on, its finished and due runs are read through the methods here.</summary>
    public RecordedRuns Runs { get; }

    /// <summary>The result of a run, or null while it is due.</summary>
    public Evaluation? Result(int id)
    {
        lock (_lock)
        {
            return Runs.Finished.GetValueOrDefault(id);
        }
    }

    /// <summary>The point of a run, or null unless it is due.</summary>
    public double[]? DuePoint(int id)
    {
        lock (_lock)
        {
            return Runs.Due.GetValueOrDefault(id);
        }
    }

    /// <summary>Takes a simulator as the one that all runs belong to, and rules as those by which they were read.</summary>
    public void Adopt(Dictionary<string, string> fingerprint, Dictionary<string, string>? reading) =>
        Write(
            new JournalEntry
            {
                Format = JournalEntry.FirstFormat,
                Type = JournalEntry.SimulatorType,
                Fingerprint = fingerprint,
                Reading = reading,
            }
        );

    /// <summary>Gives a point its id. Only a point that someone has to run is written down.</summary>
    public int HandOut(double[] point)
    {
        lock (_lock)
        {
            if (_isPaidFor)
            {
                Write(Runs.DueEntry(point));
            }
            else
            {
                Runs.AddUnwritten(point);
            }

            return Runs.LastId;
        }
    }

    /// <summary>Ends a due run, which was made at its point unless other settings are given.</summary>
    public Evaluation Record(RunOutcome outcome, double[]? used = null)
    {
        string? cause = outcome.Failure is { } text
            ? Excerpt.Printable(text[..Math.Min(text.Length, LongestCause)])
            : null;
        lock (_lock)
        {
            Write(Runs.RunEntry(outcome.Id, outcome.Outputs, cause, used));
            return Runs.Finished[outcome.Id];
        }
    }

    /// <summary>Notes what a search was told and asked while runs went on, so that a replay can do the same.</summary>
    public void Record(int number, Turn turn) =>
        Write(
            new JournalEntry
            {
                Format = JournalEntry.LatestFormat,
                Type = JournalEntry.TurnType,
                Number = number,
                Ids = turn.Told,
                Free = turn.Free,
            }
        );

    /// <summary>Notes that someone works on these due runs.</summary>
    public void Take(IEnumerable<int> ids)
    {
        foreach (int[] line in ids.Except(Runs.Taken).ToList().Chunk(MostIdsPerLine))
        {
            Write(
                new JournalEntry
                {
                    Format = JournalEntry.LatestFormat,
                    Type = JournalEntry.TakenType,
                    Ids = line,
                }
            );
        }
    }

    /// <summary>Makes all finished runs earlier ones. The next attempt begins with the carried runs still going on.</summary>
    public void Restart(int[] carried)
    {
        var entry = new JournalEntry { Type = JournalEntry.RestartType };
        Write(carried.Length == 0 ? entry : entry with { Format = JournalEntry.LatestFormat, Ids = carried });
    }

    /// <summary>Makes the runs in which the simulator failed due again.</summary>
    public void RetryFailed() => Write(new JournalEntry { Type = JournalEntry.RetryType });

    /// <summary>Makes a run due again if it has finished, so that its result can be corrected.</summary>
    public void Reopen(int id)
    {
        if (Result(id) is not null)
        {
            Write(new JournalEntry { Type = JournalEntry.RetryType, Id = id });
        }
    }

    /// <summary>Saves what was recorded. Formulas cost nothing to compute again, so they do not wait for the disk.</summary>
    public void Commit()
    {
        lock (_lock)
        {
            _file?.Flush(toDisk: _isPaidFor);
        }
    }

    public void Dispose() => _file?.Dispose();

    private void Read(JournalFile file)
    {
        foreach ((JournalEntry entry, long line) in file.Read())
        {
            if (entry.Format > JournalEntry.LatestFormat)
            {
                throw new InputException(
                    $"{file.Path}:{line}: the journal has format {entry.Format}, and this version reads up to "
                        + $"{JournalEntry.LatestFormat}. Upgrade PluginSparse."
                );
            }

            if (!Runs.Apply(entry))
            {
                throw file.Damaged(line, "the entry has an unknown type or lacks a field");
            }
        }
    }

    private void Write(JournalEntry entry)
    {
        lock (_lock)
        {
            _file?.Append(entry);
            Runs.Apply(entry);
        }
    }
}
