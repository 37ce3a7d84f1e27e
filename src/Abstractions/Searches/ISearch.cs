namespace PluginSparse;

/// <summary>
/// Chooses which costly runs to make next. The host owns the budget, the journal and the workers, and asks the search
/// whenever workers are free. One instance serves one attempt at one study, one call at a time, and may remember what
/// it likes. Its course must depend only on the study, the seed and the states that it is shown: that is how a study
/// resumes. It can take the <see cref="Study"/> and its options in its constructor.
/// </summary>
public interface ISearch
{
    /// <summary>What the search handles. A study that needs more is refused before any run.</summary>
    SearchTraits Traits { get; }

    /// <summary>
    /// The next points, most urgent first. <see cref="SearchState.Free"/> of them keep the workers busy; any more wait
    /// their turn, as far as the budget reaches. A point that is finished or pending is passed over, unless it is marked
    /// as a repeat. No point at all means "wait for a result" while runs are pending, and otherwise ends the search.
    /// </summary>
    IReadOnlyList<Proposal> Propose(SearchState state, CancellationToken cancellation);

    /// <summary>What the search has learned beyond its runs. Called once, when no run is pending any more.</summary>
    SearchFindings Conclude(SearchState state, CancellationToken cancellation) => new();
}

/// <summary>What a search handles beyond one objective of exact runs over ordered parameters.</summary>
public sealed record SearchTraits
{
    /// <summary>Whether it handles constraints.</summary>
    public bool HandlesConstraints { get; init; }

    /// <summary>Whether it handles parameters whose values are labels, which have no order.</summary>
    public bool HandlesLabels { get; init; }

    /// <summary>Whether it handles a study which states that its runs are noisy.</summary>
    public bool HandlesNoise { get; init; }

    /// <summary>Whether it handles several objectives.</summary>
    public bool HandlesSeveralObjectives { get; init; }
}

/// <summary>A run that a search asks for.</summary>
/// <param name="Point">
/// Where, in the unit cube. The host moves it to the nearest allowed values and converts it to the user's units.
/// </param>
public sealed record Proposal(double[] Point)
{
    /// <summary>Whether to pay for the run even if the point has been run before, as a noisy simulator may need.</summary>
    public bool IsRepeat { get; init; }
}
