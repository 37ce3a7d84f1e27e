namespace PluginSparse.Host.Journaling;

/// <summary>What the entries of a journal amount to for one study. It changes only by taking in the next entry.</summary>
internal sealed class RecordedRuns(Study study)
{
    private const int LargestId = 999_999_999;

    private readonly JournalPoints _points = new(study.Space);
    private readonly string[] _outputs = [.. study.Outputs.Take(study.SimulatorOutputs)];
    private readonly HashSet<int> _simulatorFailures = [];

    /// <summary>The finished runs by their ids.</summary>
    public Dictionary<int, Evaluation> Finished { get; } = [];

    /// <summary>The points that were handed out and have no result yet.</summary>
    public Dictionary<int, double[]> Due { get; } = [];

    /// <summary>The points that were handed out, of the runs that were then made at other settings.</summary>
    public Dictionary<int, double[]> Asked { get; } = [];

    /// <summary>The runs that had finished when the application last had to start over.</summary>
    public HashSet<int> Earlier { get; } = [];

    /// <summary>The runs that were still going on when it did so.</summary>
    public IReadOnlyList<int> Carried { get; private set; } = [];

    /// <summary>The turns since then that did not wait for a whole batch, by their numbers.</summary>
    public Dictionary<int, Turn> Turns { get; } = [];

    /// <summary>The highest number among <see cref="Turns"/>.</summary>
    public int LastTurn { get; private set; }

    /// <summary>The runs that <c>ask</c> has printed, and that someone is thus working on.</summary>
    public HashSet<int> Taken { get; } = [];

    public int LastId { get; private set; }

    /// <summary>How many runs the simulator itself got through, whatever the formulas made of them.</summary>
    public int Successes { get; private set; }

    /// <summary>In how many runs the simulator itself failed.</summary>
    public int Failures => _simulatorFailures.Count;

    /// <summary>The simulator that the runs belong to; null in a new journal.</summary>
    public Dictionary<string, string>? Fingerprint { get; private set; }

    /// <summary>How their outputs were read; null if no command made them, or a version that did not record it.</summary>
    public Dictionary<string, string>? Reading { get; private set; }

    /// <summary>The runs whose first result was replaced, as <c>tell</c> can do.</summary>
    public HashSet<int> Corrected { get; } = [];

    /// <summary>Why the recorded runs cannot serve this study at all, or null.</summary>
    public string? Misfit { get; private set; }

    /// <summary>Whether the simulator itself failed in a finished run.</summary>
    public bool HasFailed(int id) => _simulatorFailures.Contains(id);

    /// <summary>The due runs that are still of use and that the budget covers, oldest first.</summary>
    public int[] Outstanding()
    {
        int affordable = (study.Budget ?? int.MaxValue) - Finished.Count;
        return [.. Due.Where(due => study.Space.Contains(due.Value)).Select(due => due.Key).Order().Take(affordable)];
    }

    /// <summary>The entry that hands out a point.</summary>
    public JournalEntry DueEntry(double[] point) =>
        new()
        {
            Format = _points.Format,
            Type = JournalEntry.DueType,
            Id = LastId + 1,
            Parameters = _points.Named(point),
        };

    /// <summary>The entry that ends a due run, with its outputs or else with the cause of its failure.</summary>
    public JournalEntry RunEntry(int id, IReadOnlyList<double> outputs, string? failure, double[]? used = null) =>
        new()
        {
            Format = _points.Format,
            Type = JournalEntry.RunType,
            Id = id,
            Parameters = _points.Named(used ?? Due[id]),
            Outputs = failure is null ? Named(_outputs, outputs) : null,
            Failure = failure,
        };

    /// <summary>Makes a point due without an entry, for a run that nobody has to make.</summary>
    public void AddUnwritten(double[] point)
    {
        LastId++;
        Due[LastId] = point;
    }

    /// <summary>Takes in an entry. False if it has an unknown type or lacks a field.</summary>
    public bool Apply(JournalEntry entry)
    {
        switch (entry)
        {
            case { Type: JournalEntry.SimulatorType, Fingerprint: not null }:
                Fingerprint = entry.Fingerprint;
                Reading = entry.Reading;
                return true;
            case { Type: JournalEntry.DueType or JournalEntry.RunType, Id: > 0 and <= LargestId, Parameters: not null }:
                return ApplyPoint(entry, entry.Id.Value, entry.Parameters);
            case { Type: JournalEntry.RestartType }:
                Restart(entry.Ids ?? []);
                return true;
            case { Type: JournalEntry.RetryType }:
                Reopen(entry.Id is int id ? [id] : [.. _simulatorFailures]);
                return true;
            case { Type: JournalEntry.TurnType, Number: > 0, Ids: not null, Free: > 0 }:
                Turns[entry.Number.Value] = new Turn(entry.Ids, entry.Free.Value);
                LastTurn = Math.Max(LastTurn, entry.Number.Value);
                return true;
            case { Type: JournalEntry.TakenType, Ids: not null }:
                Taken.UnionWith(entry.Ids);
                return true;
            default:
                return false;
        }
    }

    private static Dictionary<string, double> Named(string[] names, IReadOnlyList<double> values) =>
        names.Zip(values).ToDictionary();

    private void Restart(int[] carried)
    {
        Earlier.UnionWith(Finished.Keys);
        Carried = carried;
        Turns.Clear();
        LastTurn = 0;
    }

    private void Reopen(int[] ids)
    {
        foreach (int id in ids)
        {
            if (!Finished.Remove(id, out Evaluation? run))
            {
                continue;
            }

            Due[id] = run.Point;
            Earlier.Remove(id);
            Taken.Remove(id);
            bool hadFailed = _simulatorFailures.Remove(id);
            if (!hadFailed)
            {
                Successes--;
                Corrected.Add(id);
            }
        }
    }

    private bool ApplyPoint(JournalEntry entry, int id, Dictionary<string, JournalValue> parameters)
    {
        bool isRun = entry.Type == JournalEntry.RunType;
        if (isRun && entry.Outputs is null && entry.Failure is null)
        {
            return false;
        }

        LastId = Math.Max(LastId, id);
        Dictionary<string, double>? outputs = isRun && entry.Failure is null ? entry.Outputs : null;
        if (MisfitOf(parameters, outputs) is { } misfit)
        {
            // Only a result is a loss. A due or failed point of another study is simply passed over.
            Misfit ??= outputs is null ? null : misfit;
            return true;
        }

        if (Finished.ContainsKey(id))
        {
            return true;
        }

        double[] point = _points.Point(parameters);
        if (isRun)
        {
            Finish(id, point, outputs, entry.Failure);
        }
        else
        {
            Due[id] = point;
        }

        return point.All(double.IsFinite);
    }

    private string? MisfitOf(Dictionary<string, JournalValue> parameters, Dictionary<string, double>? outputs)
    {
        if (_points.Misfit(parameters) is { } misfit)
        {
            return misfit;
        }

        string? lacking = outputs is null ? null : Array.Find(_outputs, name => !outputs.ContainsKey(name));
        return lacking is null ? null : $"they lack the output '{lacking}'";
    }

    private void Finish(int id, double[] point, Dictionary<string, double>? outputs, string? failure)
    {
        if (Due.Remove(id, out double[]? asked) && !asked.AsSpan().SequenceEqual(point))
        {
            Asked.TryAdd(id, asked);
        }

        Evaluation run = study.Derive(point, Array.ConvertAll(_outputs, name => outputs?[name] ?? double.NaN));
        if (outputs is not null)
        {
            Finished[id] = run with { Id = id };
            Successes++;
            return;
        }

        Finished[id] = run with
        {
            Id = id,
            Failure = failure,
            Cost = double.PositiveInfinity,
            Violation = double.PositiveInfinity,
        };
        _simulatorFailures.Add(id);
    }
}
