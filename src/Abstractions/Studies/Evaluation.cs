namespace PluginSparse;

/// <summary>A point of a study with its outputs, objective and constraints. Its arrays may not be changed.</summary>
public sealed record Evaluation
{
    /// <summary>The number of the run; 0 for a prediction.</summary>
    public int Id { get; init; }

    /// <summary>For a run of <see cref="Study.Data"/>, its file and line, as in <c>runs.csv:17</c>; else null.</summary>
    public string? Source { get; init; }

    /// <summary>The value of each parameter, in the user's units.</summary>
    public required double[] Point { get; init; }

    /// <summary>The value of each of <see cref="Study.Outputs"/>; NaN where it is not known.</summary>
    public double[] Outputs { get; init; } = [];

    /// <summary>The objective as the user wrote it; NaN if there is none.</summary>
    public double Objective { get; init; } = double.NaN;

    /// <summary>The objective with the sign that makes smaller better; positive infinity after a failure.</summary>
    public double Cost { get; init; } = double.PositiveInfinity;

    /// <summary>Each of <see cref="Study.Objectives"/> as the user wrote it. <see cref="Objective"/> is the first.</summary>
    public double[] Objectives
    {
        get => field ?? (double.IsNaN(Objective) && Failure is null ? [] : [Objective]);
        init;
    }

    /// <summary>The <see cref="Objectives"/> with the signs that make smaller better. They mean nothing after a failure.</summary>
    public double[] Costs
    {
        get => field ?? (Objectives.Length == 0 ? [] : [Cost]);
        init;
    }

    /// <summary>Terms whose squares add up to the objective, if it has that form.</summary>
    public double[] Residuals { get; init; } = [];

    /// <summary>The value of each of <see cref="Study.Constraints"/>. Free constraints have one even after a failure.</summary>
    public double[] Constraints { get; init; } = [];

    /// <summary>For each constraint, by how much it may be missed at this point.</summary>
    public double[] Tolerances { get; init; } = [];

    /// <summary>The Euclidean norm of the constraints that are missed; 0 if none is, infinite after a failure.</summary>
    public double Violation { get; init; }

    /// <summary>Why the run gave no usable result, or null.</summary>
    public string? Failure { get; init; }

    /// <summary>Whether the run succeeded and meets all constraints.</summary>
    public bool IsFeasible => Failure is null && Violation == 0;

    /// <summary>Whether this point has the smaller violation or, at equal violation, the smaller cost.</summary>
    public bool IsBetterThan(Evaluation? other)
    {
        if (Failure is not null || other is null)
        {
            return Failure is null;
        }

        return Violation == other.Violation ? Cost < other.Cost : Violation < other.Violation;
    }
}
