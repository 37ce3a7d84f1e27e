using PluginSparse.Host.Journaling;

namespace PluginSparse.Host.Scheduling;

/// <summary>
/// Decides what a search is told next, and for how many points it is asked. A turn that waits for the whole batch does
/// not depend on timing. Any other does, so it goes into the journal, and a replay follows the journal.
/// </summary>
internal sealed class Turns(Journal journal, Ledger ledger, Workers workers, Pace pace)
{
    private int _number;

    /// <summary>The next turn, or else why there is none.</summary>
    /// <param name="needsNews">Whether the search had no new point last time, and so first needs another result.</param>
    public async ValueTask<(Turn? Turn, LoopEnd? End)> NextAsync(bool needsNews)
    {
        _number++;
        if (journal.Runs.Turns.TryGetValue(_number, out Turn? recorded))
        {
            bool canFollow = ledger.Ready().Intersect(recorded.Told).Count() == recorded.Told.Length;
            return canFollow ? (recorded, null) : (null, LoopEnd.Diverged);
        }

        bool isReplaying = ledger.HasUnclaimedRuns || journal.Runs.LastTurn > _number;
        if (!isReplaying && !pace.WaitsForBatches)
        {
            return await NextFreeWorkerAsync(needsNews);
        }

        LoopEnd? end = await WaitForAllAsync();
        return end is null ? (new Turn([.. ledger.Pending], workers.Count), null) : (null, end);
    }

    /// <summary>Gets all pending runs finished. Null if they are, and else why not.</summary>
    public ValueTask<LoopEnd?> WaitForAllAsync()
    {
        int[] unfinished = Unfinished();

        // Nothing is paid for on a course that has left the journal.
        return unfinished.Length > 0 && ledger.HasUnclaimedRuns
            ? ValueTask.FromResult<LoopEnd?>(LoopEnd.Diverged)
            : workers.FinishAsync(unfinished);
    }

    private async ValueTask<(Turn? Turn, LoopEnd? End)> NextFreeWorkerAsync(bool needsNews)
    {
        while (true)
        {
            workers.Start(Unfinished());
            int[] ready = ledger.Ready();
            int[] unfinished = [.. ledger.Pending.Except(ready)];
            int free = Free(unfinished);
            bool hasNews = ready.Length > 0 || unfinished.Length == 0;
            bool canStart = free > 0 && workers.Hindrance is null;
            if (canStart && (hasNews || !needsNews))
            {
                var turn = new Turn(ready, free);
                journal.Record(_number, turn);
                return (turn, null);
            }

            if (await workers.WaitForAnyAsync(unfinished) is { } end)
            {
                return (null, end);
            }
        }
    }

    private int Free(int[] unfinished) =>
        pace.Wanted is int wanted
            ? wanted - unfinished.Except(journal.Runs.Taken).Count()
            : workers.Count - unfinished.Length;

    private int[] Unfinished() => [.. ledger.Pending.Where(id => journal.Result(id) is null)];
}
