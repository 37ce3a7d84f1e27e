namespace PluginSparse.Applications.Uncertainty;

/// <summary>Turns a goal's formulas into a cost and constraints of like sizes, as an optimizer needs them.</summary>
internal sealed class Scoring
{
    // A limit on a probability is undercut by this many standard deviations, about 1% of a limit of 0.001, so that the
    // error of sampling does not put the answer beyond it.
    private const double ProbabilityReserve = 0.003;

    private readonly RobustGoal _goal;
    private readonly double _costScale;
    private readonly double[] _scales;

    /// <param name="goal">The goal.</param>
    /// <param name="examples">The variables of designs from all over their range.</param>
    public Scoring(RobustGoal goal, double[][] examples)
    {
        // The median distance from the median, which a few wild designs do not change.
        double Scale(Func<double[], double> formula)
        {
            double[] values = [.. examples.Select(formula).Where(double.IsFinite).Order()];
            double median = Quantiles.OfSorted(values, 0.5);
            double[] distances = [.. values.Select(value => Math.Abs(value - median)).Order()];
            double[] choices = [Quantiles.OfSorted(distances, 0.5), distances.LastOrDefault(), Math.Abs(median), 1];
            return Array.Find(choices, scale => scale > 0);
        }

        _goal = goal;
        _costScale = goal.IsProbability ? 1 : Scale(goal.Objective.Evaluate);
        _scales =
        [
            .. goal.Constraints.Select(own => own.LimitsProbability ? 1 : Scale(variables => Excess(own, variables))),
        ];
    }

    /// <summary>By how much one side exceeds the other. Probabilities are compared as normal quantiles, which are nearly linear.</summary>
    public static double Excess(RobustConstraint constraint, double[] variables)
    {
        double smaller = constraint.Smaller.Evaluate(variables);
        double larger = constraint.Larger.Evaluate(variables);
        return constraint.LimitsProbability ? Gauss.Quantile(smaller) - Gauss.Quantile(larger) : smaller - larger;
    }

    public double Cost(double[] variables)
    {
        double objective = _goal.Objective.Evaluate(variables);
        double straightened = _goal.IsProbability ? Gauss.Quantile(objective) : objective;
        return (_goal.Maximize ? -straightened : straightened) / _costScale;
    }

    /// <summary>The <see cref="Excess"/> of a constraint, on a scale on which 1 is much.</summary>
    public double Scaled(int constraint, double[] variables) =>
        Excess(_goal.Constraints[constraint], variables) / _scales[constraint];

    public Sample Score(double[] unit, double[] variables)
    {
        double Reserve(int c) => _goal.Constraints[c].LimitsProbability ? ProbabilityReserve : 0;
        ILookup<bool, int> byEquality = Enumerable
            .Range(0, _scales.Length)
            .ToLookup(c => _goal.Constraints[c].IsEquality);
        double cost = Cost(variables);
        return new Sample(unit, double.IsFinite(cost) ? cost : double.PositiveInfinity)
        {
            Inequalities = [.. byEquality[false].Select(c => Scaled(c, variables) + Reserve(c))],
            Equalities = [.. byEquality[true].Select(c => Scaled(c, variables))],
        };
    }

    /// <summary>Whether a constraint holds, but for the errors of sampling.</summary>
    public bool IsMet(int c, double[] variables)
    {
        const double ProbabilityTolerance = 0.01;
        const double Tolerance = 1e-3;
        RobustConstraint constraint = _goal.Constraints[c];
        double Miss(double excess) => constraint.IsEquality ? Math.Abs(excess) : excess;
        double plain = constraint.Smaller.Evaluate(variables) - constraint.Larger.Evaluate(variables);
        return Miss(plain) <= constraint.Tolerance
            || Miss(Scaled(c, variables)) <= (constraint.LimitsProbability ? ProbabilityTolerance : Tolerance);
    }
}
