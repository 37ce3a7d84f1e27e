using PluginSparse.Host.Journaling;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Scheduling;

/// <summary>
/// The one loop through which every run of an attempt goes: asked for, journaled as due, carried out, journaled as
/// finished, told. It owns the budget, the stop rules and cancellation, and says why it stopped as a value.
/// </summary>
internal sealed class StudyLoop : ISearchRunner
{
    // With nothing pending, a search that proposes only known points this often in a row has run out of ideas.
    private const int MostBarrenTurns = 100;

    private readonly CheckedStudy _study;
    private readonly Workers _workers;
    private readonly Turns _turns;
    private readonly CancellationToken _cancellation;

    public StudyLoop(CheckedStudy study, Journal journal, Workers workers, Pace pace, CancellationToken cancellation)
    {
        _study = study;
        _workers = workers;
        _cancellation = cancellation;
        Ledger = new Ledger(study.Study, journal, study.Simulation?.Written);
        _turns = new Turns(journal, Ledger, workers, pace);
    }

    public Ledger Ledger { get; }

    public int WorkerCount => _workers.Count;

    /// <summary>Why the attempt is over without a result; null while it may go on.</summary>
    public LoopEnd? Suspension { get; private set; }

    /// <summary>Whether the application has handed it a search.</summary>
    public bool HasSearched { get; private set; }

    /// <summary>Runs one batch. The answer ends where the budget does, and is null if the attempt is over.</summary>
    public async ValueTask<IReadOnlyList<Evaluation>?> RunBatchAsync(IReadOnlyList<double[]> points)
    {
        if (Hindrance() is not null)
        {
            return null;
        }

        List<int>? ids = Ledger.Admit(points.Select(point => new Request(point)));
        LoopEnd? end = ids is null ? LoopEnd.Diverged : await FinishPendingAsync();
        if (ids is null || end?.IsSuspension() == true)
        {
            Suspension = end;
            return null;
        }

        return [.. ids.Select(id => Ledger.Told(id)).TakeWhile(run => run is not null).OfType<Evaluation>()];
    }

    public async ValueTask<SearchOutcome> RunAsync(ISearch search)
    {
        if (_study.Study.Objectives.Count > 1 && !search.Traits.HandlesSeveralObjectives)
        {
            throw new InputException("This search does not handle several objectives. Choose another.", "search");
        }

        HasSearched = true;
        var view = new SearchView(_study.Study.Space, Ledger, WorkerCount);
        LoopEnd end = Hindrance() ?? AdmitStart() ?? await SearchAsync(search, view);
        if (!end.IsSuspension())
        {
            end = await FinishPendingAsync() ?? end;
        }

        if (end.IsSuspension())
        {
            Suspension = end;
        }

        SearchEnd kind = end switch
        {
            LoopEnd.BudgetSpent => SearchEnd.BudgetSpent,
            LoopEnd.Exhausted => SearchEnd.Exhausted,
            LoopEnd.Target or LoopEnd.Stall or LoopEnd.Hours => SearchEnd.StopRule,
            _ => SearchEnd.Suspended,
        };

        // A course that has left the journal may list pending runs that were never handed out.
        if (end == LoopEnd.Diverged)
        {
            Ledger.Close();
        }

        return new SearchOutcome(kind, view.State(free: 0)) { Reason = end.Reason() };
    }

    private async ValueTask<LoopEnd> SearchAsync(ISearch search, SearchView view)
    {
        var stopRules = new StopRules(_study.Stop, _study.Study);
        int barrenTurns = 0;
        while (Ledger.Remaining > 0)
        {
            if (Hindrance() is { } hindrance)
            {
                return hindrance;
            }

            (Turn? turn, LoopEnd? noTurn) = await _turns.NextAsync(needsNews: barrenTurns > 0);
            if (turn is null)
            {
                return noTurn!.Value;
            }

            Ledger.Tell(turn.Told);
            if (stopRules.FirstMet(Ledger.History) is { } rule)
            {
                return rule;
            }

            int pendingBefore = Ledger.Pending.Count;
            IReadOnlyList<Proposal> proposals = search.Propose(view.State(turn.Free), _cancellation);
            if (!view.TryAdmit(proposals))
            {
                return LoopEnd.Diverged;
            }

            barrenTurns = Ledger.Pending.Count > pendingBefore ? 0 : barrenTurns + 1;
            bool hasNoIdea = proposals.Count == 0 || barrenTurns >= MostBarrenTurns;
            if (hasNoIdea && Ledger.Pending.Count == 0)
            {
                return LoopEnd.Exhausted;
            }
        }

        return Ledger.IsClosed ? LoopEnd.Hours : LoopEnd.BudgetSpent;
    }

    private LoopEnd? AdmitStart()
    {
        if (_study.Study.Start is not { } start)
        {
            return null;
        }

        return Ledger.Admit([new Request([.. start])]) is null ? LoopEnd.Diverged : null;
    }

    // Waits for all pending runs and tells of them. Null if they have all finished.
    private async ValueTask<LoopEnd?> FinishPendingAsync()
    {
        LoopEnd? end = await _turns.WaitForAllAsync();
        if (end is null)
        {
            Ledger.Tell([.. Ledger.Pending]);
        }
        else if (end == LoopEnd.Hours)
        {
            Ledger.Close();
        }

        return end;
    }

    private LoopEnd? Hindrance()
    {
        if (_cancellation.IsCancellationRequested)
        {
            Suspension ??= LoopEnd.Interrupted;
        }

        return Suspension;
    }
}
