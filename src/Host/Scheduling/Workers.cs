using System.Diagnostics;
using PluginSparse.Host.Journaling;

namespace PluginSparse.Host.Scheduling;

/// <summary>
/// The runs that are going on or wait for a worker. It makes the calls to the executor, and turns whatever ends them
/// into a <see cref="LoopEnd"/>.
/// </summary>
internal sealed class Workers(Dispatcher dispatcher, Journal journal, WorkerPlan plan, CancellationToken cancellation)
    : IAsyncDisposable
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly CancellationTokenSource _ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private readonly Queue<int> _queued = [];
    private readonly HashSet<int> _started = [];
    private readonly List<Call> _calls = [];

    public int Count => plan.Count;

    /// <summary>What the executor said when it found that no run can succeed.</summary>
    public string? Fault { get; private set; }

    /// <summary>Why no further run may start, or null.</summary>
    public LoopEnd? Hindrance
    {
        get
        {
            if (cancellation.IsCancellationRequested)
            {
                return LoopEnd.Interrupted;
            }

            if (Fault is not null)
            {
                return LoopEnd.SimulatorFailed;
            }

            return _clock.Elapsed >= plan.TimeLimit ? LoopEnd.Hours : null;
        }
    }

    /// <summary>Gets due runs going, now or as workers fall free. Runs that are already under way are passed over.</summary>
    public void Start(IEnumerable<int> ids)
    {
        foreach (int id in ids.Where(_started.Add))
        {
            _queued.Enqueue(id);
        }

        Advance();
    }

    /// <summary>Gets due runs finished. Null if they all are, and else why not.</summary>
    public ValueTask<LoopEnd?> FinishAsync(int[] ids)
    {
        Start(ids);
        return WaitUntilAsync(() => _calls.Count == 0 && ids.All(IsFinished));
    }

    /// <summary>Waits until one of the started runs has finished. Null if one has, and else why none will.</summary>
    public ValueTask<LoopEnd?> WaitForAnyAsync(int[] ids) => WaitUntilAsync(() => ids.Any(IsFinished));

    /// <summary>Starts no queued run, but lets those end that are going on: they are being paid for.</summary>
    public async ValueTask DrainAsync()
    {
        _started.ExceptWith(_queued);
        _queued.Clear();
        await WaitUntilAsync(() => _calls.Count == 0);
    }

    public async ValueTask DisposeAsync()
    {
        // Calls are left only if an error ends the study. That error is the one to pass on.
        await Task.WhenAll(_calls.Select(call => call.Task)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _ending.Dispose();
    }

    private async ValueTask<LoopEnd?> WaitUntilAsync(Func<bool> isDone)
    {
        while (true)
        {
            Task nextResult = dispatcher.NextResult;
            Advance();
            if (Fault is null && isDone())
            {
                return null;
            }

            if (_calls.Count == 0)
            {
                return Hindrance ?? LoopEnd.Waiting;
            }

            await Task.WhenAny([nextResult, .. _calls.Select(call => call.Task)]);
        }
    }

    private void Advance()
    {
        EndFinishedCalls();
        while (_queued.Count > 0 && Hindrance is null && Room() > 0)
        {
            int[] ids = new int[Math.Min(Room(), _queued.Count)];
            for (int k = 0; k < ids.Length; k++)
            {
                ids[k] = _queued.Dequeue();
            }

            _calls.Add(new Call(ids, dispatcher.RunAsync(ids, _ending.Token)));
            EndFinishedCalls();
        }
    }

    // How many runs the next call may get.
    private int Room()
    {
        if (plan.OverlapsCalls)
        {
            return Count - _calls.Sum(call => call.Ids.Count(id => !IsFinished(id)));
        }

        if (_calls.Count > 0)
        {
            return 0;
        }

        // An executor would start the rest of a large batch whatever the time.
        return plan.TimeLimit is null ? int.MaxValue : Count;
    }

    private void EndFinishedCalls()
    {
        foreach (Call call in _calls.FindAll(call => call.Task.IsCompleted))
        {
            _calls.Remove(call);
            try
            {
                call.Task.GetAwaiter().GetResult();
            }
            catch (OperationCanceledException) when (_ending.IsCancellationRequested)
            {
                // Its runs stay due, and Hindrance says why.
            }
            catch (SimulatorException error)
            {
                Fault ??= error.Message;
                _ending.Cancel();
            }
        }
    }

    private bool IsFinished(int id) => journal.Result(id) is not null;

    private sealed record Call(int[] Ids, Task Task);
}

/// <summary>How runs are fed to the executor.</summary>
/// <param name="Count">How many runs can go on at once.</param>
/// <param name="OverlapsCalls">Whether each worker that falls free gets its next run in a call of its own.</param>
/// <param name="TimeLimit">The time after which no run starts.</param>
internal sealed record WorkerPlan(int Count, bool OverlapsCalls, TimeSpan? TimeLimit);
