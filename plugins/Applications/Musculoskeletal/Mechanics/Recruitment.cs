using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>Activations that hold a load.</summary>
/// <param name="Activations">That of each muscle.</param>
/// <param name="Converged">False if the optimizer ran out of evaluations.</param>
internal sealed record Recruited(double[] Activations, bool Converged);

/// <summary>
/// The activations that hold a load at an angle and lie nearest to an origin: the thesis' problems O1 and O2 (section
/// 7.2.2). Their constraint is that the moment vanishes at the target. That has the same solutions as the thesis'
/// constraint on the equilibrium angle, but is defined for all activations and needs no inner iteration.
/// </summary>
/// <param name="joint">The joint.</param>
/// <param name="reach">Its limits.</param>
/// <param name="load">The load in N.</param>
/// <param name="angle">The target in degrees.</param>
/// <param name="effort">The distance to minimize: the sum of the differences, or of their squares.</param>
/// <param name="origin">Rest for the least activation, and the step before for the least change.</param>
internal sealed class Recruitment(Joint joint, Reach reach, double load, double angle, Effort effort, double[] origin)
{
    // SQP needs about ten; this is for methods without derivatives.
    private const int EvaluationsPerMuscle = 2000;

    // An optimizer that ends this near to a bound means the bound.
    private const double OnBound = 1e-9;

    /// <summary>The sign of the change in moment that the origin needs; 0 if it holds the load as it is.</summary>
    public int Direction => DirectionFrom(origin);

    /// <summary>The activations, or null if none hold the load.</summary>
    public async ValueTask<Recruited?> SolveAsync(IOptimizer optimizer, Random random, CancellationToken cancellation)
    {
        int direction = Direction;
        if (direction == 0)
        {
            return new Recruited(origin, Converged: true);
        }

        if (FeasibleStart(direction) is not { } start)
        {
            return null;
        }

        double[]? last = null;
        Sample EvaluateAndKeep(double[] unit, Derivatives _)
        {
            last = unit;
            return Evaluate(unit);
        }

        var problem = Problem.Of([.. start.Select(joint.Activation.ToUnit)], EvaluateAndKeep, Derivatives.Gradient);
        int budget = EvaluationsPerMuscle * origin.Length;
        Minimum minimum = await Minimizer.RunAsync(optimizer, problem, budget, random, cancellation);

        // A penalty method nears the constraint from outside, so its last point may be better than its best feasible
        // one.
        IEnumerable<double[]> ends = new[] { last, minimum.Best?.Point }.OfType<double[]>().Distinct();
        double[] best = Cheapest([.. ends.Select(Restored), start]);
        return new Recruited(best, minimum.Reason != StopReason.BudgetSpent || optimizer.Traits.IsGlobal);
    }

    private double[]? FeasibleStart(int direction)
    {
        double[] utmost = reach.Utmost(angle, direction);
        if (Balanced(origin, utmost) is not { } together)
        {
            return null;
        }

        // Forces that are convex in the activation give a local minimum for each muscle, so each is also tried alone.
        double[]? Alone(int m) => Balanced(origin, [.. origin[..m], utmost[m], .. origin[(m + 1)..]]);
        return Cheapest([together, .. Enumerable.Range(0, origin.Length).Select(Alone)]);
    }

    private double[] Cheapest(double[]?[] candidates) => candidates.OfType<double[]>().MinBy(Cost)!;

    private int DirectionFrom(double[] activations)
    {
        double moment = joint.Balance(load, activations, angle).Value;
        return Math.Abs(moment) <= joint.Tolerance ? 0 : -Math.Sign(moment);
    }

    private double Cost(double[] activations) =>
        activations.Select((activation, m) => Term(activation - origin[m]).Value).Sum();

    private Tangent Term(double difference) =>
        effort == Effort.Activation ? new(difference, 1) : new(difference * difference, 2 * difference);

    private Sample Evaluate(double[] unit)
    {
        double range = joint.Activation.Upper - joint.Activation.Lower;
        double cost = 0;
        double total = load * joint.LoadArm(angle).Value;
        double[] gradient = new double[unit.Length];
        double[] normal = new double[unit.Length];
        for (int m = 0; m < unit.Length; m++)
        {
            double activation = joint.Activation.FromUnit(unit[m]);
            Tangent term = Term(activation - origin[m]);
            Tangent moment = joint.Moment(m, angle, activation);
            cost += term.Value;
            total += moment.Value;
            gradient[m] = range * term.Slope;
            normal[m] = range * moment.Slope / joint.Strength;
        }

        return new Sample(unit, cost)
        {
            Gradient = gradient,
            Equalities = [total / joint.Strength],
            EqualityGradients = [normal],
        };
    }

    // An optimizer's point, moved exactly onto the constraint. Muscles that are off or at their limit stay so if they
    // can.
    private double[]? Restored(double[] unit)
    {
        double[] near = Array.ConvertAll(unit, share => joint.Activation.FromUnit(SnapToBounds(share)));
        int direction = DirectionFrom(near);
        if (direction == 0)
        {
            return near;
        }

        double[] utmost = reach.Utmost(angle, direction);
        double[] withinBounds = [.. near.Select((own, m) => IsOnBound(own) ? own : utmost[m])];
        return Balanced(near, withinBounds) ?? Balanced(near, utmost);
    }

    private static double SnapToBounds(double unit) =>
        unit switch
        {
            < OnBound => 0,
            > 1 - OnBound => 1,
            _ => unit,
        };

    private bool IsOnBound(double activation) =>
        activation == joint.Activation.Lower || activation == joint.Activation.Upper;

    // The point between two sets of activations at which the moment vanishes; null if it has one sign at both.
    private double[]? Balanced(double[] from, double[] to)
    {
        int first = DirectionFrom(from);
        int last = DirectionFrom(to);
        if (last == 0)
        {
            return to;
        }

        if (first == last)
        {
            return null;
        }

        double[] way = Vectors.Subtract(to, from);
        Tangent Along(double share)
        {
            var total = new Tangent(load * joint.LoadArm(angle).Value, 0);
            for (int m = 0; m < way.Length; m++)
            {
                Tangent moment = joint.Moment(m, angle, from[m] + (share * way[m]));
                total += moment with { Slope = moment.Slope * way[m] };
            }

            return total;
        }

        double found = Roots.Newton(Along, 0, 1, -first, joint.Tolerance / 2);
        double[] balanced = [.. from.Select((own, m) => own + (found * way[m]))];
        return Array.ConvertAll(balanced, own => Math.Clamp(own, joint.Activation.Lower, joint.Activation.Upper));
    }
}
