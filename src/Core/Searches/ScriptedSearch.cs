namespace PluginSparse.Searches;

/// <summary>
/// Base of a search that is written as a procedure: ask for runs, await them, go on. It turns that into the questions
/// and answers of <see cref="ISearch"/>. While the main procedure waits, side procedures can use the idle workers.
/// </summary>
public abstract class ScriptedSearch : ISearch
{
    private readonly List<Strand> _sideStrands = [];
    private ProposalDesk? _desk;
    private Strand? _main;

    /// <inheritdoc/>
    public abstract SearchTraits Traits { get; }

    /// <inheritdoc/>
    public IReadOnlyList<Proposal> Propose(SearchState state, CancellationToken cancellation)
    {
        (ProposalDesk desk, Strand main) = MoveMain(state, cancellation);
        if (!main.IsDone)
        {
            UseIdleWorkers(desk, cancellation);
        }

        return desk.Proposals;
    }

    /// <inheritdoc/>
    public SearchFindings Conclude(SearchState state, CancellationToken cancellation)
    {
        // Whatever ended the search, the main procedure now finds the budget spent, and winds up.
        SearchState last = state with { Remaining = 0, Free = 0, Pending = [] };
        MoveMain(last, cancellation);
        return Summarize(state, cancellation);
    }

    /// <summary>The main procedure. The search ends when it returns. It is started even if the budget is already spent.</summary>
    protected abstract Task RunAsync(Strand strand, CancellationToken cancellation);

    /// <summary>
    /// A side procedure. One is started whenever workers are still idle after the others have moved, until one asks for
    /// nothing. It goes on only when a worker is idle, and is dropped when the search ends. By default it asks for nothing.
    /// </summary>
    protected virtual Task AssistAsync(Strand strand, CancellationToken cancellation) => Task.CompletedTask;

    /// <summary>What the search has learned, after the main procedure has wound up.</summary>
    protected virtual SearchFindings Summarize(SearchState state, CancellationToken cancellation) => new();

    private (ProposalDesk Desk, Strand Main) MoveMain(SearchState state, CancellationToken cancellation)
    {
        _desk ??= new ProposalDesk(state);
        _desk.BeginTurn(state);
        if (_main is null)
        {
            _main = new Strand(_desk);
            _main.Start(strand => RunAsync(strand, cancellation));
        }
        else
        {
            _main.Resume();
        }

        return (_desk, _main);
    }

    private void UseIdleWorkers(ProposalDesk desk, CancellationToken cancellation)
    {
        foreach (Strand strand in _sideStrands.TakeWhile(_ => desk.Idle > 0))
        {
            strand.Resume();
        }

        _sideStrands.RemoveAll(strand => strand.IsDone);
        while (desk.Idle > 0)
        {
            int before = desk.Proposals.Count;
            var strand = new Strand(desk);
            strand.Start(own => AssistAsync(own, cancellation));
            if (desk.Proposals.Count == before)
            {
                return;
            }

            _sideStrands.Add(strand);
        }
    }
}
