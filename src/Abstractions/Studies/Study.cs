namespace PluginSparse;

/// <summary>The user's question, checked and ready for use. An application takes it in its constructor.</summary>
public sealed record Study
{
    /// <summary>The parameters.</summary>
    public required ParameterSpace Space { get; init; }

    /// <summary>The names of the outputs: first the simulator's, then the named formulas.</summary>
    public required IReadOnlyList<string> Outputs { get; init; }

    /// <summary>How many of <see cref="Outputs"/> come from the simulator.</summary>
    public required int SimulatorOutputs { get; init; }

    /// <summary>
    /// Applies the study's formulas to a user's point and to simulator outputs, real or predicted, without a run.
    /// It is no way round the budget: a formula that needs no simulator output still counts as a black box.
    /// </summary>
    public required Func<double[], double[], Evaluation> Derive { get; init; }

    /// <summary>Whether runs are answered by the application's own <see cref="Model.Simulate"/>, and not by the user's simulator.</summary>
    public bool UsesBuiltInModel { get; init; }

    /// <summary>What to minimize or maximize, if anything. Of several <see cref="Objectives"/>, the first.</summary>
    public Objective? Objective { get; init; }

    /// <summary>
    /// All objectives, those to minimize first. Only a part that says it handles several is run on more than one: see
    /// <see cref="IApplication.HandlesSeveralObjectives"/> and <see cref="SearchTraits.HandlesSeveralObjectives"/>.
    /// </summary>
    public IReadOnlyList<Objective> Objectives
    {
        get => field ?? (Objective is null ? [] : [Objective]);
        init;
    }

    /// <summary>The constraints.</summary>
    public IReadOnlyList<Constraint> Constraints { get; init; } = [];

    /// <summary>
    /// What is uncertain about the parameters, or null. Only an application that says it handles this is run on such a
    /// study: see <see cref="IApplication.HandlesUncertainty"/>.
    /// </summary>
    public StudyUncertainty? Uncertainty { get; init; }

    /// <summary>The most evaluations in all, if the study limits them.</summary>
    public int? Budget { get; init; }

    /// <summary>The error at which refinement may stop, in the units of the outputs.</summary>
    public double? Tolerance { get; init; }

    /// <summary>A user's point that is to be evaluated first.</summary>
    public IReadOnlyList<double>? Start { get; init; }

    /// <summary>
    /// Runs that existed before the study, which cost no budget. Their ids are negative. All lie within the bounds,
    /// though maybe between the allowed values of a discrete parameter. They are also the first entries of
    /// <see cref="IEvaluator.History"/> and <see cref="SearchState.Finished"/>.
    /// </summary>
    public IReadOnlyList<Evaluation> Data { get; init; } = [];

    /// <summary>
    /// For each output of the simulator, the standard deviation of its noise as the study states it: 0 if runs repeat
    /// exactly, and null if that is to be found out. It may be empty if the study states none.
    /// </summary>
    public IReadOnlyList<double?> Noise { get; init; } = [];

    /// <summary>The seed of all chance.</summary>
    public int Seed { get; init; }

    /// <summary>The full path of the folder against which the study's relative paths are read.</summary>
    public string Folder { get; init; } = "";
}

/// <summary>An objective of a study.</summary>
/// <param name="Text">The formula as the user wrote it.</param>
/// <param name="Maximize">Whether larger is better.</param>
public sealed record Objective(string Text, bool Maximize)
{
    /// <summary>Whether it depends on an output of the simulator.</summary>
    public bool UsesSimulator { get; init; }

    /// <summary>Whether it is a sum of squares to be minimized, so that evaluations carry residuals.</summary>
    public bool HasResiduals { get; init; }

    /// <summary>Among several objectives, the value beyond which a design is of no interest, if the study gives one.</summary>
    public double? IgnoreBeyond { get; init; }

    /// <summary>The largest cost that is of interest; infinite if all are.</summary>
    public double CostLimit => IgnoreBeyond is double limit ? ToCost(limit) : double.PositiveInfinity;

    /// <summary>A value with the sign that makes smaller better. It also turns a cost back into a value.</summary>
    public double ToCost(double value) => Maximize ? -value : value;
}

/// <summary>A constraint of a study. Its value is to be at most zero or, for an equality, zero.</summary>
/// <param name="Text">The constraint as the user wrote it.</param>
/// <param name="IsEquality">Whether it is an equality.</param>
public sealed record Constraint(string Text, bool IsEquality)
{
    /// <summary>Whether it depends on parameters alone, so that it can be checked at no cost.</summary>
    public bool IsFree { get; init; }

    /// <summary>Whether it depends on an output of the simulator.</summary>
    public bool UsesSimulator { get; init; }
}
