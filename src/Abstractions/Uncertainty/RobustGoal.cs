namespace PluginSparse;

/// <summary>
/// The objective and the constraints of a study with uncertain parameters. Their formulas read the variables of a
/// design at its nominal inputs, followed by the value of each of <see cref="Statistics"/>.
/// </summary>
/// <param name="Objective">What to minimize or maximize.</param>
/// <param name="Maximize">Whether larger is better.</param>
/// <param name="Constraints">What must hold.</param>
/// <param name="Statistics">All that these formulas ask about the scatter.</param>
public sealed record RobustGoal(
    StudyFormula Objective,
    bool Maximize,
    IReadOnlyList<RobustConstraint> Constraints,
    IReadOnlyList<Statistic> Statistics
)
{
    /// <summary>Whether the objective is a probability and nothing else.</summary>
    public bool IsProbability { get; init; }

    /// <summary>The places, among the variables, of those that the formulas mention outside a statistic.</summary>
    public IReadOnlyList<int> NominalVariables { get; init; } = [];
}

/// <summary>A constraint of a <see cref="RobustGoal"/>.</summary>
/// <param name="Text">As the user wrote it.</param>
/// <param name="Smaller">The side that may not exceed the other.</param>
/// <param name="Larger">The other side.</param>
/// <param name="IsEquality">Whether the sides must be equal.</param>
public sealed record RobustConstraint(string Text, StudyFormula Smaller, StudyFormula Larger, bool IsEquality)
{
    /// <summary>Whether one side is a probability and nothing else.</summary>
    public bool LimitsProbability { get; init; }

    /// <summary>By how much it may be missed, if the study says so.</summary>
    public double? Tolerance { get; init; }
}

/// <summary>A number that sums up how something scatters at one design, such as <c>mean(f)</c>.</summary>
/// <param name="Text">As the user wrote it.</param>
/// <param name="Kind">Which number.</param>
/// <param name="Of">What scatters. For a probability, the event's margin, which is below 0 where it occurs.</param>
/// <param name="Level">For a quantile, the probability of a smaller value.</param>
public sealed record Statistic(string Text, StatisticKind Kind, StudyFormula Of, double Level = 0);

/// <summary>The kinds of <see cref="Statistic"/>.</summary>
public enum StatisticKind
{
    /// <summary>The mean.</summary>
    Mean,

    /// <summary>The standard deviation.</summary>
    Sd,

    /// <summary>The value that is undershot with a given probability.</summary>
    Quantile,

    /// <summary>The probability of an event.</summary>
    Probability,
}
