using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace PluginSparse.Host.Simulators;

/// <summary>The keys of <c>[simulator]</c>, beside those of its executor.</summary>
internal sealed record SimulatorKeys
{
    [Description("The program and its arguments. It starts without a shell.")]
    public string[] Command { get; init; } = [];

    [Description("Files or whole folders that are copied into each run's folder with their placeholders filled in.")]
    public string[] Templates { get; init; } = [];

    [Description("Where the command starts, such as \"{run_dir}/case\". By default the study's folder.")]
    public string? Folder { get; init; }

    [Description("How templates mark a parameter where braces already mean something, such as \"@NAME@\".")]
    public string Placeholder { get; init; } = "{NAME}";

    [Description("A template that the command gets as its standard input.")]
    public string? Stdin { get; init; }

    [Description("The names of the numbers that each run gives, such as outputs = [\"drag\", \"lift\"].")]
    [Required]
    public string[] Outputs { get; init; } = [];

    [Description("The file to read the outputs from, in place of standard output.")]
    public string? Results { get; init; }

    [Description("By an output's name, a rule that says where it is. Only for what the plain forms do not find.")]
    public IReadOnlyDictionary<string, ReadRule>? Read { get; init; }

    [Description("What the letters in an output such as 5m mean: with spice it is 0.005, and with units 5.")]
    public NumberSuffixes Suffixes { get; init; }

    [Description("The decimal mark of the outputs, \".\" or \",\". With it, digits may be grouped, as in 1 234.5.")]
    [AllowedValues(".", ",", ErrorMessage = "must be \".\" or \",\".")]
    public string? DecimalMark { get; init; }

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
