namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>What became of a step.</summary>
internal enum Outcome
{
    /// <summary>The activations hold the load at the target.</summary>
    Reached,

    /// <summary>None do; the pose is at the nearest angle where some do.</summary>
    Unreachable,

    /// <summary>The given activations have one equilibrium.</summary>
    Equilibrium,

    /// <summary>They have several, so the angle depends on where the joint comes from.</summary>
    SeveralEquilibria,

    /// <summary>The given activations, or for a target all activations, hold the load at no angle.</summary>
    NoEquilibrium,
}

/// <summary>Why a step missed its target, or has no equilibrium.</summary>
internal enum Cause
{
    /// <summary>The target lies outside the angles for which the forces are known.</summary>
    OutsideRange,

    /// <summary>At the target, the joint extends whatever the muscles do.</summary>
    FlexorsTooWeak,

    /// <summary>At the target, it flexes whatever they do.</summary>
    ExtensorsTooWeak,

    /// <summary>The given activations let it extend to the least angle of its range.</summary>
    ExtendsFully,

    /// <summary>They flex it to the greatest.</summary>
    FlexesFully,
}

/// <summary>The answer to a step.</summary>
/// <param name="Step">The step.</param>
/// <param name="Outcome">What became of it.</param>
/// <param name="Activations">The activation of each muscle.</param>
/// <param name="Held">The equilibrium that answers the step, if one does.</param>
/// <param name="Equilibria">All equilibria of these activations under this load.</param>
internal sealed record Pose(
    Step Step,
    Outcome Outcome,
    double[] Activations,
    Equilibrium? Held,
    Equilibrium[] Equilibria
)
{
    /// <summary>
    /// False if the optimizer ran out of evaluations, so that other activations may take less effort.
    /// </summary>
    public bool Converged { get; init; } = true;

    /// <summary>
    /// For a target in the joint's range that was missed, the least and the greatest load that can be held there.
    /// </summary>
    public double[]? Loads { get; init; }

    /// <summary>Null for a step that went as it was asked.</summary>
    public Cause? Cause { get; init; }
}

/// <summary>Answers steps one after the other, beginning at rest.</summary>
internal sealed class Movement(
    Joint joint,
    IOptimizer optimizer,
    Random random,
    CancellationToken cancellation = default
)
{
    // A double zero is found only to the root of the tolerance, so equilibria this many degrees apart are one.
    private const double SameAngle = 1e-3;

    private readonly Reach _reach = new(joint);
    private double[] _before = joint.Rest;

    public async ValueTask<Pose> NextAsync(Step step)
    {
        cancellation.ThrowIfCancellationRequested();
        Pose pose = step.Target is double target ? await AimAsync(step, target) : Settle(step, step.Activations!);
        _before = pose.Activations;
        return pose;
    }

    private Pose Settle(Step step, double[] activations)
    {
        Equilibrium[] equilibria = joint.Equilibria(step.Load, activations);
        if (equilibria.Length == 1)
        {
            return new Pose(step, Outcome.Equilibrium, activations, equilibria[0], equilibria);
        }

        if (equilibria.Length > 1)
        {
            return new Pose(step, Outcome.SeveralEquilibria, activations, null, equilibria);
        }

        // Without an equilibrium, the moment has one sign at all angles.
        bool extends = joint.Balance(step.Load, activations, joint.Angle.Lower).Value > 0;
        return new Pose(step, Outcome.NoEquilibrium, activations, null, [])
        {
            Cause = extends ? Cause.ExtendsFully : Cause.FlexesFully,
        };
    }

    private async ValueTask<Pose> AimAsync(Step step, double target)
    {
        double angle = Math.Clamp(target, joint.Angle.Lower, joint.Angle.Upper);
        double[] origin = step.Effort == Effort.Change ? _before : joint.Rest;
        var recruitment = new Recruitment(joint, _reach, step.Load, angle, step.Effort, origin);
        Recruited? found = await recruitment.SolveAsync(optimizer, random, cancellation);
        Pose pose = found is null
            ? Miss(step, angle, recruitment.Direction)
            : Hold(step, found.Activations, angle) with
            {
                Converged = found.Converged,
            };
        return angle == target ? pose : pose with { Cause = Cause.OutsideRange, Loads = null };
    }

    // The nearest angle is at the edge of what the muscles can do, which leaves nothing to minimize.
    private Pose Miss(Step step, double angle, int direction)
    {
        Pose missed = _reach.Nearest(step.Load, angle, direction) is double nearest
            ? Hold(step, _reach.Utmost(nearest, direction), nearest)
            : new Pose(step, Outcome.NoEquilibrium, _reach.Utmost(angle, direction), null, []);
        return missed with
        {
            Loads = _reach.Loads(angle),
            Cause = direction < 0 ? Cause.FlexorsTooWeak : Cause.ExtensorsTooWeak,
        };
    }

    private Pose Hold(Step step, double[] activations, double angle)
    {
        Equilibrium held = joint.At(step.Load, activations, angle);
        IEnumerable<Equilibrium> others = joint
            .Equilibria(step.Load, activations)
            .Where(other => Math.Abs(other.Angle - angle) > SameAngle);
        return new Pose(
            step,
            angle == step.Target ? Outcome.Reached : Outcome.Unreachable,
            activations,
            held,
            [.. others.Append(held).OrderBy(equilibrium => equilibrium.Angle)]
        );
    }
}
