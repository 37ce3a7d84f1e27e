using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Runs;

/// <summary>
/// All that a study has paid for or handed out. It holds the simulator's outputs and not the objective, so it still
/// serves when the question changes. Without a file it lives in memory only.
/// </summary>
internal sealed class Journal : IDisposable
{
    private const int Format = 1;

    private readonly JournalFile? _file;
    private readonly Study _study;
    private readonly string[] _parameters;
    private readonly string[] _outputs;
    private readonly Dictionary<string, string> _fingerprint;
    private readonly bool _isPaidFor;
    private readonly HashSet<int> _retryable = [];
    private Dictionary<string, string>? _recordedFingerprint;
    private int _lastId;

    public Journal(string? path, CheckedStudy study)
    {
        (_study, _outputs, _fingerprint, _isPaidFor) = (
            study.Study,
            study.SimulatorKeys.Outputs,
            study.Fingerprint,
            study.Simulator is not null
        );
        _parameters = [.. _study.Space.Parameters.Select(parameter => parameter.Name)];
        _file = path is null ? null : new JournalFile(path);
        foreach ((JournalEntry entry, long line) in _file?.Read() ?? [])
        {
            if (entry.Format > Format)
            {
                throw new InputException(
                    $"{path}:{line}: the journal has format {entry.Format}, and this version reads up to {Format}. Upgrade PluginSparse."
                );
            }

            if (!Apply(entry))
            {
                throw _file!.Damaged(line, "the entry has an unknown type or lacks a field");
            }
        }
    }

    /// <summary>The finished runs by their ids.</summary>
    public Dictionary<int, Evaluation> Finished { get; } = [];

    /// <summary>The points that were handed out and have no result yet.</summary>
    public Dictionary<int, double[]> Due { get; } = [];

    /// <summary>The runs that had finished when the application last had to start over.</summary>
    public HashSet<int> Earlier { get; } = [];

    /// <summary>How many runs the simulator itself got through, whatever the formulas made of them.</summary>
    public int Successes { get; private set; }

    public int Failures => _retryable.Count;

    /// <summary>Why the recorded runs cannot serve this study at all, or null.</summary>
    public string? Misfit { get; private set; }

    /// <summary>What differs between the recorded simulator and the study's. One that is run by hand differs from none.</summary>
    public string[] Changes =>
        Successes == 0 || _recordedFingerprint is not { Count: > 0 } recorded || _fingerprint.Count == 0
            ? []
            :
            [
                .. recorded
                    .Keys.Union(_fingerprint.Keys)
                    .Where(part => recorded.GetValueOrDefault(part) != _fingerprint.GetValueOrDefault(part)),
            ];

    /// <summary>Takes the study's simulator as the one that all runs belong to.</summary>
    public void AdoptSimulator()
    {
        if (
            _recordedFingerprint is null
            || (_fingerprint.Count > 0 && !_fingerprint.ToHashSet().SetEquals(_recordedFingerprint))
        )
        {
            Write(
                new JournalEntry
                {
                    Format = Format,
                    Type = JournalEntry.SimulatorType,
                    Fingerprint = _fingerprint,
                }
            );
        }
    }

    /// <summary>Gives a point its id. Only a point that someone has to run is written down.</summary>
    public int HandOut(double[] point)
    {
        if (_isPaidFor)
        {
            Write(
                new JournalEntry
                {
                    Type = JournalEntry.DueType,
                    Id = _lastId + 1,
                    Parameters = Named(_parameters, point),
                }
            );
        }
        else
        {
            Due[++_lastId] = point;
        }

        return _lastId;
    }

    public Evaluation Record(RunOutcome outcome)
    {
        Write(
            new JournalEntry
            {
                Type = JournalEntry.RunType,
                Id = outcome.Id,
                Parameters = Named(_parameters, Due[outcome.Id]),
                Outputs = outcome.Failure is null ? Named(_outputs, outcome.Outputs) : null,
                Failure = outcome.Failure is { } cause
                    ? Files.Excerpt.Printable(cause[..Math.Min(cause.Length, 2000)])
                    : null,
            }
        );
        return Finished[outcome.Id];
    }

    /// <summary>Makes all finished runs earlier ones.</summary>
    public void Restart() => Write(new JournalEntry { Type = JournalEntry.RestartType });

    /// <summary>Makes the runs in which the simulator failed due again.</summary>
    public void RetryFailed() => Write(new JournalEntry { Type = JournalEntry.RetryType });

    /// <summary>Makes a run due again if it has finished, so that its result can be corrected.</summary>
    public void Reopen(int id)
    {
        if (Finished.ContainsKey(id))
        {
            Write(new JournalEntry { Type = JournalEntry.RetryType, Id = id });
        }
    }

    /// <summary>Saves what was recorded. Formulas cost nothing to compute again, so they do not wait for the disk.</summary>
    public void Commit() => _file?.Flush(_isPaidFor);

    public void Dispose() => _file?.Dispose();

    private static Dictionary<string, double> Named(string[] names, IReadOnlyList<double> values) =>
        names.Zip(values).ToDictionary();

    private void Write(JournalEntry entry)
    {
        _file?.Append(entry);
        Apply(entry);
    }

    private bool Apply(JournalEntry entry)
    {
        switch (entry)
        {
            case { Type: JournalEntry.SimulatorType, Fingerprint: { } fingerprint }:
                _recordedFingerprint = fingerprint;
                return true;
            case { Type: JournalEntry.RestartType }:
                Earlier.UnionWith(Finished.Keys);
                return true;
            case { Type: JournalEntry.RetryType }:
                foreach (int id in entry.Id is int one ? [one] : _retryable.ToArray())
                {
                    if (Finished.Remove(id, out Evaluation? run))
                    {
                        Due[id] = run.Point;
                        Earlier.Remove(id);
                        Successes -= _retryable.Remove(id) ? 0 : 1;
                    }
                }

                return true;
            case { Type: JournalEntry.DueType, Id: > 0 and < 1_000_000_000, Parameters: not null }:
            case { Type: JournalEntry.RunType, Id: > 0 and < 1_000_000_000, Parameters: not null }
            and ({ Outputs: not null } or { Failure: not null }):
                return ApplyPoint(entry, entry.Id.Value, entry.Parameters);
            default:
                return false;
        }
    }

    private bool ApplyPoint(JournalEntry entry, int id, Dictionary<string, double> parameters)
    {
        _lastId = Math.Max(_lastId, id);
        bool succeeded = entry is { Type: JournalEntry.RunType, Failure: null };
        string? misfit =
            parameters.Count != _parameters.Length || !_parameters.All(parameters.ContainsKey)
                ? $"they have the parameters {string.Join(", ", parameters.Keys)}"
            : succeeded && Array.Find(_outputs, name => !entry.Outputs!.ContainsKey(name)) is { } lacking
                ? $"they lack the output '{lacking}'"
            : null;
        if (misfit is not null || Finished.ContainsKey(id))
        {
            Misfit ??= succeeded ? misfit : null;
            return true;
        }

        double[] point = Array.ConvertAll(_parameters, name => parameters[name]);
        if (entry.Type == JournalEntry.DueType)
        {
            Due[id] = point;
            return true;
        }

        Evaluation run = _study.Derive(
            point,
            Array.ConvertAll(_outputs, name => succeeded ? entry.Outputs![name] : double.NaN)
        );
        Due.Remove(id);
        Finished[id] = succeeded
            ? run with
            {
                Id = id,
            }
            : run with
            {
                Id = id,
                Failure = entry.Failure,
                Cost = double.PositiveInfinity,
                Violation = double.PositiveInfinity,
            };
        Successes += succeeded ? 1 : 0;
        _retryable.UnionWith(succeeded ? [] : [id]);
        return point.All(double.IsFinite);
    }
}
