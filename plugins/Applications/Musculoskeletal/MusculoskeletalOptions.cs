namespace PluginSparse.Applications.Musculoskeletal;

internal sealed record MusculoskeletalOptions : ModelOptions
{
    private const int MostMuscles = 100;

    // The range of the thesis' elbow, and the narrowest that a joint may have, in degrees.
    private const double DefaultLeastAngle = 10;
    private const double DefaultGreatestAngle = 150;
    private const double NarrowestRange = 1e-3;

    [Description(
        "A CSV of forces in N on a sparse or full grid, with the columns angle, activation and one per "
            + "muscle. Without it, the [simulator] or else the built-in Hill-type model is run."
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
        "The muscles by name, each with lever_arm and, for the built-in model, max_force, fiber_length and "
            + "optimal_angle. By default triceps and biceps."
    )]
    public IReadOnlyDictionary<string, MuscleOptions>? Muscles { get; init; }

    [Description(
        "The least and the greatest angle of the joint, in degrees. "
            + "By default [10, 150], or those of a full table of forces."
    )]
    public double[] Angles { get; init; } = [];

    [Description(
        "The distance from the joint to the load, in mm. The load's lever arm is this times the sine of the angle."
    )]
    [Range(1e-6, 1e6)]
    public double LoadArm { get; init; } = 282.5;

    [Description(
        "The movement: a list of { load, angle, minimize } to find activations, or of { load, activations } "
            + "to find the angle."
    )]
    public StepOptions[] Steps { get; init; } = [];

    [Description(
        "A CSV in place of steps, with the columns load, angle and perhaps minimize, or load and one per muscle."
    )]
    public string? StepsFile { get; init; }

    [Description(
        "What a step minimizes unless it says so itself: "
            + "the sum of the activations, or their change since the step before."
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
        CheckHillKeys(muscles, parameters[0]);
        if (muscles.Any(muscle => muscle.Hill is null))
        {
            return model;
        }

        return model with
        {
            Simulate = (point, _) => [.. muscles.Select(muscle => muscle.Hill!.Force(point[0], point[1]))],
            Identity = string.Join("; ", muscles.Select(muscle => $"{muscle.Name}: {muscle.Hill!.Identity}")),
        };
    }

    public static string Key(string name) => $"musculoskeletal.{name}";

    public Muscle[] ReadMuscles()
    {
        if (Muscles is null)
        {
            return [.. Muscle.UpperArm.Keys.Select(name => Muscle.Of(name, new MuscleOptions()))];
        }

        if (Muscles.Count is 0 or > MostMuscles)
        {
            throw new InputException(
                $"Name 1 to {MostMuscles} muscles, or leave the key out for triceps and biceps.",
                Key("muscles")
            );
        }

        foreach ((string name, int count) in Muscles.Keys.CountBy(name => name, StringComparer.OrdinalIgnoreCase))
        {
            if (count > 1)
            {
                throw new InputException("Two muscles differ only in letter case. Rename one.", Key($"muscles.{name}"));
            }
        }

        return [.. Muscles.Select(entry => Muscle.Of(entry.Key, entry.Value))];
    }

    /// <summary>The table of forces that a key names, or null if the key is not set.</summary>
    public ForceTable? ReadTable(string? path, string key, string folder) =>
        path is null
            ? null
            : new ForceTable(Locate(path, key, folder), [.. ReadMuscles().Select(muscle => muscle.Name)]);

    public static string Locate(string path, string key, string folder)
    {
        string full = Path.Combine(folder, path);
        if (!File.Exists(Files.InputFile.WithoutSheet(full)))
        {
            throw new InputException($"There is no file {full}. Give the path from the study's folder.", Key(key));
        }

        return full;
    }

    // A study that gives keys of the built-in model means to use it, so they must be whole and plausible.
    private void CheckHillKeys(Muscle[] muscles, Parameter angles)
    {
        Muscle[] described = Array.FindAll(muscles, muscle => Muscles is not null && Muscles[muscle.Name].HasHillKeys);
        if (described.Length > 0 && Array.Find(muscles, muscle => muscle.Hill is null) is { } plain)
        {
            throw new InputException(
                "The built-in model needs max_force, fiber_length and optimal_angle of every muscle. "
                    + "Add them here, or remove them everywhere to use a [simulator].",
                plain.Key
            );
        }

        if (Array.Find(described, muscle => !muscle.Hill!.IsPlausible(angles)) is { } torn)
        {
            throw new InputException(
                "The joint would stretch these fibres to over three times their length. "
                    + "Give fiber_length and lever_arm in mm, and angles in degrees.",
                torn.Key
            );
        }
    }

    private Parameter[] Ranges(ForceTable? table)
    {
        Parameter stated = StatedAngles();
        if (table is not { SetsRanges: true })
        {
            return [stated, new Parameter("activation", 0, 1)];
        }

        var tabulated = new Parameter("angle", table.Angles[0], table.Angles[^1]);
        bool differs = stated.Lower != tabulated.Lower || stated.Upper != tabulated.Upper;
        if (Angles.Length > 0 && differs)
        {
            throw new InputException(
                Invariant($"The full table of forces runs from {tabulated.Lower}° to {tabulated.Upper}°, ")
                    + "which sets the range. Remove this key.",
                Key("angles")
            );
        }

        return [tabulated, new Parameter("activation", table.Activations[0], table.Activations[^1])];
    }

    private Parameter StatedAngles()
    {
        if (Angles.Length == 0)
        {
            return new Parameter("angle", DefaultLeastAngle, DefaultGreatestAngle);
        }

        bool isRange = Angles.Length == 2 && Angles[1] - Angles[0] >= NarrowestRange;
        if (!isRange || Angles.Any(angle => Math.Abs(angle) > Joint.LargestAngle))
        {
            throw new InputException(
                $"Give the least and the greatest angle, such as [10, 150], within ±{Joint.LargestAngle}°.",
                Key("angles")
            );
        }

        return new Parameter("angle", Angles[0], Angles[1]);
    }
}
