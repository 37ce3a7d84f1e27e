namespace PluginSparse;

/// <summary>
/// What a study with uncertain parameters adds to its question. Its <see cref="Study.Space"/> holds all values that a
/// run may get. Formulas here read an array of <i>variables</i>: the parameters, followed by <see cref="Study.Outputs"/>.
/// </summary>
public sealed record StudyUncertainty
{
    /// <summary>How each of <see cref="ParameterSpace.Parameters"/> gets its value.</summary>
    public required IReadOnlyList<UncertainInput> Inputs { get; init; }

    /// <summary>
    /// The places, in <see cref="Study.Outputs"/>, of those that only a run can give: the simulator's or, without one,
    /// the formulas that mention a parameter.
    /// </summary>
    public required IReadOnlyList<int> Measured { get; init; }

    /// <summary>Fills in the other outputs among variables that hold the parameters and the <see cref="Measured"/> outputs.</summary>
    public required Action<double[]> Complete { get; init; }

    /// <summary>Each of <see cref="Study.Outputs"/> as a formula.</summary>
    public required IReadOnlyList<StudyFormula> Outputs { get; init; }

    /// <summary>
    /// Reads an event such as <c>stress &gt; 250</c>, given its text and the dotted key at which it stands. The result
    /// is its margin, which is below 0 where the event occurs. A fault is an <see cref="InputException"/>.
    /// </summary>
    public required Func<string, string, StudyFormula> ReadEvent { get; init; }

    /// <summary>
    /// What to design for, or null. No single run has a mean or a probability, so it takes the place of
    /// <see cref="Study.Objectives"/> and <see cref="Study.Constraints"/>, which are empty.
    /// </summary>
    public RobustGoal? Goal { get; init; }
}

/// <summary>Where a parameter's value comes from. With both parts it is their sum: a choice that is missed.</summary>
/// <param name="Chosen">The values that may be chosen; null if it is left to chance.</param>
/// <param name="Distribution">What chance gives; null if the parameter is certain.</param>
public sealed record UncertainInput(Parameter? Chosen, IDistribution? Distribution);

/// <summary>A formula over the variables of a <see cref="StudyUncertainty"/>.</summary>
/// <param name="Text">As the user wrote it.</param>
/// <param name="Evaluate">Its value for complete variables.</param>
/// <param name="Needs">The places, in <see cref="StudyUncertainty.Measured"/>, of the outputs on which it depends.</param>
public sealed record StudyFormula(string Text, Func<double[], double> Evaluate, IReadOnlyList<int> Needs);
