using PluginSparse.Grids;

namespace PluginSparse.Searches;

/// <summary>Collects what the procedures of a <see cref="ScriptedSearch"/> ask for during one turn, and finds their answers.</summary>
internal sealed class ProposalDesk(SearchState first)
{
    private readonly HashSet<double[]> _asked = new(SequenceComparer<double>.Instance);

    public SearchState State { get; private set; } = first;

    /// <summary>What has been asked for in this turn.</summary>
    public List<Proposal> Proposals { get; private set; } = [];

    public int Remaining => Math.Max(State.Remaining - Proposals.Count, 0);

    public int Idle => Math.Max(State.Free - Proposals.Count, 0);

    public void BeginTurn(SearchState state)
    {
        State = state;
        Proposals = [];
        _asked.Clear();
    }

    public bool IsNew(double[] point) => !_asked.Contains(point) && State.IsNew(point);

    /// <summary>Passes on the proposals that need a run. False if there is nothing to wait for.</summary>
    public bool Submit(Proposal[] proposals)
    {
        bool mustWait = false;
        foreach (Proposal proposal in proposals.Where(proposal => AnswerTo(proposal) is null))
        {
            bool needsRun = IsNew(proposal.Point);
            if (needsRun && State.Remaining == 0)
            {
                break;
            }

            // Two points may round to one run, so only the host can tell where the budget ends.
            if (needsRun)
            {
                Proposals.Add(proposal);
                _asked.Add(proposal.Point);
            }

            mustWait = true;
        }

        return mustWait;
    }

    /// <summary>Whether a proposal of an earlier turn is still being run.</summary>
    public bool IsPending(Proposal proposal) =>
        State.Pending.Count > 0 && AnswerTo(proposal) is null && !State.IsNew(proposal.Point);

    /// <summary>The runs of some proposals, up to the first that has none.</summary>
    public IReadOnlyList<Observation> Answers(Proposal[] proposals) =>
        [.. proposals.Select(AnswerTo).TakeWhile(answer => answer is not null).OfType<Observation>()];

    private Observation? AnswerTo(Proposal proposal) => State.Find(proposal.Point);
}
