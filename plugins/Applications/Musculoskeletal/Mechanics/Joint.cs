using PluginSparse.Kernel;
using PluginSparse.Surrogates;
using Polynomial = MathNet.Numerics.Polynomial;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>An angle at which the moments cancel.</summary>
/// <param name="Angle">The angle in degrees.</param>
/// <param name="Stiffness">The derivative of the total moment by the angle, in N·m per degree.</param>
internal readonly record struct Equilibrium(double Angle, double Stiffness)
{
    /// <summary>Whether the joint returns after a push. A positive moment lowers the angle.</summary>
    public bool IsStable => Stiffness > 0;
}

/// <summary>
/// The balance of moments round a hinge (thesis, section 7.2.1), in N·m, by the angle in degrees. Positive forces
/// extend the joint, as the load does. Each <see cref="Tangent"/> holds the derivative by the angle unless it says
/// otherwise.
/// </summary>
internal sealed class Joint
{
    public const double LargestAngle = 360;
    public const double LargestForce = 1e12;

    // One degree for the thesis' elbow, which is also the spacing of its finest data.
    private const int ScanCells = 140;

    private const double MetresPerMillimetre = 1e-3;

    // Of the muscles' strength: about the thesis' 1e-9 N·m for an arm, and still right for an insect's leg.
    private const double RelativeTolerance = 1e-11;

    // Moments are divided by the strength, so even muscles without force have this much.
    private const double LeastStrength = 1e-100;

    private readonly SplineSum[] _forces;
    private readonly (Polynomial Length, Polynomial Slope)[] _arms;
    private readonly MomentScan _scanned;
    private readonly Tangent[] _scannedLoadArm;
    private readonly double _loadArm;

    public Joint(IReadOnlyList<Muscle> muscles, double loadArm, ParameterSpace space, Fit forces)
    {
        Muscles = [.. muscles.Select(muscle => muscle.Name)];
        Angle = space.Free[0];
        Activation = space.Free[1];
        _loadArm = loadArm * MetresPerMillimetre;
        _forces = [.. forces.Interpolant.Surpluses.Select(surpluses => forces.Sum.With([surpluses]))];
        Polynomial[] arms = [.. muscles.Select(muscle => muscle.LeverArm * MetresPerMillimetre)];
        _arms = Array.ConvertAll(arms, arm => (arm, arm.Differentiate()));
        Scan = Spread(Angle, ScanCells);
        _scanned = new MomentScan(forces.Interpolant, Angle, Scan, Arm);
        _scannedLoadArm = Array.ConvertAll(Scan, LoadArm);
        Strength = Math.Max(Enumerable.Range(0, muscles.Count).Sum(PeakMoment), LeastStrength);
    }

    public string[] Muscles { get; }

    public Parameter Angle { get; }

    public Parameter Activation { get; }

    /// <summary>The angles at which the search for equilibria begins.</summary>
    public double[] Scan { get; }

    /// <summary>The sum of the muscles' peak moments.</summary>
    public double Strength { get; }

    /// <summary>The moment that counts as none.</summary>
    public double Tolerance => RelativeTolerance * Strength;

    /// <summary>The least activation of every muscle.</summary>
    public double[] Rest => [.. Muscles.Select(_ => Activation.Lower)];

    /// <summary>Evenly spaced values of a parameter, both ends included.</summary>
    public static double[] Spread(Parameter parameter, int cells) =>
        [.. Enumerable.Range(0, cells + 1).Select(k => parameter.FromUnit((double)k / cells))];

    public double Force(int muscle, double angle, double activation) => Surface(muscle, angle, activation, out _).Value;

    /// <summary>One muscle's moment, with its derivative by the activation.</summary>
    public Tangent Moment(int muscle, double angle, double activation)
    {
        double force = Surface(muscle, angle, activation, out double byActivation).Value;
        double arm = _arms[muscle].Length.Evaluate(angle);
        return new Tangent(force * arm, byActivation * arm);
    }

    /// <summary>The lever arm of the load, in m.</summary>
    public Tangent LoadArm(double angle) =>
        new(_loadArm * double.SinPi(angle / 180), _loadArm * double.DegreesToRadians(double.CosPi(angle / 180)));

    /// <summary>The total moment.</summary>
    public Tangent Balance(double load, double[] activations, double angle)
    {
        Tangent total = new Tangent(load, 0) * LoadArm(angle);
        for (int m = 0; m < activations.Length; m++)
        {
            total += Surface(m, angle, activations[m], out _) * Arm(m, angle);
        }

        return total;
    }

    /// <summary>Adds the load's moment at each angle of <see cref="Scan"/>.</summary>
    public void AddLoad(Span<Tangent> total, double load) => MomentScan.Add(total, load, _scannedLoadArm);

    /// <summary>The total moment at each angle of <see cref="Scan"/>.</summary>
    public Tangent[] Sweep(double load, double[] activations)
    {
        var total = new Tangent[Scan.Length];
        AddLoad(total, load);
        for (int m = 0; m < activations.Length; m++)
        {
            _scanned.AddTo(total, m, Activation.ToUnit(activations[m]));
        }

        return total;
    }

    /// <summary>All equilibria in the range of the joint, ascending.</summary>
    public Equilibrium[] Equilibria(double load, double[] activations)
    {
        Tangent[] scanned = Sweep(load, activations);
        List<double> angles = Roots.All(angle => Balance(load, activations, angle), Scan, scanned, Tolerance);
        return [.. angles.Select(angle => At(load, activations, angle))];
    }

    /// <summary>The equilibrium at an angle that is known to be one.</summary>
    public Equilibrium At(double load, double[] activations, double angle) =>
        new(angle, Balance(load, activations, angle).Slope);

    /// <summary>
    /// The derivatives of an equilibrium's angle by each activation and by the load, from the implicit function
    /// theorem.
    /// </summary>
    public (double[] ByActivation, double ByLoad) Derivatives(Equilibrium at, double[] activations) =>
        (
            [.. activations.Select((activation, m) => -Moment(m, at.Angle, activation).Slope / at.Stiffness)],
            -LoadArm(at.Angle).Value / at.Stiffness
        );

    /// <summary>Whether activation makes a muscle extend the joint, in the middle of its range.</summary>
    public bool IsExtensor(int muscle) =>
        Moment(muscle, Angle.FromUnit(0.5), Activation.Upper).Value
        > Moment(muscle, Angle.FromUnit(0.5), Activation.Lower).Value;

    private double PeakMoment(int muscle) => Scan.Max(angle => Math.Abs(Moment(muscle, angle, Activation.Upper).Value));

    private Tangent Arm(int muscle, double angle) =>
        new(_arms[muscle].Length.Evaluate(angle), _arms[muscle].Slope.Evaluate(angle));

    private Tangent Surface(int muscle, double angle, double activation, out double byActivation)
    {
        Span<double> force = stackalloc double[1];
        Span<double> gradient = stackalloc double[2];
        _forces[muscle].Evaluate([Angle.ToUnit(angle), Activation.ToUnit(activation)], force, gradient);
        byActivation = gradient[1] / (Activation.Upper - Activation.Lower);
        return new Tangent(force[0], gradient[0] / (Angle.Upper - Angle.Lower));
    }
}
