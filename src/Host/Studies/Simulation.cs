using PluginSparse.Host.Simulators;

namespace PluginSparse.Host.Studies;

/// <summary>A simulator that runs in this process: from the parameters by name to the outputs.</summary>
internal delegate Task<double[]> SimulatorFunction(
    IReadOnlyDictionary<string, double> point,
    CancellationToken cancellation
);

/// <summary>How a study's runs are made.</summary>
/// <param name="Keys">The table <c>[simulator]</c>.</param>
/// <param name="Simulator">What executors get of it.</param>
/// <param name="Fingerprint">A hash for each thing that decides what a run computes.</param>
/// <param name="UsualExecutor">Which default executor serves where the study names none.</param>
internal sealed record Simulation(
    SimulatorKeys Keys,
    Simulator Simulator,
    Dictionary<string, string> Fingerprint,
    DefaultCase UsualExecutor
)
{
    /// <summary>The simulator, if it runs in this process.</summary>
    public SimulatorFunction? Function { get; init; }

    /// <summary>The values that its command and templates can write.</summary>
    public required WrittenValues Written { get; init; }

    /// <summary>Whether runs are answered by the application's own model.</summary>
    public bool IsBuiltInModel { get; init; }

    /// <summary>The name under which runs are shared with other studies, if they are.</summary>
    public string? CacheIdentity { get; init; }

    /// <summary>Whether there is nothing to start, so that the user makes the runs.</summary>
    public bool IsByHand => Function is null && Simulator.Command.Count == 0;
}
