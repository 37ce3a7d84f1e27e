using PluginSparse.Host.Plugins;
using PluginSparse.Host.Scheduling;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Sessions;

/// <summary>What carries out a study's runs, and how many at once.</summary>
/// <param name="Executor">Null if the study has formulas only, or if this call only hands runs out.</param>
/// <param name="Workers">How many runs can go on at once.</param>
/// <param name="IsByHand">Whether the user makes the runs.</param>
internal sealed record Execution(IExecutor? Executor, int Workers, bool IsByHand)
{
    // A descent needs about this many rounds to converge, however large they are.
    private const int Rounds = 20;

    /// <summary>Whether a worker can get its next run while others still go on.</summary>
    public bool CanRefill => IsByHand || Executor is { CanRefill: true };

    /// <exception cref="InputException">The executor is not installed, or its keys do not fit it.</exception>
    public static Execution Of(CheckedStudy study, PartProvider parts)
    {
        if (study.Simulation is not { } simulation)
        {
            return new Execution(null, 1, IsByHand: false);
        }

        IExecutor executor = simulation.Function is { } function
            ? new FunctionExecutor(simulation.Simulator, study.Study.Space, function)
            : parts.CreateExecutor(simulation.UsualExecutor);
        if (simulation.CacheIdentity is { } identity)
        {
            executor = new CachingExecutor(executor, new RunCache(identity));
        }

        int largeBatch = Math.Max(study.Study.Space.Dimension + 2, (study.Study.Budget ?? 0) / Rounds);
        int workers = simulation.Keys.Parallel ?? (executor.PrefersBatches ? largeBatch : 1);
        return new Execution(executor, workers, simulation.IsByHand);
    }

    /// <summary>The same, but with due runs left to the user, whatever the study's executor.</summary>
    public Execution HandingOut() => this with { Executor = null, IsByHand = true };
}
