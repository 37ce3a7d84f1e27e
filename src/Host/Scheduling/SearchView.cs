namespace PluginSparse.Host.Scheduling;

/// <summary>The ledger as a search sees it, in the unit cube. Here alone do its points change to and from the user's units.</summary>
internal sealed class SearchView(ParameterSpace space, Ledger ledger, int workers)
{
    private readonly List<Observation> _finished = [];
    private readonly Dictionary<int, Observation> _byId = [];
    private readonly Dictionary<int, Proposal> _proposals = [];

    public SearchState State(int free)
    {
        ObserveNewRuns();
        return new SearchState
        {
            Finished = _finished,
            Pending = [.. ledger.Pending.Select(id => space.ToUnit(ledger.PointOf(id)))],
            Free = Math.Min(free, ledger.Remaining),
            Workers = workers,
            Remaining = ledger.Remaining,
            Find = Find,
            IsNew = point => ledger.IdAt(UserPoint(point)) is null,
        };
    }

    /// <summary>Makes proposals pending. False if the course has left the journal.</summary>
    public bool TryAdmit(IReadOnlyList<Proposal> proposals)
    {
        int pendingBefore = ledger.Pending.Count;
        List<int>? ids = ledger.Admit(
            proposals.Select(proposal => new Request(UserPoint(proposal.Point), proposal.IsRepeat))
        );
        if (ids is null)
        {
            return false;
        }

        HashSet<int> added = [.. ledger.Pending.Skip(pendingBefore)];
        foreach ((int id, Proposal proposal) in ids.Zip(proposals))
        {
            if (added.Remove(id))
            {
                _proposals[id] = proposal;
            }
        }

        return true;
    }

    private Observation? Find(double[] point) =>
        ledger.IdAt(UserPoint(point)) is int id ? _byId.GetValueOrDefault(id) : null;

    private double[] UserPoint(double[] point)
    {
        if (point.Length != space.Dimension || point.Any(double.IsNaN))
        {
            throw new ArgumentException($"A search's point needs {space.Dimension} coordinates, none of them NaN.");
        }

        return space.FromUnit(point);
    }

    private void ObserveNewRuns()
    {
        while (_finished.Count < ledger.History.Count)
        {
            Evaluation run = ledger.History[_finished.Count];
            _proposals.Remove(run.Id, out Proposal? proposal);
            var observation = new Observation(space.ToUnit(run.Point), run) { Proposal = proposal };
            _finished.Add(observation);
            _byId[run.Id] = observation;
        }
    }
}
