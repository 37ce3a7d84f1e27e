namespace PluginSparse;

/// <summary>The runs that a surrogate learns from, wherever they came from. Its arrays may not be changed.</summary>
public sealed record RunTable
{
    /// <summary>The parameters.</summary>
    public required ParameterSpace Space { get; init; }

    /// <summary>The name of each output.</summary>
    public required IReadOnlyList<string> Outputs { get; init; }

    /// <summary>Each run's point in the unit cube. A point may occur more than once.</summary>
    public required IReadOnlyList<double[]> Points { get; init; }

    /// <summary>For each output, its value in each run; NaN where the run failed or did not give it.</summary>
    public required IReadOnlyList<double[]> Values { get; init; }

    /// <summary>For each output, the standard deviation of its noise: 0 if runs repeat exactly, null to find out. Empty if none is known.</summary>
    public IReadOnlyList<double?> Noise { get; init; } = [];

    /// <summary>How much work a fit to these runs is worth. A surrogate may ignore it.</summary>
    public FitEffort Effort { get; init; }

    /// <summary>
    /// What the same surrogate fitted to much the same runs and the same outputs, or null. A fit that is not
    /// <see cref="FitEffort.Thorough"/> may start from it, and a proposal may go by it.
    /// </summary>
    public IPredictor? Earlier { get; init; }

    /// <summary>The seed of all chance.</summary>
    public int Seed { get; init; }

    /// <summary>Where a long fit says what it is doing, and how much of it is done, from 0 to 1.</summary>
    public Action<string, double>? Progress { get; init; }
}
