namespace PluginSparse.Searches;

/// <summary>
/// One procedure of a <see cref="ScriptedSearch"/>, and its way to runs. The procedure stands still from the moment that
/// it awaits runs until they have finished. Only one procedure moves at a time, so they can share data without locks.
/// </summary>
public sealed class Strand : ICubeEvaluator
{
    private readonly ProposalDesk _desk;

    // Completes when the procedure next stands still.
    private TaskCompletionSource _pause = new();
    private Task _procedure = Task.CompletedTask;
    private Waiting? _waiting;

    internal Strand(ProposalDesk desk) => _desk = desk;

    /// <inheritdoc/>
    public IReadOnlyList<Observation> History => _desk.State.Finished;

    /// <summary>The points that are being run, or that any procedure has just asked for.</summary>
    public IReadOnlyList<double[]> Pending =>
        [.. _desk.State.Pending, .. _desk.Proposals.Select(proposal => proposal.Point)];

    /// <inheritdoc/>
    public int Remaining => _desk.Remaining;

    /// <inheritdoc/>
    public int Parallel => _desk.State.Workers;

    /// <summary>How many workers are still without a run.</summary>
    public int Idle => _desk.Idle;

    internal bool IsDone => _procedure.IsCompleted;

    /// <inheritdoc/>
    public Observation? Find(double[] point) => _desk.State.Find(point);

    /// <summary>Whether asking for a point would make a run: it is neither finished nor being run.</summary>
    public bool IsNew(double[] point) => _desk.IsNew(point);

    /// <inheritdoc/>
    public ValueTask<IReadOnlyList<Observation>> EvaluateAsync(IReadOnlyList<double[]> points) =>
        AskAsync([.. points.Select(point => new Proposal([.. point]))]);

    /// <summary>Ends the procedure where it is: the task never completes. For one that has no use for a short answer.</summary>
    public Task HaltAsync()
    {
        _pause.TrySetResult();
        return new TaskCompletionSource().Task;
    }

    /// <summary>Runs a procedure until it first stands still.</summary>
    internal void Start(Func<Strand, Task> procedure) => Move(() => _procedure = procedure(this));

    /// <summary>Lets the procedure go on if the runs that it awaits are no longer pending.</summary>
    internal void Resume()
    {
        if (_waiting is { } waiting && !waiting.Proposals.Any(_desk.IsPending))
        {
            _waiting = null;
            Move(() => waiting.Answer.SetResult(_desk.Answers(waiting.Proposals)));
        }
    }

    private ValueTask<IReadOnlyList<Observation>> AskAsync(Proposal[] proposals)
    {
        if (!_desk.Submit(proposals))
        {
            return new(_desk.Answers(proposals));
        }

        var waiting = new Waiting(proposals, new TaskCompletionSource<IReadOnlyList<Observation>>());
        _waiting = waiting;
        _pause.TrySetResult();
        return new(waiting.Answer.Task);
    }

    private void Move(Action step)
    {
        _pause = new TaskCompletionSource();

        // Without a context the procedure goes on right here. One that moves to another thread is waited for.
        SynchronizationContext? context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        try
        {
            step();
            Task.WaitAny(_pause.Task, _procedure);
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(context);
        }

        if (_procedure.IsCompleted)
        {
            _procedure.GetAwaiter().GetResult();
        }
    }

    private sealed record Waiting(Proposal[] Proposals, TaskCompletionSource<IReadOnlyList<Observation>> Answer);
}
