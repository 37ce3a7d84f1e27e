using PluginSparse.Algebra;

namespace PluginSparse.Optimization;

/// <summary>Derivatives from the parabola through three points on each axis, all asked for in one batch.</summary>
internal static class Differences
{
    public static async ValueTask<Sample> FromValuesAsync(
        Sample at,
        Derivatives derivatives,
        double step,
        Func<IReadOnlyList<double[]>, ValueTask<Sample[]>> evaluate
    )
    {
        int d = at.Point.Length;
        List<double[]> points = AxisPoints(at.Point, step);
        for (int row = 0; derivatives == Derivatives.Hessian && row < d; row++)
        {
            for (int column = 0; column < row; column++)
            {
                points.Add([.. points[2 * row]]);
                points[^1][column] = points[2 * column][column];
            }
        }

        Sample[] near = await evaluate(points);
        double[] Gradient(Func<Sample, double> part) =>
            [.. Enumerable.Range(0, d).Select(t => Parabola(at, near, t, part).Slope)];
        double[][] Gradients(Func<Sample, double[]> parts) =>
            [.. parts(at).Select((_, k) => Gradient(sample => parts(sample)[k]))];
        return at with
        {
            Gradient = Gradient(sample => sample.Value),
            InequalityGradients = Gradients(sample => sample.Inequalities),
            EqualityGradients = Gradients(sample => sample.Equalities),
            ResidualGradients = Gradients(sample => sample.Residuals),
            Hessian = derivatives == Derivatives.Hessian ? Hessian(at, near) : [],
        };
    }

    public static async ValueTask<Sample> FromGradientsAsync(
        Sample at,
        double step,
        Func<IReadOnlyList<double[]>, ValueTask<Sample[]>> evaluate
    )
    {
        int d = at.Point.Length;
        Sample[] near = await evaluate(AxisPoints(at.Point, step));
        double Entry(int row, int column) => Parabola(at, near, row, sample => sample.Gradient[column]).Slope;
        return at with
        {
            Hessian = [.. Enumerable.Range(0, d * d).Select(k => (Entry(k / d, k % d) + Entry(k % d, k / d)) / 2)],
        };
    }

    // One to each side or, at a bound, both inwards.
    private static List<double[]> AxisPoints(double[] point, double step)
    {
        var points = new List<double[]>();
        for (int t = 0; t < point.Length; t++)
        {
            double first = point[t] + step <= 1 ? step : -step,
                second = point[t] - first is >= 0 and <= 1 ? -first : 2 * first;
            foreach (double offset in (ReadOnlySpan<double>)[first, second])
            {
                points.Add([.. point]);
                points[^1][t] += offset;
            }
        }

        return points;
    }

    // A failed neighbour leaves a straight line, and two leave no slope.
    private static (double Slope, double Curvature) Parabola(Sample at, Sample[] near, int t, Func<Sample, double> part)
    {
        (Sample first, Sample second) = near[2 * t].Failed
            ? (near[(2 * t) + 1], near[2 * t])
            : (near[2 * t], near[(2 * t) + 1]);
        double a = first.Point[t] - at.Point[t],
            b = second.Point[t] - at.Point[t];
        if (first.Failed || a == 0)
        {
            return (0, 0);
        }

        double secant = (part(first) - part(at)) / a;
        double half = second.Failed || b == 0 || a == b ? 0 : (((part(second) - part(at)) / b) - secant) / (b - a);
        return (secant - (half * a), 2 * half);
    }

    private static double[] Hessian(Sample at, Sample[] near)
    {
        int d = at.Point.Length;
        double[] hessian = new double[d * d];
        for (int row = 0, next = 2 * d; row < d; row++)
        {
            hessian[row * (d + 1)] = Parabola(at, near, row, sample => sample.Value).Curvature;
            for (int column = 0; column < row; column++)
            {
                double[] offset = Vectors.Subtract(near[next].Point, at.Point);
                double mixed =
                    (near[next++].Value - near[2 * row].Value - near[2 * column].Value + at.Value)
                    / (offset[row] * offset[column]);
                hessian[(row * d) + column] = hessian[(column * d) + row] = double.IsFinite(mixed) ? mixed : 0;
            }
        }

        return hessian;
    }
}
