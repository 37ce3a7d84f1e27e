namespace PluginSparse;

/// <summary>Gets outputs, or a failure, for each point of a batch. It can take the <see cref="Simulator"/> in its constructor.</summary>
public interface IExecutor
{
    /// <summary>Whether each round of runs means a long wait, so that a study which does not set <c>parallel</c> should make large batches.</summary>
    bool PrefersBatches => false;

    /// <summary>
    /// Whether <see cref="ExecuteAsync"/> may be called again while earlier calls go on. With <c>refill</c> the host then
    /// makes a call for each worker that falls free, and never has more runs going than workers. Otherwise it makes batches.
    /// </summary>
    bool CanRefill => false;

    /// <summary>
    /// Carries out the runs and reports each as soon as it ends, from any thread; the outcome is on disk when
    /// <paramref name="report"/> returns. Runs that are not reported stay due, and the study waits for them.
    /// On cancellation, or if <paramref name="report"/> throws, the executor ends what it started and throws.
    /// </summary>
    Task ExecuteAsync(IReadOnlyList<RunRequest> runs, Action<RunOutcome> report, CancellationToken cancellation);
}

/// <summary>A run that is due.</summary>
/// <param name="Id">Its number in the study. A run that was interrupted is requested again with the same number.</param>
/// <param name="Point">The value of each parameter, in the user's units.</param>
/// <param name="Folder">The full path of a folder for this run alone. It may not exist yet.</param>
public sealed record RunRequest(int Id, IReadOnlyList<double> Point, string Folder);

/// <summary>How a run ended.</summary>
public sealed record RunOutcome
{
    private RunOutcome(int id) => Id = id;

    /// <summary>The number of the run.</summary>
    public int Id { get; }

    /// <summary>The simulator's outputs in the order of <see cref="Simulator.Outputs"/>; empty after a failure.</summary>
    public IReadOnlyList<double> Outputs { get; private init; } = [];

    /// <summary>Why the run failed, or null.</summary>
    public string? Failure { get; private init; }

    /// <summary>A run that gave outputs. The evaluator treats one that is not finite as a failure.</summary>
    public static RunOutcome Success(int id, IReadOnlyList<double> outputs) => new(id) { Outputs = outputs };

    /// <summary>A run that failed.</summary>
    public static RunOutcome Failed(int id, string cause) => new(id) { Failure = cause };
}
