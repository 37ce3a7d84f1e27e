using PluginSparse.Algebra;

namespace PluginSparse.Applications.Uncertainty;

/// <summary>
/// Finds the most probable points on an event's edge, by the iteration of Hasofer, Lind, Rackwitz and Fiessler from
/// many starts. With many parameters they place a bell far more exactly than the mean of some draws can.
/// </summary>
internal static class DesignPoints
{
    private const int Steps = 4;
    private const double DifferenceStep = 0.05;

    // Points that are nearer than this to each other are one, and a point whose last step was longer has not arrived.
    private const double Near = 1;

    /// <summary>The different points that the starts lead to. There may be none, as where the margin has no slope.</summary>
    public static List<double[]> From(double[][] starts, Func<double[][], double[]> margins)
    {
        double[][] points = starts;
        double[][] before = starts;
        for (int step = 0; step < Steps; step++)
        {
            before = Distinct(points);
            if (before.Length == 0)
            {
                return [];
            }

            double[][] values = [.. margins([.. before.SelectMany(Stencil)]).Chunk(before[0].Length + 1)];
            points = [.. before.Zip(values, Step)];
        }

        return [.. Distinct([.. points.Where((point, k) => Vectors.Distance(point, before[k]) < Near)])];
    }

    private static IEnumerable<double[]> Stencil(double[] point) =>
        point.Select((x, t) => (double[])[.. point[..t], x + DifferenceStep, .. point[(t + 1)..]]).Prepend(point);

    // The point nearest to the origin at which the margin's tangent plane is 0. Without a slope it is no number.
    private static double[] Step(double[] point, double[] values)
    {
        double[] gradient = [.. values.Skip(1).Select(value => (value - values[0]) / DifferenceStep)];
        double slope = Vectors.Norm(gradient);
        double[] normal = Vectors.Scale(1 / slope, gradient);
        double distance = Vectors.Dot(normal, point) - (values[0] / slope);
        return Vectors.Scale(Math.Clamp(distance, -2 * IDistribution.Reach, 2 * IDistribution.Reach), normal);
    }

    private static double[][] Distinct(double[][] points)
    {
        List<double[]> kept = [];
        foreach (double[] point in points.Where(point => point.All(double.IsFinite)))
        {
            if (Distances.ToNearest(point, kept) >= Near)
            {
                kept.Add(point);
            }
        }

        return [.. kept];
    }
}
