using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace PluginSparse.Host.Studies;

/// <summary>The keys at the top of a study.</summary>
internal sealed record StudyKeys
{
    [Description("The formula to minimize, over parameters and outputs. A list gives several objectives, up to six.")]
    public string[] Minimize { get; init; } = [];

    [Description("The formula to maximize, or a list of them. It may stand beside minimize.")]
    public string[] Maximize { get; init; } = [];

    [Description("With several objectives, the worst value of each that is of interest, as { mass = 40, … }.")]
    public IReadOnlyDictionary<string, double>? IgnoreBeyond { get; init; }

    [Description("Constraints: two formulas with <=, >= or == between them.")]
    public string[] SubjectTo { get; init; } = [];

    [Description("The most evaluations in all, failed ones and earlier runs of this study included.")]
    [Range(0, SparseGrid.MaxPoints)]
    public int? Budget { get; init; }

    [Description(
        "CSV tables of runs that exist already, with a column for each parameter and simulator output. "
            + "They cost no budget; with budget = 0 the study answers from them alone."
    )]
    public string[] Data { get; init; } = [];

    [Description(
        "An approximation stops refining when its estimated RMS error is at most this, in the units of the outputs."
    )]
    [Range(0.0, 1e300)]
    public double? Tolerance { get; init; }

    [Description(
        "By how much any constraint may be missed. By default 1e-12 of the size of its terms for an inequality, and 1e-6 for an equality."
    )]
    [Range(0.0, 1e300)]
    public double? ConstraintTolerance { get; init; }

    [Description("A design to evaluate first, as { name = value, … }. The result is never worse than it.")]
    public IReadOnlyDictionary<string, object>? Start { get; init; }

    [Description("The seed of all chance.")]
    public long Seed { get; init; } = 1;

    [Description("The job to do. By default optimization if there is an objective, and else approximation.")]
    public string? Application { get; init; }
}

/// <summary>The keys of an entry in <c>[parameters]</c>.</summary>
internal sealed record ParameterKeys
{
    [Description("The smallest value.")]
    [Range(-1e300, 1e300)]
    public double? Lower { get; init; }

    [Description("The largest value. If it equals lower, the parameter is held fixed.")]
    [Range(-1e300, 1e300)]
    public double? Upper { get; init; }

    [Description("With log, points are spread evenly over the orders of magnitude.")]
    public Scale Scale { get; init; }

    [Description("Allow whole numbers only.")]
    public bool Integer { get; init; }

    [Description("Allow only lower plus a whole number of these steps.")]
    public double? Step { get; init; }

    [Description(
        "All that is allowed, in place of lower and upper: numbers such as [0.8, 1, 1.25], "
            + "or labels without an order such as [\"water\", \"ethanol\"]."
    )]
    public object[]? Values { get; init; }

    [Description("This parameter's value in the design that is evaluated first; the same as in the table start.")]
    public object? Start { get; init; }
}

/// <summary>The keys of <c>[simulator]</c>, beside those of its executor.</summary>
internal sealed record SimulatorKeys
{
    [Description("The program and its arguments. It starts without a shell, in the study's folder.")]
    public string[] Command { get; init; } = [];

    [Description("Files that are copied into each run's folder with their placeholders filled in.")]
    public string[] Templates { get; init; } = [];

    [Description("The names of the numbers that each run gives, such as outputs = [\"drag\", \"lift\"].")]
    [Required]
    public string[] Outputs { get; init; } = [];

    [Description("The file to read the outputs from, in place of standard output.")]
    public string? Results { get; init; }

    [Description("The seconds after which a run is ended and counts as failed.")]
    [Range(0.001, 4e6)]
    public double? Timeout { get; init; }

    [Description(
        "The most runs that go on at once, and so the size of a search's batches. By default 1 for the local executor; by hand and on a cluster, batches take about a twentieth of the budget."
    )]
    [Range(1, 100_000)]
    public int? Parallel { get; init; }

    [Description("Give a free worker its next run at once, without waiting for the rest of a search's batch.")]
    public bool Refill { get; init; }

    [Description("How often a failed run is tried again before it counts as failed. This costs no budget.")]
    [Range(0, 100)]
    public int Retries { get; init; }

    [Description("Stop if this many runs have failed and none has succeeded.")]
    [Range(1, SparseGrid.MaxPoints)]
    public int GiveUpAfter { get; init; } = 8;

    [Description(
        "Further files whose change makes this another simulator. The program, its script and the templates always count."
    )]
    public string[] DependsOn { get; init; } = [];

    [Description("What carries out the runs. By default local, or manual if there is no command.")]
    public string? Executor { get; init; }
}
