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
        bool wantsHessian = derivatives == Derivatives.Hessian;
        List<double[]> points = AxisPoints(at.Point, step);
        if (wantsHessian)
        {
            AddMixedPoints(points, at.Point.Length);
        }

        Sample[] near = await evaluate(points);
        double[] Gradient(Func<Sample, double> part) =>
            [.. Enumerable.Range(0, at.Point.Length).Select(t => Parabola(at, near, t, part).Slope)];
        double[][] Gradients(Func<Sample, double[]> parts) =>
            [.. Enumerable.Range(0, parts(at).Length).Select(k => Gradient(sample => parts(sample)[k]))];
        Sample result = at with
        {
            Gradient = Gradient(sample => sample.Value),
            InequalityGradients = Gradients(sample => sample.Inequalities),
            EqualityGradients = Gradients(sample => sample.Equalities),
            ResidualGradients = Gradients(sample => sample.Residuals),
        };
        return wantsHessian ? result with { Hessian = Hessian(at, near) } : result;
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
        double[] hessian = new double[d * d];
        for (int row = 0; row < d; row++)
        {
            for (int column = 0; column < d; column++)
            {
                hessian[(row * d) + column] = (Entry(row, column) + Entry(column, row)) / 2;
            }
        }

        return at with
        {
            Hessian = hessian,
        };
    }

    // Two for each axis: one to each side or, at a bound, both inwards.
    private static List<double[]> AxisPoints(double[] point, double step)
    {
        var points = new List<double[]>();
        for (int t = 0; t < point.Length; t++)
        {
            double first = point[t] + step <= 1 ? step : -step;
            bool hasRoomOpposite = point[t] - first is >= 0 and <= 1;
            double second = hasRoomOpposite ? -first : 2 * first;
            points.Add(With(point, t, point[t] + first));
            points.Add(With(point, t, point[t] + second));
        }

        return points;
    }

    // One for each pair of axes, moved along both as their first points are.
    private static void AddMixedPoints(List<double[]> points, int dimension)
    {
        for (int row = 0; row < dimension; row++)
        {
            for (int column = 0; column < row; column++)
            {
                points.Add(With(points[2 * row], column, points[2 * column][column]));
            }
        }
    }

    private static double[] With(double[] point, int dimension, double coordinate)
    {
        double[] changed = [.. point];
        changed[dimension] = coordinate;
        return changed;
    }

    // A failed neighbour leaves a straight line, and two leave no slope.
    private static (double Slope, double Curvature) Parabola(Sample at, Sample[] near, int t, Func<Sample, double> part)
    {
        Sample first = near[2 * t];
        Sample second = near[(2 * t) + 1];
        if (first.Failed)
        {
            (first, second) = (second, first);
        }

        double firstStep = first.Point[t] - at.Point[t];
        if (first.Failed || firstStep == 0)
        {
            return (0, 0);
        }

        double firstSecant = (part(first) - part(at)) / firstStep;
        double secondStep = second.Point[t] - at.Point[t];
        if (second.Failed || secondStep == 0 || secondStep == firstStep)
        {
            return (firstSecant, 0);
        }

        double secondSecant = (part(second) - part(at)) / secondStep;
        double halfCurvature = (secondSecant - firstSecant) / (secondStep - firstStep);
        return (firstSecant - (halfCurvature * firstStep), 2 * halfCurvature);
    }

    private static double[] Hessian(Sample at, Sample[] near)
    {
        int d = at.Point.Length;
        double[] hessian = new double[d * d];
        int nextMixed = 2 * d;
        for (int row = 0; row < d; row++)
        {
            hessian[(row * d) + row] = Parabola(at, near, row, sample => sample.Value).Curvature;
            for (int column = 0; column < row; column++)
            {
                Sample corner = near[nextMixed++];
                double[] offset = Vectors.Subtract(corner.Point, at.Point);
                double twist = corner.Value - near[2 * row].Value - near[2 * column].Value + at.Value;
                double mixed = twist / (offset[row] * offset[column]);
                if (double.IsFinite(mixed))
                {
                    hessian[(row * d) + column] = mixed;
                    hessian[(column * d) + row] = mixed;
                }
            }
        }

        return hessian;
    }
}
