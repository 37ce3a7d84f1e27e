using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace PluginSparse;

/// <summary>Which of the numbers that a rule finds is the output.</summary>
public enum Take
{
    /// <summary>The last one.</summary>
    Last,

    /// <summary>The first one.</summary>
    First,

    /// <summary>The smallest.</summary>
    Min,

    /// <summary>The largest.</summary>
    Max,

    /// <summary>Their arithmetic mean.</summary>
    Mean,
}

/// <summary>Where one output is found: an entry of <c>[simulator.read]</c>.</summary>
public sealed record ReadRule
{
    /// <summary>The file, with placeholders; null for standard output.</summary>
    [Description("The file to read, which is looked for in the run's folder first. By default standard output.")]
    public string? File { get; init; }

    /// <summary>A table's column, by its name or by its number from 1.</summary>
    [Description("The column of a table, by its name or by its number from 1.")]
    public string? Column { get; init; }

    /// <summary>A regular expression whose one group is the number.</summary>
    [Description("A regular expression whose one group is the number. It is tried on each line.")]
    public string? Pattern { get; init; }

    /// <summary>A path in JSON.</summary>
    [Description("A path in JSON, such as totals.mass, modes[0].hz, steps[-1].f or steps[*].f.")]
    public string? Path { get; init; }

    /// <summary>Only what follows the last occurrence of this text is read.</summary>
    [Description("Read only what follows the last occurrence of this text.")]
    public string? After { get; init; }

    /// <summary>Reading stops at the first line with this text.</summary>
    [Description("Stop at the first line that has this text.")]
    public string? Before { get; init; }

    /// <summary>Which number counts; null for the last or, with a pattern after a marker, the first.</summary>
    [Description("Which of several numbers counts. By default the last; for a pattern with after, the first.")]
    public Take? Take { get; init; }

    /// <summary>How many numbers at the end <see cref="Take"/> chooses from; null for all.</summary>
    [Description("Apply take to this many numbers at the end, in place of all.")]
    [Range(1, 100_000)]
    public int? Last { get; init; }
}
