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
            if (Math.Abs(samples[k].Value) <= tolerance)
            {
                roots.Add(points[k]);
            }

            if (k + 1 < points.Length)
            {
                roots.AddRange(Between(function, points[k], points[k + 1], samples[k], samples[k + 1], tolerance));
            }
        }

        return roots;
    }

    /// <summary>
    /// A zero of a function that has this sign at the lower end and the other at the upper one. A Newton step is taken
    /// if it stays in the bracket and is at most half as long as the one before; otherwise the bracket is halved.
    /// </summary>
    public static double Newton(Func<double, Tangent> function, double from, double to, int sign, double tolerance)
    {
        double x = (from + to) / 2;
        double before = 2 * (to - from);
        for (int step = 0; step < MostSteps && before > 0; step++)
        {
            (double value, double slope) = function(x);
            if (Math.Abs(value) <= tolerance)
            {
                break;
            }

            if (sign * value > 0)
            {
                from = x;
            }
            else
            {
                to = x;
            }

            double newton = x - (value / slope);
            bool isTrusted = newton >= from && newton <= to && 2 * Math.Abs(newton - x) <= before;
            double next = isTrusted ? newton : (from + to) / 2;
            before = Math.Abs(next - x);
            x = next;
        }

        return x;
    }

    /// <summary>
    /// Where the slope, which has this sign at the lower end, changes it; the upper end if it never does.
    /// </summary>
    public static double Turn(Func<double, Tangent> function, double from, double to, int sign)
    {
        for (int step = 0; step < Halvings; step++)
        {
            double middle = (from + to) / 2;
            if (sign * function(middle).Slope > 0)
            {
                from = middle;
            }
            else
            {
                to = middle;
            }
        }

        return to;
    }

    // The zeros strictly between two neighbouring samples.
    private static double[] Between(
        Func<double, Tangent> function,
        double from,
        double to,
        Tangent left,
        Tangent right,
        double tolerance
    )
    {
        // Next to a zero, the slope gives the sign.
        bool startsInZero = Math.Abs(left.Value) <= tolerance;
        bool endsInZero = Math.Abs(right.Value) <= tolerance;
        int sign = Math.Sign(startsInZero ? left.Slope : left.Value);
        int lastSign = Math.Sign(endsInZero ? -right.Slope : right.Value);
        bool crosses = sign * lastSign < 0 && !(startsInZero && endsInZero);
        if (crosses)
        {
            return [Newton(function, from, to, sign, tolerance)];
        }

        bool dipsTowardsZero = sign == lastSign && sign * left.Slope < 0 && sign * right.Slope > 0;
        if (!dipsTowardsZero)
        {
            return [];
        }

        double turn = Turn(function, from, to, -sign);
        double gap = sign * function(turn).Value;
        if (gap > tolerance)
        {
            return [];
        }

        if (gap >= -tolerance)
        {
            return [turn];
        }

        return [Newton(function, from, turn, sign, tolerance), Newton(function, turn, to, -sign, tolerance)];
    }
}
