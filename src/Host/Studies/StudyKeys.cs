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

    [Description(
        "How much the simulator's outputs differ between runs at one point: \"auto\" to find out, 0 if runs repeat "
            + "exactly, or standard deviations as { yield = 1.5 }."
    )]
    public object Noise { get; init; } = "auto";

    [Description("A design to evaluate first, as { name = value, … }. The result is never worse than it.")]
    public IReadOnlyDictionary<string, object>? Start { get; init; }

    [Description("The seed of all chance.")]
    public long Seed { get; init; } = 1;

    [Description(
        "The job to do. By default uncertainty with an uncertain parameter, optimization with an objective, and else approximation."
    )]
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

    [Description("The standard deviation by which the chosen value is missed, as by a tolerance in manufacture.")]
    public double? Scatter { get; init; }

    [Description("This parameter's value in the design that is evaluated first; the same as in the table start.")]
    public object? Start { get; init; }
}
