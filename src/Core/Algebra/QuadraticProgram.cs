namespace PluginSparse.Algebra;

/// <summary>
/// Minimizes ½ xᵀHx + cᵀx for a positive definite H under linear constraints, by the dual active-set method of Goldfarb
/// and Idnani (1983). In the coordinates y = Lᵀx this is the projection of a point onto a polyhedron.
/// </summary>
internal sealed class QuadraticProgram(Cholesky hessian, double[] gradient)
{
    // A constraint counts as met within this share of the sizes of its terms, a few hundred roundings.
    private const double Slack = 1e-13;

    // A unit normal with less than this outside the span of the active ones counts as dependent on them.
    private const double Independent = 1e-10;

    // The method ends in theory. Rounding can make it cycle, which this many rounds per constraint and a few more show.
    private const int RoundsPerConstraint = 20;
    private const int SpareRounds = 100;

    private readonly List<Constraint> _constraints = [];
    private readonly List<int> _active = [];
    private readonly GrowingQr _activeNormals = new();

    /// <summary>Adds normal · x ≤ bound, or = bound.</summary>
    public void Add(ReadOnlySpan<double> normal, double bound, bool isEquality = false)
    {
        double[] transformed = hessian.SolveLower(normal);
        double length = Vectors.NormOrOne(transformed);
        _constraints.Add(new Constraint(Vectors.Scale(1 / length, transformed), bound / length, length, isEquality));
    }

    /// <summary>Bounds the first variables.</summary>
    public void AddBox(Box box)
    {
        double[] axis = new double[gradient.Length];
        for (int t = 0; t < box.Lower.Length; t++)
        {
            axis[t] = 1;
            Add(axis, box.Upper[t]);
            axis[t] = 0;

            Constraint upper = _constraints[^1];
            double[] opposite = Vectors.Scale(-1, upper.Normal);
            _constraints.Add(upper with { Normal = opposite, Bound = -box.Lower[t] / upper.Length });
        }
    }

    /// <summary>The minimum and a multiplier for each constraint, or null if those contradict each other.</summary>
    public (double[] Solution, double[] Multipliers)? Solve()
    {
        double[] y = Vectors.Scale(-1, hessian.SolveLower(gradient));
        double[] multipliers = new double[_constraints.Count];
        double size = Vectors.Norm(y);
        for (int round = 0; round < (RoundsPerConstraint * _constraints.Count) + SpareRounds; round++)
        {
            if (MostViolated(y, size) is not int worst)
            {
                return (hessian.SolveUpper(y), [.. multipliers.Select((value, k) => value / _constraints[k].Length)]);
            }

            if (!TryActivate(worst, y, multipliers))
            {
                break;
            }

            size = Math.Max(size, Vectors.Norm(y));
        }

        return null;
    }

    private int? MostViolated(double[] y, double size)
    {
        int? worst = null;
        double most = 0;
        for (int k = 0; k < _constraints.Count; k++)
        {
            Constraint constraint = _constraints[k];
            double miss = constraint.IsEquality ? Math.Abs(constraint.Miss(y)) : constraint.Miss(y);
            double excess = miss - (Slack * (size + Math.Abs(constraint.Bound)));
            if (excess > most && !_active.Contains(k))
            {
                worst = k;
                most = excess;
            }
        }

        return worst;
    }

    // Moves onto a violated constraint, and lets go of each active one whose multiplier reaches zero on the way.
    private bool TryActivate(int index, double[] y, double[] multipliers)
    {
        Constraint constraint = _constraints[index];
        double sign = Math.Sign(constraint.Miss(y));
        while (true)
        {
            (double[] shares, double[] outside) = _activeNormals.Split(constraint.Normal);
            double length = Vectors.Norm(outside);
            bool canMove = length > Independent;
            double wholeStep = canMove ? sign * constraint.Miss(y) / (length * length) : double.PositiveInfinity;
            (double step, int? leaving) = FirstToLeave(wholeStep, sign, shares, multipliers);
            if (!double.IsFinite(step))
            {
                return false;
            }

            if (canMove)
            {
                Vectors.AddTo(y, -sign * step, outside);
            }

            multipliers[index] += sign * step;
            for (int k = 0; k < _active.Count; k++)
            {
                multipliers[_active[k]] -= sign * step * shares[k];
            }

            if (leaving is not int place)
            {
                _active.Add(index);
                _activeNormals.Append(constraint.Normal);
                return true;
            }

            multipliers[_active[place]] = 0;
            Deactivate(place);
        }
    }

    // Shortens a step to where the multiplier of an active inequality reaches zero, and gives the place of that one.
    private (double Step, int? Place) FirstToLeave(double step, double sign, double[] shares, double[] multipliers)
    {
        int? leaving = null;
        for (int k = 0; k < _active.Count; k++)
        {
            double rate = sign * shares[k];
            bool canLeave = rate > 0 && !_constraints[_active[k]].IsEquality;
            if (canLeave && multipliers[_active[k]] / rate < step)
            {
                step = multipliers[_active[k]] / rate;
                leaving = k;
            }
        }

        return (step, leaving);
    }

    private void Deactivate(int place)
    {
        _active.RemoveAt(place);
        _activeNormals.Truncate(place);
        foreach (int later in _active.Skip(place))
        {
            _activeNormals.Append(_constraints[later].Normal);
        }
    }

    /// <summary>A constraint on y with a unit normal, and the length that its normal had.</summary>
    private readonly record struct Constraint(double[] Normal, double Bound, double Length, bool IsEquality)
    {
        public double Miss(double[] y) => Vectors.Dot(Normal, y) - Bound;
    }
}
