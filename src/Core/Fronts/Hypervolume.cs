using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Fronts;

/// <summary>
/// The volume of the costs that lie below a reference point and are beaten by one of some points. It grows with every
/// point that improves a front, and with no other.
/// </summary>
/// <param name="Growth">The hypervolume of the first point, of the first two, and so on.</param>
/// <param name="IsExact">False for a front so large that the volume was estimated, to about a percent.</param>
public sealed record Hypervolume(IReadOnlyList<double> Growth, bool IsExact)
{
    // The exact method may look at this many boxes in all, which takes some tenths of a second.
    private const long MostVisits = 30_000_000;

    // And it may hold this many at a time, some tens of megabytes.
    private const int MostBoxes = 200_000;

    private const int Rays = 8192;

    /// <summary>The hypervolume of all points.</summary>
    public double Total => Growth.Count == 0 ? 0 : Growth[^1];

    /// <summary>The hypervolume of points with finite costs. The estimate works best if all costs have one scale.</summary>
    public static Hypervolume Of(IReadOnlyList<double[]> points, IReadOnlyList<double> reference)
    {
        var region = new OpenRegion(reference);
        double[] growth = new double[points.Count];
        double volume = 0;
        long visits = 0;
        for (int i = 0; i < growth.Length; i++)
        {
            visits += region.Count;
            if (visits > MostVisits || region.Count > MostBoxes)
            {
                return Estimate(points, reference);
            }

            volume += region.Add(points[i]);
            growth[i] = volume;
        }

        return new Hypervolume(growth, IsExact: true);
    }

    // In polar coordinates about the reference, the volume is the mean of reach^m over all rays, times the volume of
    // the unit ball's orthant (Deng and Zhang, 2019).
    internal static Hypervolume Estimate(IReadOnlyList<double[]> points, IReadOnlyList<double> reference)
    {
        int m = reference.Count;
        double orthant = Math.Pow(Math.Sqrt(Math.PI) / 2, m) / MathNet.Numerics.SpecialFunctions.Gamma((m / 2.0) + 1);
        double[][] slownesses = [.. new Random(0).SpreadPoints(m).Take(Rays).Select(Slowness)];
        double[] reaches = new double[Rays];
        double[] growth = new double[points.Count];
        double sum = 0;
        for (int i = 0; i < growth.Length; i++)
        {
            double[] room = [.. reference.Zip(points[i], (limit, cost) => limit - cost)];
            for (int ray = 0; ray < Rays; ray++)
            {
                double reach = Reach(room, slownesses[ray]);
                if (reach > reaches[ray])
                {
                    sum += Math.Pow(reach, m) - Math.Pow(reaches[ray], m);
                    reaches[ray] = reach;
                }
            }

            growth[i] = orthant * sum / Rays;
        }

        return new Hypervolume(growth, IsExact: false);
    }

    // The reciprocals of a unit vector's components. Normal components spread the directions evenly.
    private static double[] Slowness(double[] uniform)
    {
        double[] direction = Array.ConvertAll(uniform, MathNet.Numerics.SpecialFunctions.ErfInv);
        double length = Vectors.Norm(direction);
        return Array.ConvertAll(direction, component => length / component);
    }

    // How far a ray from the reference stays within what one point beats.
    private static double Reach(double[] room, double[] slowness)
    {
        double reach = double.PositiveInfinity;
        for (int k = 0; k < room.Length; k++)
        {
            reach = double.MinNative(reach, room[k] * slowness[k]);
        }

        return reach;
    }
}
