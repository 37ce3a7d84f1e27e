namespace PluginSparse;

/// <summary>
/// Lets an application hand a search to the host's loop, which keeps the workers busy and applies the study's stop
/// rules. The application takes it in its constructor. The runs also join <see cref="IEvaluator.History"/>.
/// </summary>
public interface ISearchRunner
{
    /// <summary>Runs the study's <see cref="Study.Start"/>, if it has one, and then what the search proposes.</summary>
    ValueTask<SearchOutcome> RunAsync(ISearch search);
}

/// <summary>How a search ended.</summary>
/// <param name="End">Why.</param>
/// <param name="State">The last state, for <see cref="ISearch.Conclude"/>.</param>
public sealed record SearchOutcome(SearchEnd End, SearchState State)
{
    /// <summary>The reason in a few words, for <see cref="ApplicationResult.StopReason"/>.</summary>
    public required string Reason { get; init; }
}

/// <summary>Why the host's loop left a search.</summary>
public enum SearchEnd
{
    /// <summary>The budget is spent.</summary>
    BudgetSpent,

    /// <summary>The search proposed no further point.</summary>
    Exhausted,

    /// <summary>One of the rules in the study's table <c>[stop]</c> was met.</summary>
    StopRule,

    /// <summary>
    /// The study cannot go on for now: it was interrupted, say, or waits for results from a lab. The application should
    /// return at once. Its result is not used, and a new instance takes over later.
    /// </summary>
    Suspended,
}
