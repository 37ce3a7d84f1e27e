namespace PluginSparse;

/// <summary>A point that was evaluated, with its values by name.</summary>
public sealed class Design
{
    internal Design(Study study, Evaluation run)
    {
        Id = run.Id;
        Objective = run.Objective;
        Feasible = run.IsFeasible;
        Objectives = run.Objectives;
        Parameters = new NamedPoint(study.Space, run.Point);
        Source = run.Source;
        Outputs = study.Outputs.Zip(run.Outputs).ToDictionary();
    }

    /// <summary>The number of its run.</summary>
    public int Id { get; }

    /// <summary>The file and line of a run that came from the study's <c>data</c>; else null.</summary>
    public string? Source { get; }

    /// <summary>The parameters, in the user's units. <see cref="NamedPoints.Label"/> gives the text of a label.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; }

    /// <summary>The outputs.</summary>
    public IReadOnlyDictionary<string, double> Outputs { get; }

    /// <summary>The objective as the user wrote it; of several, the first.</summary>
    public double Objective { get; }

    /// <summary>All objectives as the user wrote them, those to minimize first.</summary>
    public IReadOnlyList<double> Objectives { get; }

    /// <summary>With noise, what a repeat of its run is expected to give; else null.</summary>
    public Prediction? Predicted { get; internal init; }

    /// <summary>Whether it meets all constraints.</summary>
    public bool Feasible { get; }

    /// <summary>Its run as people know it: by its number, or by its place in a table of data.</summary>
    internal string Origin => Source is null ? Invariant($"run {Id}") : $"from {Source}";
}
