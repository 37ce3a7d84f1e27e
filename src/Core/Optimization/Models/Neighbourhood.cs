using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>The known samples round a centre, in coordinates in which the trust region has the radius 1.</summary>
internal sealed class Neighbourhood
{
    // A model takes no more points than this, as its cost grows with their cube.
    private const int MostPoints = 260;

    // Points that are closer together than this tell the same, and points beyond the horizon nothing.
    private const double Closest = 0.02;
    private const double Horizon = 300;

    // A model takes this many times the points that fix a quadratic, so that it can tell higher terms apart.
    private const double Many = 1.3;

    // Failures this near shape the region.
    private const double FailureHorizon = 4;

    // Below this radius, and below half their spacing, whole-number coordinates stay where they are.
    private const double SmallestDiscreteRadius = 0.04;

    private readonly double[] _centre;

    public Neighbourhood(IModelledFunction function, Sample centre, double radius, bool holdDiscrete)
    {
        _centre = centre.Point;
        double[] spacings = [.. _centre.Select((x, t) => function.Spacing(t, x))];
        Axes =
        [
            .. Enumerable
                .Range(0, _centre.Length)
                .Where(t =>
                    spacings[t] == 0 || (!holdDiscrete && radius >= Math.Min(spacings[t] / 2, SmallestDiscreteRadius))
                ),
        ];
        Units = Array.ConvertAll(Axes, t => Math.Max(radius, spacings[t]));
        IsDiscrete = Array.ConvertAll(Axes, t => spacings[t] > 0);
        Room = new Box(
            [.. Axes.Select((t, k) => Math.Max(-_centre[t] / Units[k], -1))],
            [.. Axes.Select((t, k) => Math.Min((1 - _centre[t]) / Units[k], 1))]
        );

        // A coordinate that is held gets so large a weight that only points which share it are near.
        double[] weights = [.. _centre.Select(_ => 1e30)];
        Array.ForEach([.. Axes.Index()], axis => weights[axis.Item] = 1 / Units[axis.Index]);
        var nearest = new PriorityQueue<Sample, double>(
            function
                .Known.Select(sample => (sample, Distance(sample.Point, weights)))
                .Where(entry => entry.Item2 < Horizon)
        );
        int d = Axes.Length,
            wanted = Math.Min((int)(Many * (d + 1) * (d + 2) / 2) + 2, Math.Max(MostPoints, (2 * d) + 1));
        List<double[]> failed = [];
        while (Samples.Count < wanted && nearest.TryDequeue(out Sample? sample, out double distance))
        {
            double[] offset = ToLocal(sample.Point);
            if (sample.Failed)
            {
                failed.AddRange(distance < FailureHorizon ? [offset] : []);
            }
            else if (
                distance > Closest
                && Offsets.TrueForAll(other => Vectors.Distance(other, offset) > Closest * Math.Max(1, distance))
            )
            {
                Samples.Add(sample);
                Offsets.Add(offset);
            }
        }

        Failures = failed;
        Fence =
            failed.Count > 0
                ? Separate([new double[d], .. Offsets.Where(offset => Vectors.Norm(offset) < FailureHorizon)], failed)
                : null;
    }

    /// <summary>The coordinates of the cube that may change.</summary>
    public int[] Axes { get; }

    /// <summary>The length in the cube of one local unit along each of them.</summary>
    public double[] Units { get; }

    public bool[] IsDiscrete { get; }

    /// <summary>The trust region within the cube.</summary>
    public Box Room { get; }

    public List<Sample> Samples { get; } = [];

    public List<double[]> Offsets { get; } = [];

    public IReadOnlyList<double[]> Failures { get; }

    /// <summary>A plane between the successes and the failures, with normal · s ≤ bound on the good side; null if there is none.</summary>
    public (double[] Normal, double Bound)? Fence { get; }

    public double[] ToLocal(double[] point)
    {
        double[] offset = new double[Axes.Length];
        for (int k = 0; k < offset.Length; k++)
        {
            offset[k] = (point[Axes[k]] - _centre[Axes[k]]) / Units[k];
        }

        return offset;
    }

    public double[] ToCube(double[] offset)
    {
        double[] point = [.. _centre];
        for (int k = 0; k < offset.Length; k++)
        {
            // A step to a bound ends exactly on it, whatever the rounding on the way.
            double x = point[Axes[k]] + (offset[k] * Units[k]);
            point[Axes[k]] =
                x < 1e-13 ? 0
                : x > 1 - 1e-13 ? 1
                : x;
        }

        return point;
    }

    // The plane of the widest margin. The steps may go a third of the way across it, so that trials narrow it like a bisection.
    private static (double[], double)? Separate(List<double[]> good, List<double[]> failed)
    {
        int d = good[0].Length;
        double[] hessian = Vectors.Identity(d + 1);
        hessian[^1] = 1e-6;
        var program = new QuadraticProgram(Cholesky.Of(hessian)!, new double[d + 1]);
        good.ForEach(point => program.Add([.. point, 1], -1));
        failed.ForEach(point => program.Add([.. Vectors.Scale(-1, point), -1], -1));
        return program.Solve()?.Solution is { } plane && Vectors.Norm(plane.AsSpan(0, d)) is > 0 and double length
            ? (Vectors.Scale(1 / length, plane.AsSpan(0, d)), (-plane[d] - (1.0 / 3)) / length)
            : null;
    }

    private double Distance(double[] point, double[] weights)
    {
        double sum = 0;
        for (int t = 0; t < weights.Length; t++)
        {
            double part = (point[t] - _centre[t]) * weights[t];
            sum += part * part;
        }

        return Math.Sqrt(sum);
    }
}
