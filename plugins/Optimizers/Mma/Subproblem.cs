using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using PluginSparse.Algebra;

namespace PluginSparse.Optimizers.Mma;

/// <summary>
/// The separable convex approximation f + Σ s (s g d + w d²) / (s² - d²) of the objective and of each constraint, for a
/// step d and asymptotes at the distances s, with w = |g| + extra curvature. It is solved through its dual.
/// </summary>
internal sealed class Subproblem
{
    // A constraint may be missed by y at the price P y + P y² / 2, so there is always a solution. Multipliers are of the
    // order of 1, as each function is measured against its gradient.
    private const double Price = 1e4;

    // The least extra curvature, against the mean slope. It makes the solution unique.
    private const double LeastCurvature = 1e-5;

    // A step goes at most this share of the way to an asymptote.
    private const double Reach = 0.9;

    private const double DualTolerance = 1e-13;
    private const int MostDualSteps = 100;

    // A step on the dual that is too short grows by this factor.
    private const double Growth = 4;

    // The dual's Hessian may be singular, so it is shifted by these shares of itself and of the dual's gradient.
    private const double ShiftByHessian = 1e-10;
    private const double ShiftByGradient = 1e-6;

    // A difference of values below this share of them is rounding.
    private const double Rounding = 1e-14;

    private readonly double[] _point;
    private readonly double[] _distances;
    private readonly double _move;

    // For the objective and then each constraint.
    private readonly double[] _scales;
    private readonly double[] _values;
    private readonly double[][] _slopes;
    private readonly double[][] _weights;

    /// <param name="here">The present point, with gradients.</param>
    /// <param name="distances">How far each variable's asymptotes are.</param>
    /// <param name="curvatures">The extra curvature of the objective and of each constraint.</param>
    /// <param name="move">The longest step of a variable.</param>
    public Subproblem(Sample here, double[] distances, double[] curvatures, double move)
    {
        double[][] gradients = [here.Gradient, .. here.InequalityGradients];
        _point = here.Point;
        _distances = distances;
        _move = move;
        _scales = Array.ConvertAll(gradients, gradient =>
            TensorPrimitives.SumOfMagnitudes<double>(gradient) is double sum && double.IsNormal(sum) ? sum : 1
        );
        _values = Scaled(here);
        _slopes = [.. gradients.Select((gradient, i) => Vectors.Scale(1 / _scales[i], gradient))];
        _weights =
        [
            .. _slopes.Select(
                (slopes, i) =>
                    Array.ConvertAll(slopes, slope =>
                        Math.Abs(slope) + (LeastCurvature / slopes.Length) + (curvatures[i] / _scales[i])
                    )
            ),
        ];
    }

    /// <summary>Whether the approximated constraints could not all be met.</summary>
    public static bool IsRelaxed(double[] multipliers) => multipliers.Any(multiplier => multiplier > Price);

    /// <summary>The best step, by Newton's method on the dual with line searches.</summary>
    /// <param name="multipliers">A guess, which is replaced by the solution's.</param>
    public double[] Solve(double[] multipliers)
    {
        double[] step = new double[_point.Length];
        double[] misses = Misses(multipliers, step);
        bool IsOpen(double miss, int i) => (multipliers[i] > 0 ? Math.Abs(miss) : miss) > DualTolerance;
        for (int count = 0; count < MostDualSteps && misses.Where(IsOpen).Any(); count++)
        {
            double[] start = [.. multipliers];
            double[] direction = Direction(multipliers, misses, DualHessian(multipliers, step));
            misses = SearchLine(multipliers, direction, misses, step);
            if (Vectors.Distance(start, multipliers) <= Rounding * Vectors.MaxNorm(start))
            {
                break;
            }
        }

        return step;
    }

    /// <summary>The objective plus the violations, each weighted above its multiplier.</summary>
    public double Merit(Sample sample, double[] multipliers) =>
        Scaled(sample)
            .Select((value, i) => i == 0 ? value : Math.Max(2 * multipliers[i - 1], 1) * Math.Max(value, 0))
            .Sum();

    /// <summary>For each function, the further curvature with which its approximation would have been exact after a step; 0 if it was not too low.</summary>
    public double[] LackingCurvatures(Sample next, double[] step)
    {
        double Effect(double d, int t) => _distances[t] * d * d / ((_distances[t] * _distances[t]) - (d * d));
        double effect = step.Select(Effect).Sum();
        double Lacking(double value, int i)
        {
            double excess = value - Predict(i, step);
            return excess > Rounding * Math.Abs(value) ? _scales[i] * excess / effect : 0;
        }

        return [.. Scaled(next).Select(Lacking)];
    }

    // Newton's direction in the multipliers that are free to move along it.
    private static double[] Direction(double[] multipliers, double[] misses, double[] hessian)
    {
        int m = multipliers.Length;
        double Entry(int i, int j) => hessian[(i * m) + j] + (i == j && multipliers[i] > Price ? 1 / Price : 0);
        int[] free = [.. Enumerable.Range(0, m).Where(i => multipliers[i] > 0 || misses[i] > 0)];
        while (true)
        {
            double[] reduced = [.. free.SelectMany(i => free.Select(j => Entry(i, j)))];
            double[] right = Array.ConvertAll(free, i => misses[i]);
            double shift = ShiftByHessian * Vectors.MaxNorm(reduced);
            shift += ShiftByGradient * Vectors.MaxNorm(right) / (1 + multipliers.Max());
            double[] solved = Cholesky.Of(reduced, shift)?.Solve(right) ?? right;
            double[] direction = new double[m];
            for (int k = 0; k < free.Length; k++)
            {
                direction[free[k]] = solved[k];
            }

            int[] blocked = [.. free.Where(i => direction[i] < 0 && multipliers[i] == 0)];
            if (blocked.Length == 0)
            {
                return direction;
            }

            free = [.. free.Except(blocked)];
        }
    }

    // Moves the multipliers along a direction until the dual's slope has halved, and returns its gradient there.
    private double[] SearchLine(double[] multipliers, double[] direction, double[] misses, double[] step)
    {
        double[] start = [.. multipliers];
        double[] toZero =
        [
            .. direction.Select((change, i) => change < 0 ? -start[i] / change : double.PositiveInfinity),
        ];
        double limit = toZero.Min();
        double firstSlope = Vectors.Dot(direction, misses);
        double low = 0;
        double high = double.PositiveInfinity;
        double length = Math.Min(limit, Math.Min(1, (1 + Vectors.MaxNorm(start)) / Vectors.MaxNorm(direction)));
        for (int trial = 0; trial < MostDualSteps && firstSlope > 0; trial++)
        {
            for (int i = 0; i < start.Length; i++)
            {
                multipliers[i] = length >= toZero[i] ? 0 : start[i] + (length * direction[i]);
            }

            misses = Misses(multipliers, step);
            double slope = Vectors.Dot(direction, misses);
            if (slope > 0)
            {
                low = length;
            }
            else
            {
                high = length;
            }

            bool hasNoRoom = low == limit || high - low <= Rounding * low;
            if (Math.Abs(slope) <= firstSlope / 2 || hasNoRoom)
            {
                break;
            }

            length = double.IsFinite(high) ? (low + high) / 2 : Math.Min(Growth * length, limit);
        }

        return misses;
    }

    private double[] Scaled(Sample sample) =>
        [.. sample.Inequalities.Prepend(sample.Value).Select((value, i) => value / _scales[i])];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Predict(int function, double[] step)
    {
        double sum = 0;
        for (int t = 0; t < step.Length; t++)
        {
            double s = _distances[t];
            double d = step[t];
            sum += s * d * ((s * _slopes[function][t]) + (_weights[function][t] * d)) / ((s * s) - (d * d));
        }

        return _values[function] + sum;
    }

    // Minimizes the Lagrangian, and returns the gradient of the dual function.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Misses(double[] multipliers, double[] step)
    {
        for (int t = 0; t < step.Length; t++)
        {
            (double g, double w) = Lagrangian(multipliers, t);
            (double least, double most) = Room(t);
            double d = -_distances[t] * g / (w + Math.Sqrt(Math.Abs((w - g) * (w + g))));
            step[t] = Math.Clamp(d, least, most);
        }

        return [.. multipliers.Select((multiplier, i) => Predict(i + 1, step) - Math.Max((multiplier / Price) - 1, 0))];
    }

    // The negative Hessian of the dual function. Only variables that are not at a bound add to it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] DualHessian(double[] multipliers, double[] step)
    {
        int m = multipliers.Length;
        double[] hessian = new double[m * m];
        double[] normal = new double[m];
        for (int t = 0; t < step.Length; t++)
        {
            (double least, double most) = Room(t);
            if (!(step[t] > least && step[t] < most))
            {
                continue;
            }

            double s = _distances[t];
            double up = s / (s - step[t]);
            double down = s / (s + step[t]);
            for (int i = 0; i < m; i++)
            {
                double rising = (_weights[i + 1][t] + _slopes[i + 1][t]) * up * up;
                double falling = (_weights[i + 1][t] - _slopes[i + 1][t]) * down * down;
                normal[i] = (rising - falling) / 2;
            }

            (double g, double w) = Lagrangian(multipliers, t);
            Vectors.AddOuter(hessian, s / (((w + g) * up * up * up) + ((w - g) * down * down * down)), normal);
        }

        return hessian;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Slope, double Weight) Lagrangian(double[] multipliers, int t)
    {
        double slope = _slopes[0][t];
        double weight = _weights[0][t];
        for (int i = 0; i < multipliers.Length; i++)
        {
            slope += multipliers[i] * _slopes[i + 1][t];
            weight += multipliers[i] * _weights[i + 1][t];
        }

        return (slope, weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Least, double Most) Room(int t)
    {
        double reach = Math.Min(Reach * _distances[t], _move);
        return (-Math.Min(reach, _point[t]), Math.Min(reach, 1 - _point[t]));
    }
}
