using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>
/// The activations that hold a load at an angle and lie nearest to an origin: the thesis' problems O1 and O2 (section 7.2.2).
/// Their constraint is that the moment vanishes at the target. That has the same solutions as the thesis' constraint on the
/// equilibrium angle, but is defined for all activations and needs no inner iteration.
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

    private int? _direction;

    /// <summary>The sign of the change in moment that the origin needs; 0 if it holds the load as it is.</summary>
    public int Direction => _direction ??= DirectionFrom(origin);

    /// <summary>The activations, or null if none hold the load. The flag is false if the optimizer ran out of evaluations.</summary>
    public async ValueTask<(double[] Activations, bool Converged)?> SolveAsync(
        IOptimizer optimizer,
        Random random,
        CancellationToken cancellation
    )
    {
        if (Direction == 0)
        {
            return (origin, true);
        }

        double[] utmost = reach.Utmost(angle, Direction);
        if (Balanced(origin, utmost) is not { } together)
        {
            return null;
        }

        // Forces that are convex in the activation give a local minimum for each muscle, so each is also tried alone.
        IEnumerable<double[]?> alone = origin.Select(
            (_, m) => Balanced(origin, [.. origin[..m], utmost[m], .. origin[(m + 1)..]])
        );
        double[] start = alone.OfType<double[]>().Prepend(together).MinBy(Cost)!;
        Sample? last = null;
        Problem problem = Problem.Of(
            [.. start.Select(joint.Activation.ToUnit)],
            (unit, _) => last = Evaluate(unit),
            Derivatives.Gradient
        );
        Minimum minimum = await Minimizer.RunAsync(
            optimizer,
            problem,
            EvaluationsPerMuscle * origin.Length,
            random,
            cancellation
        );

        // A penalty method nears the constraint from outside, so its last point may be better than its best feasible one.
        IEnumerable<double[]> ends = new[] { last?.Point, minimum.Best?.Point }
            .OfType<double[]>()
            .Distinct()
            .Select(Restored)
            .OfType<double[]>();
        return (ends.Append(start).MinBy(Cost)!, minimum.Reason != StopReason.BudgetSpent || optimizer.Traits.IsGlobal);
    }

    private int DirectionFrom(double[] activations) =>
        joint.Balance(load, activations, angle).Value is var moment && Math.Abs(moment) <= joint.Tolerance
            ? 0
            : -Math.Sign(moment);

    private double Cost(double[] activations) =>
        activations.Select((activation, m) => Term(activation - origin[m]).Value).Sum();

    private Tangent Term(double difference) =>
        effort == Effort.Activation ? new(difference, 1) : new(difference * difference, 2 * difference);

    private Sample Evaluate(double[] unit)
    {
        double range = joint.Activation.Upper - joint.Activation.Lower,
            cost = 0,
            total = load * joint.LoadArm(angle).Value;
        double[] gradient = new double[unit.Length],
            normal = new double[unit.Length];
        for (int m = 0; m < unit.Length; m++)
        {
            double activation = joint.Activation.FromUnit(unit[m]);
            (Tangent term, Tangent moment) = (Term(activation - origin[m]), joint.Moment(m, angle, activation));
            (cost, total, gradient[m], normal[m]) = (
                cost + term.Value,
                total + moment.Value,
                range * term.Slope,
                range * moment.Slope / joint.Strength
            );
        }

        return new Sample(unit, cost)
        {
            Gradient = gradient,
            Equalities = [total / joint.Strength],
            EqualityGradients = [normal],
        };
    }

    // An optimizer's point, moved exactly onto the constraint. Muscles that are off or at their limit stay so if they can.
    private double[]? Restored(double[] unit)
    {
        double[] near = Array.ConvertAll(unit, u => joint.Activation.FromUnit(
                u < OnBound ? 0
                : u > 1 - OnBound ? 1
                : u
            ));
        if (DirectionFrom(near) is not (not 0 and int direction))
        {
            return near;
        }

        double[] utmost = reach.Utmost(angle, direction);
        return Balanced(
            near,
            [
                .. near.Select(
                    (own, m) => own == joint.Activation.Lower || own == joint.Activation.Upper ? own : utmost[m]
                ),
            ]
        ) ?? Balanced(near, utmost);
    }

    // The point between two sets of activations at which the moment vanishes; null if it has one sign at both.
    private double[]? Balanced(double[] from, double[] to)
    {
        (int first, int last) = (DirectionFrom(from), DirectionFrom(to));
        if (last == 0 || first == last)
        {
            return last == 0 ? to : null;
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
        return
        [
            .. from.Select(
                (own, m) => Math.Clamp(own + (found * way[m]), joint.Activation.Lower, joint.Activation.Upper)
            ),
        ];
    }
}
