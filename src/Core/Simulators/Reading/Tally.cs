namespace PluginSparse.Simulators.Reading;

/// <summary>Draws one number from all that a rule finds, as its keys <c>take</c> and <c>last</c> say.</summary>
internal sealed class Tally(Take take, int? window)
{
    private readonly Queue<Finding> _recent = new();
    private Finding? _chosen;
    private long _count;
    private long _firstLine;
    private double _sum;

    public Finding? Result
    {
        get
        {
            if (window is null)
            {
                return _chosen is { Fault: null } && take is not (Take.First or Take.Last)
                    ? Summarize(_chosen)
                    : _chosen;
            }

            var recent = new Tally(take, window: null);
            foreach (Finding finding in _recent)
            {
                recent.Add(finding);
            }

            return recent.Result;
        }
    }

    public static Tally For(ReadRule rule)
    {
        // What follows a marker is a block, and later blocks may well match the same pattern.
        bool looksForwards = rule is { After: not null, Pattern: not null, Last: null };
        return new Tally(rule.Take ?? (looksForwards ? Take.First : Take.Last), rule.Last);
    }

    public void Add(Finding finding)
    {
        if (window is not null)
        {
            _recent.Enqueue(finding);
            if (_recent.Count > window)
            {
                _recent.Dequeue();
            }

            return;
        }

        _firstLine = _count == 0 ? finding.Line : _firstLine;
        _count++;
        _sum += finding.Value;
        if (_chosen is null || Replaces(finding, _chosen))
        {
            _chosen = finding;
        }
    }

    // One number that cannot be read spoils a smallest, largest or mean value.
    private bool Replaces(Finding next, Finding chosen) =>
        take switch
        {
            Take.Last => true,
            Take.First => false,
            _ when chosen.Fault is not null => false,
            _ when next.Fault is not null => true,
            Take.Min => next.Value < chosen.Value,
            Take.Max => next.Value > chosen.Value,
            _ => true,
        };

    private Finding Summarize(Finding chosen)
    {
        double value = take == Take.Mean ? _sum / _count : chosen.Value;
        return chosen with
        {
            Value = value,
            Summary = Invariant($"the {take.ToString().ToLowerInvariant()} of {_count} from line {_firstLine} on"),
            Fault = double.IsFinite(value) ? null : "has a mean that is not a finite number",
        };
    }
}
