namespace PluginSparse.Executors.Manual;

/// <summary>Reports nothing, so that all runs stay due until their results are told.</summary>
[DefaultPart(DefaultCase.WithoutCommand)]
[ExportPart(
    typeof(IExecutor),
    "manual",
    "Leaves the runs to you: ask prints them, and tell records their results. The default without a command."
)]
internal sealed class ManualExecutor : IExecutor
{
    public bool PrefersBatches => true;

    public Task ExecuteAsync(
        IReadOnlyList<RunRequest> runs,
        Action<RunOutcome> report,
        CancellationToken cancellation
    ) => cancellation.IsCancellationRequested ? Task.FromCanceled(cancellation) : Task.CompletedTask;
}
