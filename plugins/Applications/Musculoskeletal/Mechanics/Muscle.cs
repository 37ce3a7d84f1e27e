using MathNet.Numerics;

namespace PluginSparse.Applications.Musculoskeletal;

internal sealed record MuscleOptions
{
    [Description(
        "The lever arm in mm: a number, or the coefficients of a polynomial in the angle in degrees, the "
            + "constant first."
    )]
    public double[]? LeverArm { get; init; }

    [Description("For the built-in model: the peak isometric force in N, negative for a flexor.")]
    [Range(-1e9, 1e9)]
    public double? MaxForce { get; init; }

    [Description("For the built-in model: the optimal length of the fibres, in mm.")]
    [Range(1e-6, 1e6)]
    public double? FiberLength { get; init; }

    [Description("For the built-in model: the angle at which the fibres have that length, in degrees.")]
    [Range(-Joint.LargestAngle, Joint.LargestAngle)]
    public double? OptimalAngle { get; init; }

    public bool HasHillKeys => (MaxForce ?? FiberLength ?? OptimalAngle) is not null;
}

/// <summary>A muscle round the joint.</summary>
/// <param name="Name">Its name in tables and results.</param>
/// <param name="LeverArm">Its lever arm in mm, by the angle in degrees.</param>
/// <param name="Hill">Its force in the built-in model, if it has one.</param>
internal sealed record Muscle(string Name, Polynomial LeverArm, HillMuscle? Hill)
{
    private const int MostCoefficients = 16;
    private const int LongestName = 100;

    // A kilometre, in mm.
    private const double LargestCoefficient = 1e6;

    // The other columns of the tables that have one per muscle.
    private static readonly string[] s_reserved =
    [
        "angle",
        "activation",
        "load",
        "minimize",
        "step",
        "target",
        "status",
        "equilibria",
        "stiffness",
    ];

    /// <summary>
    /// The default muscles. Lever arms are the thesis' (section 7.2.1). The rest is from OpenSim's Arm26 model, after
    /// Holzbaur, Murray and Delp (2005), with the heads lumped: forces are their sums, lengths and angles their means
    /// weighted by force.
    /// </summary>
    public static OrderedDictionary<string, MuscleOptions> UpperArm { get; } =
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["triceps"] = new()
            {
                LeverArm = [22.21, 0.1126, -0.0009399],
                MaxForce = 2047,
                FiberLength = 122,
                OptimalAngle = 72,
            },
            ["biceps"] = new()
            {
                LeverArm = [35.02, 0.1776, -0.001482],
                MaxForce = -1060,
                FiberLength = 122,
                OptimalAngle = 59,
            },
        };

    public string Key => KeyOf(Name);

    /// <summary>
    /// The muscle of a study. One that is named like a default muscle takes the keys that it lacks from there.
    /// </summary>
    public static Muscle Of(string name, MuscleOptions own)
    {
        CheckName(name);
        MuscleOptions known = UpperArm.GetValueOrDefault(name) ?? own;
        var whole = new MuscleOptions
        {
            LeverArm = own.LeverArm ?? known.LeverArm,
            MaxForce = own.MaxForce ?? known.MaxForce,
            FiberLength = own.FiberLength ?? known.FiberLength,
            OptimalAngle = own.OptimalAngle ?? known.OptimalAngle,
        };
        Polynomial arm = LeverArmOf(name, whole.LeverArm ?? []);
        return new Muscle(name, arm, whole.HasHillKeys ? HillOf(name, whole, arm) : null);
    }

    private static void CheckName(string name)
    {
        bool isPrintable = name == name.Trim() && !name.Any(char.IsControl);
        bool isReserved = s_reserved.Contains(name, StringComparer.OrdinalIgnoreCase);
        if (name.Length is 0 or > LongestName || !isPrintable || isReserved)
        {
            throw new InputException(
                $"A muscle needs a name of 1 to {LongestName} printable characters that is none of "
                    + $"{string.Join(", ", s_reserved)}.",
                MusculoskeletalOptions.Key("muscles")
            );
        }
    }

    private static Polynomial LeverArmOf(string name, double[] coefficients)
    {
        bool areOrdinary = coefficients.All(value => Math.Abs(value) <= LargestCoefficient);
        if (coefficients.Length is 0 or > MostCoefficients || !areOrdinary)
        {
            throw new InputException(
                $"Give the lever arm in mm, as lever_arm = 25 or as up to {MostCoefficients} coefficients of a "
                    + "polynomial in the angle, such as [22.2, 0.11, -0.0009].",
                KeyOf(name) + ".lever_arm"
            );
        }

        return new Polynomial(coefficients);
    }

    private static HillMuscle HillOf(string name, MuscleOptions options, Polynomial arm)
    {
        if (options is not { MaxForce: double force, FiberLength: double length, OptimalAngle: double angle })
        {
            throw new InputException(
                "The built-in model needs all of max_force, fiber_length and optimal_angle. Add the rest.",
                KeyOf(name)
            );
        }

        return new HillMuscle(force, length, angle, arm);
    }

    private static string KeyOf(string name) => MusculoskeletalOptions.Key($"muscles.{name}");
}
