namespace PluginSparse;

/// <summary>How far a study has come.</summary>
public sealed record StudyProgress
{
    /// <summary>The runs that have finished, failed ones included.</summary>
    public int Evaluations { get; init; }

    /// <summary>The runs that have failed.</summary>
    public int Failed { get; init; }

    /// <summary>The budget or, without one, the runs that are known to be needed.</summary>
    public int Planned { get; init; }

    /// <summary>The best point so far; null with several objectives.</summary>
    public Design? Best { get; init; }

    /// <summary>With several objectives, how many different results are on the front so far.</summary>
    public int? FrontSize { get; init; }

    /// <summary>The time for the planned runs at the pace so far.</summary>
    public TimeSpan? TimeLeft { get; init; }

    /// <summary>What the application is computing, if it is not waiting for runs.</summary>
    public string? Stage { get; init; }

    /// <summary>How much is done, from 0 to 1: of the planned runs or, with a <see cref="Stage"/>, of the job.</summary>
    public double Fraction { get; init; }
}
