namespace PluginSparse.Applications.Musculoskeletal;

internal sealed record MusculoskeletalOptions : ModelOptions
{
    private const int MostMuscles = 100;

    [Description(
        "A CSV of forces in N on a sparse or full grid, with the columns angle, activation and one per muscle. Without it, the [simulator] or else the built-in Hill-type model is run."
    )]
    public string? Forces { get; init; }

    [Description("Take the points of forces as a spatially adaptive grid, whichever points it lacks.")]
    public bool Adaptive { get; init; }

    [Description("A second CSV of forces, at any points, against which the errors of the surrogates are measured.")]
    public string? Reference { get; init; }

    [Description("Drop the points whose surpluses are below this share of the largest, for every muscle.")]
    [Range(0.0, 1.0)]
    public double Coarsen { get; init; }

    [Description(
        "The muscles by name, each with lever_arm and, for the built-in model, max_force, fiber_length and optimal_angle. By default triceps and biceps."
    )]
    public IReadOnlyDictionary<string, MuscleOptions>? Muscles { get; init; }

    [Description(
        "The least and the greatest angle of the joint, in degrees. By default [10, 150], or those of a full table of forces."
    )]
    public double[] Angles { get; init; } = [];

    [Description(
        "The distance from the joint to the load, in mm. The load's lever arm is this times the sine of the angle."
    )]
    [Range(1e-6, 1e6)]
    public double LoadArm { get; init; } = 282.5;

    [Description(
        "The movement: a list of { load, angle, minimize } to find activations, or of { load, activations } to find the angle."
    )]
    public StepOptions[] Steps { get; init; } = [];

    [Description(
        "A CSV in place of steps, with the columns load, angle and perhaps minimize, or load and one per muscle."
    )]
    public string? StepsFile { get; init; }

    [Description(
        "What a step minimizes unless it says so itself: the sum of the activations, or their change since the step before."
    )]
    public Effort Minimize { get; init; }

    public override Model Describe(string folder)
    {
        Muscle[] muscles = ReadMuscles();
        ForceTable? table = ReadTable(Forces, "forces", folder);
        Parameter[] parameters = Ranges(table);
        if (table is not null)
        {
            return new Model(parameters, []);
        }

        var model = new Model(parameters, [.. muscles.Select(muscle => muscle.Name)]);
        if (muscles.FirstOrDefault(muscle => muscle.Hill is null) is { } plain)
        {
            return Muscles!.Values.Any(muscle => muscle.HasHillKeys)
                ? throw new InputException(
                    "The built-in model needs max_force, fiber_length and optimal_angle of every muscle. Add them here, or remove them everywhere to use a [simulator].",
                    plain.Key
                )
                : model;
        }

        if (
            muscles.FirstOrDefault(muscle =>
                Muscles?[muscle.Name].HasHillKeys == true && !muscle.Hill!.IsPlausible(parameters[0])
            ) is
            { } torn
        )
        {
            throw new InputException(
                "The joint would stretch these fibres to over three times their length. Give fiber_length and lever_arm in mm, and angles in degrees.",
                torn.Key
            );
        }

        return model with
        {
            Simulate = (point, _) => [.. muscles.Select(muscle => muscle.Hill!.Force(point[0], point[1]))],
            Identity = string.Join("; ", muscles.Select(muscle => $"{muscle.Name}: {muscle.Hill!.Identity}")),
        };
    }

    public static string Key(string name) => $"musculoskeletal.{name}";

    public Muscle[] ReadMuscles() =>
        Muscles is null ? [.. Muscle.UpperArm.Keys.Select(name => Muscle.Of(name, new MuscleOptions()))]
        : Muscles.Count is 0 or > MostMuscles
            ? throw new InputException(
                $"Name 1 to {MostMuscles} muscles, or leave the key out for triceps and biceps.",
                Key("muscles")
            )
        : Muscles
            .Keys.GroupBy(name => name, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(group => group.Count() > 1)
            is { } twins
            ? throw new InputException(
                "Two muscles differ only in letter case. Rename one.",
                Key($"muscles.{twins.Key}")
            )
        : [.. Muscles.Select(entry => Muscle.Of(entry.Key, entry.Value))];

    /// <summary>The table of forces that a key names, or null if the key is not set.</summary>
    public ForceTable? ReadTable(string? path, string key, string folder) =>
        path is null
            ? null
            : new ForceTable(Locate(path, key, folder), [.. ReadMuscles().Select(muscle => muscle.Name)]);

    public static string Locate(string path, string key, string folder) =>
        Path.Combine(folder, path) is var full && File.Exists(full)
            ? full
            : throw new InputException($"There is no file {full}. Give the path from the study's folder.", Key(key));

    private Parameter[] Ranges(ForceTable? table)
    {
        (double lower, double upper) = Angles switch
        {
            [] => (10, 150),
            [>= -Joint.LargestAngle and var from, <= Joint.LargestAngle and var to] when to - from >= 1e-3 => (
                from,
                to
            ),
            _ => throw new InputException(
                $"Give the least and the greatest angle, such as [10, 150], within ±{Joint.LargestAngle}°.",
                Key("angles")
            ),
        };
        if (table is not { SetsRanges: true })
        {
            return [new Parameter("angle", lower, upper), new Parameter("activation", 0, 1)];
        }

        return Angles.Length > 0 && (lower, upper) != (table.Angles[0], table.Angles[^1])
            ? throw new InputException(
                Invariant(
                    $"The full table of forces runs from {table.Angles[0]}° to {table.Angles[^1]}°, which sets the range. Remove this key."
                ),
                Key("angles")
            )
            :
            [
                new Parameter("angle", table.Angles[0], table.Angles[^1]),
                new Parameter("activation", table.Activations[0], table.Activations[^1]),
            ];
    }
}
