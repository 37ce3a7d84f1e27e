namespace PluginSparse.Algebra;

/// <summary>
/// Minimizes ½ xᵀHx + cᵀx for a positive definite H under linear constraints, by the dual active-set method of Goldfarb
/// and Idnani (1983). In the coordinates y = Lᵀx this is the projection of a point onto a polyhedron.
/// </summary>
internal sealed class QuadraticProgram
{
    // A constraint counts as met within this share of the sizes of its terms, a few hundred roundings.
    private const double Slack = 1e-13;

    // A unit normal with less than this outside the span of the active ones counts as dependent on them.
    private const double Independent = 1e-10;

    private readonly Cholesky _hessian;
    private readonly double[] _gradient;
    private readonly List<(double[] Normal, double Bound, double Length, bool IsEquality)> _rows = [];

    // The active normals are Q R, with the columns of Q orthonormal and R stored by columns.
    private readonly List<int> _active = [];
    private readonly List<double[]> _q = [];
    private readonly List<double[]> _r = [];

    public QuadraticProgram(Cholesky hessian, double[] gradient) => (_hessian, _gradient) = (hessian, gradient);

    /// <summary>Adds normal · x ≤ bound, or = bound.</summary>
    public void Add(ReadOnlySpan<double> normal, double bound, bool isEquality = false)
    {
        double[] transformed = _hessian.SolveLower(normal);
        double length = Vectors.Norm(transformed) is > 0 and double norm ? norm : 1;
        _rows.Add((Vectors.Scale(1 / length, transformed), bound / length, length, isEquality));
    }

    /// <summary>Bounds the first variables.</summary>
    public void AddBox(Box box)
    {
        double[] axis = new double[_gradient.Length];
        for (int t = 0; t < box.Lower.Length; t++)
        {
            axis[t] = 1;
            Add(axis, box.Upper[t]);
            _rows.Add((Vectors.Scale(-1, _rows[^1].Normal), -box.Lower[t] / _rows[^1].Length, _rows[^1].Length, false));
            axis[t] = 0;
        }
    }

    /// <summary>The minimum and a multiplier for each constraint, or null if the constraints contradict each other.</summary>
    public (double[] Solution, double[] Multipliers)? Solve()
    {
        double[] y = Vectors.Scale(-1, _hessian.SolveLower(_gradient)),
            multipliers = new double[_rows.Count];
        double size = Vectors.Norm(y);
        for (int round = 0; round < 20 * (_rows.Count + 5); round++)
        {
            int worst = MostViolated(y, size);
            if (worst < 0)
            {
                return (_hessian.SolveUpper(y), [.. multipliers.Select((value, k) => value / _rows[k].Length)]);
            }

            if (!Activate(worst, y, multipliers))
            {
                break;
            }

            size = Math.Max(size, Vectors.Norm(y));
        }

        return null;
    }

    private int MostViolated(double[] y, double size)
    {
        (int worst, double most) = (-1, 0);
        for (int k = 0; k < _rows.Count; k++)
        {
            double excess = Vectors.Dot(_rows[k].Normal, y) - _rows[k].Bound;
            excess = (_rows[k].IsEquality ? Math.Abs(excess) : excess) - (Slack * (size + Math.Abs(_rows[k].Bound)));
            if (excess > most && !_active.Contains(k))
            {
                (worst, most) = (k, excess);
            }
        }

        return worst;
    }

    // Moves onto a violated constraint, and lets go of each active one whose multiplier reaches zero on the way.
    private bool Activate(int index, double[] y, double[] multipliers)
    {
        (double[] normal, double bound, _, _) = _rows[index];
        double sign = Math.Sign(Vectors.Dot(normal, y) - bound);
        while (true)
        {
            (double[] outside, double[] shares) = Split(normal);
            for (int column = _active.Count - 1; column >= 0; column--)
            {
                shares[column] /= _r[column][column];
                Vectors.AddTo(shares.AsSpan(0, column), -shares[column], _r[column].AsSpan(0, column));
            }

            double length = shares[^1];
            double step =
                length > Independent
                    ? sign * (Vectors.Dot(normal, y) - bound) / (length * length)
                    : double.PositiveInfinity;
            int leaving = -1;
            for (int k = 0; k < _active.Count; k++)
            {
                if (
                    !_rows[_active[k]].IsEquality
                    && sign * shares[k] > 0
                    && multipliers[_active[k]] / (sign * shares[k]) < step
                )
                {
                    (step, leaving) = (multipliers[_active[k]] / (sign * shares[k]), k);
                }
            }

            if (!double.IsFinite(step))
            {
                return false;
            }

            Vectors.AddTo(y, length > Independent ? -sign * step : 0, outside);
            multipliers[index] += sign * step;
            for (int k = 0; k < _active.Count; k++)
            {
                multipliers[_active[k]] -= sign * step * shares[k];
            }

            if (leaving < 0)
            {
                Append(index);
                return true;
            }

            multipliers[_active[leaving]] = 0;
            Remove(leaving);
        }
    }

    // Gram–Schmidt, done twice to stay orthogonal: the part outside the active span, and the coordinates with its length last.
    private (double[] Outside, double[] Coordinates) Split(double[] normal)
    {
        double[] outside = [.. normal],
            coordinates = new double[_q.Count + 1];
        for (int pass = 0; pass < 2; pass++)
        {
            for (int k = 0; k < _q.Count; k++)
            {
                double share = Vectors.Dot(_q[k], outside);
                coordinates[k] += share;
                Vectors.AddTo(outside, -share, _q[k]);
            }
        }

        coordinates[^1] = Vectors.Norm(outside);
        return (outside, coordinates);
    }

    private void Append(int index)
    {
        (double[] outside, double[] coordinates) = Split(_rows[index].Normal);
        _active.Add(index);
        _q.Add(Vectors.Scale(1 / coordinates[^1], outside));
        _r.Add(coordinates);
    }

    private void Remove(int place)
    {
        int[] later = [.. _active.Skip(place + 1)];
        _active.RemoveRange(place, later.Length + 1);
        _q.RemoveRange(place, later.Length + 1);
        _r.RemoveRange(place, later.Length + 1);
        Array.ForEach(later, Append);
    }
}
