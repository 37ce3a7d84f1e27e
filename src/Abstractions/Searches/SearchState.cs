namespace PluginSparse;

/// <summary>What a search decides from. It holds during one call; nothing in it may be changed.</summary>
public sealed record SearchState
{
    /// <summary>
    /// The finished runs inside the box, failed ones included, in the order in which the search is told of them. From
    /// call to call the list only grows. At the first call it may already hold earlier runs.
    /// </summary>
    public required IReadOnlyList<Observation> Finished { get; init; }

    /// <summary>The points of the unit cube that are being run, or wait for a worker.</summary>
    public required IReadOnlyList<double[]> Pending { get; init; }

    /// <summary>How many more points would keep the workers busy now.</summary>
    public required int Free { get; init; }

    /// <summary>How many runs can go on at once.</summary>
    public required int Workers { get; init; }

    /// <summary>How many more runs the budget covers, beyond the finished and the pending ones.</summary>
    public required int Remaining { get; init; }

    /// <summary>The first finished run that a point of the unit cube stands for, or null if there is none.</summary>
    public required Func<double[], Observation?> Find { get; init; }

    /// <summary>Whether a point of the unit cube is neither finished nor pending, so that proposing it makes a run.</summary>
    public required Func<double[], bool> IsNew { get; init; }
}

/// <summary>A finished run, with its place in the unit cube.</summary>
/// <param name="Point">Where it was really made: whole numbers and steps are rounded.</param>
/// <param name="Run">Its outputs, cost and constraints.</param>
public sealed record Observation(double[] Point, Evaluation Run)
{
    /// <summary>The very object that the search proposed it with; null for a run that came from elsewhere.</summary>
    public Proposal? Proposal { get; init; }
}
