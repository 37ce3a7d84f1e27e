using PluginSparse.Files;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>What singles out one set of activations among those that reach a target.</summary>
internal enum Effort
{
    /// <summary>The sum of the activations: the thesis' problem O1.</summary>
    Activation,

    /// <summary>The sum of the squares of their changes since the step before: problem O2.</summary>
    Change,
}

internal sealed record StepOptions
{
    [Description("The load in N; a positive one extends the joint.")]
    [Required]
    public double Load { get; init; }

    [Description("The wanted angle in degrees.")]
    public double? Angle { get; init; }

    [Description("What to minimize on the way to that angle.")]
    public Effort? Minimize { get; init; }

    [Description("In place of an angle: the activation of each muscle by name, to find the angle that they reach.")]
    public IReadOnlyDictionary<string, double>? Activations { get; init; }
}

/// <summary>A load, with either a target or activations.</summary>
internal sealed record Step(
    double Load,
    double? Target,
    Effort Effort = Effort.Activation,
    double[]? Activations = null
)
{
    // The result holds a few numbers for each step and muscle.
    private const int MostStepsTimesMuscles = 200_000;

    /// <summary>The steps of a study, from its list or its file.</summary>
    public static Step[] Read(MusculoskeletalOptions options, string[] muscles, Parameter activation, string folder)
    {
        Step Checked(StepOptions step, int number, Func<string, InputException> error) =>
            (
                number * muscles.Length > MostStepsTimesMuscles
                    ? Invariant(
                        $"{muscles.Length} muscles may have {MostStepsTimesMuscles / muscles.Length:N0} steps. Split the movement."
                    )
                    : Fault(step, muscles, activation)
            )
                is { } fault
                ? throw error(fault)
                : new Step(
                    step.Load,
                    step.Angle,
                    step.Minimize ?? options.Minimize,
                    step.Activations is { } given ? [.. muscles.Select(name => given[name])] : null
                );

        if (options.StepsFile is null)
        {
            return
            [
                .. options.Steps.Select(
                    (step, k) =>
                        Checked(step, k + 1, fault => new InputException(
                            $"Step {k + 1}: {fault}",
                            MusculoskeletalOptions.Key("steps")
                        ))
                ),
            ];
        }

        if (options.Steps.Length > 0)
        {
            throw new InputException(
                "The study also lists steps. Remove one of the two.",
                MusculoskeletalOptions.Key("steps_file")
            );
        }

        using var csv = new CsvReader(
            MusculoskeletalOptions.Locate(options.StepsFile, "steps_file", folder),
            ["load", "angle", "minimize", .. muscles]
        );
        csv.Require(Enumerable.Range(3, muscles.Length).Any(csv.Has) ? [0] : [0, 1]);
        List<Step> steps = [];
        while (csv.Read())
        {
            steps.Add(Checked(Row(csv, muscles), steps.Count + 1, csv.Error));
        }

        return steps.Count > 0 ? [.. steps] : throw csv.Error("the table has no rows. Add one for each step.");
    }

    private static StepOptions Row(CsvReader csv, string[] muscles)
    {
        Dictionary<string, double> activations = muscles
            .Index()
            .Where(muscle => !csv.Text(muscle.Index + 3).IsEmpty)
            .ToDictionary(muscle => muscle.Item, muscle => csv.Number(muscle.Index + 3));
        return new StepOptions
        {
            Load = csv.Number(0),
            Angle = csv.Text(1).IsEmpty ? null : csv.Number(1),
            Minimize = csv.Text(2).ToString().ToUpperInvariant() switch
            {
                "" => null,
                "ACTIVATION" => Effort.Activation,
                "CHANGE" => Effort.Change,
                _ => throw csv.Error("the column 'minimize' must hold activation or change, or be empty."),
            },
            Activations = activations.Count > 0 ? activations : null,
        };
    }

    private static string? Fault(StepOptions step, string[] muscles, Parameter activation) =>
        step switch
        {
            { Load: < -Joint.LargestForce or > Joint.LargestForce } => Invariant(
                $"the load must be in N, within ±{Joint.LargestForce:0e0}."
            ),
            { Angle: null, Activations: null } or { Angle: not null, Activations: not null } =>
                "give either an angle, to find activations, or the activations, to find the angle.",
            { Angle: < -Joint.LargestAngle or > Joint.LargestAngle } =>
                $"the angle must be in degrees, within ±{Joint.LargestAngle}.",
            { Activations: not null, Minimize: not null } =>
                "given activations leave nothing to minimize. Remove minimize.",
            { Activations: { } given } when given.Count != muscles.Length || !muscles.All(given.ContainsKey) =>
                $"give one activation for each of {string.Join(", ", muscles)}, and no others.",
            { Activations: { } given }
                when given.Values.Any(value => value < activation.Lower || value > activation.Upper) => Invariant(
                $"activations must be from {activation.Lower} to {activation.Upper}."
            ),
            _ => null,
        };
}
