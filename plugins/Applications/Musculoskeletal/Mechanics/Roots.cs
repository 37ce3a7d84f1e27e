namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>The value and the derivative of a function of one variable.</summary>
internal readonly record struct Tangent(double Value, double Slope)
{
    public static Tangent operator +(Tangent a, Tangent b) => new(a.Value + b.Value, a.Slope + b.Slope);

    public static Tangent operator *(Tangent a, Tangent b) =>
        new(a.Value * b.Value, (a.Slope * b.Value) + (a.Value * b.Slope));
}

/// <summary>Zeros of a function of one variable. A zero is a point where |f| ≤ tolerance.</summary>
internal static class Roots
{
    // Enough for bisection alone to reach the spacing of doubles.
    private const int MostSteps = 100;

    // A turning point is flat, so an error of 2^-30 cells in its place does not show in its value.
    private const int Halvings = 30;

    /// <summary>
    /// All zeros, ascending, from samples that are so close that the function turns at most once between two. A pair
    /// of zeros between samples of one sign is found through the turning point.
    /// </summary>
    public static List<double> All(
        Func<double, Tangent> function,
        double[] points,
        ReadOnlySpan<Tangent> samples,
        double tolerance
    )
    {
        List<double> roots = [];
        for (int k = 0; k < points.Length; k++)
        {
            bool isZero = Math.Abs(samples[k].Value) <= tolerance;
            if (isZero)
            {
                roots.Add(points[k]);
            }

            if (k + 1 == points.Length)
            {
                break;
            }

            // Next to a zero, the slope gives the sign.
            (Tangent left, Tangent right, double from, double to) = (
                samples[k],
                samples[k + 1],
                points[k],
                points[k + 1]
            );
            bool endsInZero = Math.Abs(right.Value) <= tolerance;
            int sign = Math.Sign(isZero ? left.Slope : left.Value),
                last = Math.Sign(endsInZero ? -right.Slope : right.Value);
            if (sign * last < 0 && !(isZero && endsInZero))
            {
                roots.Add(Newton(function, from, to, sign, tolerance));
            }
            else if (sign == last && sign * left.Slope < 0 && sign * right.Slope > 0)
            {
                double turn = Turn(function, from, to, -sign),
                    gap = sign * function(turn).Value;
                roots.AddRange(
                    gap > tolerance ? []
                    : gap >= -tolerance ? [turn]
                    : [Newton(function, from, turn, sign, tolerance), Newton(function, turn, to, -sign, tolerance)]
                );
            }
        }

        return roots;
    }

    /// <summary>
    /// A zero of a function that has this sign at the lower end and the other at the upper one. A Newton step is taken if
    /// it stays in the bracket and is at most half as long as the one before; otherwise the bracket is halved.
    /// </summary>
    public static double Newton(Func<double, Tangent> function, double from, double to, int sign, double tolerance)
    {
        double x = (from + to) / 2,
            before = 2 * (to - from);
        for (int step = 0; step < MostSteps && before > 0; step++)
        {
            (double value, double slope) = function(x);
            if (Math.Abs(value) <= tolerance)
            {
                break;
            }

            (from, to) = sign * value > 0 ? (x, to) : (from, x);
            double next = x - (value / slope);
            next = next >= from && next <= to && 2 * Math.Abs(next - x) <= before ? next : (from + to) / 2;
            (before, x) = (Math.Abs(next - x), next);
        }

        return x;
    }

    /// <summary>Where the slope, which has this sign at the lower end, changes it; the upper end if it never does.</summary>
    public static double Turn(Func<double, Tangent> function, double from, double to, int sign)
    {
        for (int step = 0; step < Halvings; step++)
        {
            double middle = (from + to) / 2;
            (from, to) = sign * function(middle).Slope > 0 ? (middle, to) : (from, middle);
        }

        return to;
    }
}
