using MathNet.Numerics;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>
/// A Hill-type muscle at rest, with a rigid tendon and parallel fibres: a lumped stand-in for a continuum model. The
/// force–length curves are Thelen's (2003), with the shape factors of OpenSim's Arm26 model.
/// </summary>
internal sealed class HillMuscle(double maxForce, double fiberLength, double optimalAngle, Polynomial leverArm)
{
    private const double ActiveWidth = 0.5;
    private const double PassiveShape = 4;

    // At this strain the passive force equals the peak active one.
    private const double PassiveStrain = 0.6;

    // Three times the optimal length, which is looked for in this many steps of the angle.
    private const double LargestStrain = 2;
    private const int CheckedCells = 20;

    // A tendon travels by its lever arm times the angle in radians.
    private readonly Polynomial _travel = leverArm.Integrate() * double.DegreesToRadians(1);

    public string Identity
    {
        get
        {
            double[] numbers = [maxForce, fiberLength, optimalAngle, .. leverArm.Coefficients];
            return string.Join(' ', numbers.Select(Files.Numbers.Exact));
        }
    }

    /// <summary>The force in N. An extensor's is positive, and flexion stretches it.</summary>
    public double Force(double angle, double activation)
    {
        double strain = Strain(angle);
        double passive =
            (Math.Exp(PassiveShape * Math.Max(strain, 0) / PassiveStrain) - 1) / (Math.Exp(PassiveShape) - 1);
        return maxForce * ((activation * Math.Exp(-strain * strain / ActiveWidth)) + passive);
    }

    /// <summary>
    /// Whether the fibres stay below three times their optimal length. Beyond, a length was probably given in metres.
    /// </summary>
    public bool IsPlausible(Parameter angles) =>
        Joint.Spread(angles, CheckedCells).All(angle => Strain(angle) <= LargestStrain);

    private double Strain(double angle) =>
        Math.Sign(maxForce) * (_travel.Evaluate(angle) - _travel.Evaluate(optimalAngle)) / fiberLength;
}
