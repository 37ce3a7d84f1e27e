using System.Collections.Concurrent;

namespace PluginSparse.Executors.Local;

/// <summary>
/// Threads for work that blocks on a pipe. The runtime's pool would add threads too slowly for that, and starting new
/// ones for each run costs as much as starting a small command.
/// </summary>
internal static class PipeThreads
{
    private static readonly BlockingCollection<Task> s_waiting = [];
    private static readonly Scheduler s_scheduler = new();

    // The threads that are free, less the work that they have yet to take.
    private static int s_spare;

    /// <summary>Starts the work at once, on a thread that it has to itself.</summary>
    public static Task Run(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.HideScheduler, s_scheduler);

    private sealed class Scheduler : TaskScheduler
    {
        protected override void QueueTask(Task task)
        {
            if (Interlocked.Decrement(ref s_spare) < 0)
            {
                Interlocked.Increment(ref s_spare);
                new Thread(Serve) { IsBackground = true }.UnsafeStart();
            }

            s_waiting.Add(task);
        }

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

        protected override IEnumerable<Task> GetScheduledTasks() => s_waiting.ToArray();

        private void Serve()
        {
            foreach (Task task in s_waiting.GetConsumingEnumerable())
            {
                TryExecuteTask(task);
                Interlocked.Increment(ref s_spare);
            }
        }
    }
}
