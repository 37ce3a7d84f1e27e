using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>The known samples round the centre of a trust region, from which its models are built.</summary>
internal sealed class Neighbourhood
{
    // A model takes this many times the points that fix a quadratic and a few more, so that it can tell higher terms
    // apart. Its cost grows with their cube, hence the limit.
    private const double Many = 1.25;
    private const int FewMore = 2;
    private const int MostPoints = 260;

    // In radii: points that are closer together than this tell the same, and points beyond the horizon nothing.
    private const double Closest = 0.03;
    private const double Horizon = 300;

    // Failures within this many radii shape the region.
    private const double FailureHorizon = 4;

    public Neighbourhood(Frame frame, IEnumerable<Sample> known)
    {
        var nearest = new PriorityQueue<(Sample Sample, double[] Offset), double>();
        foreach (Sample sample in known.Where(sample => frame.Spans(sample.Point)))
        {
            double[] offset = frame.ToLocal(sample.Point);
            double distance = Math.Sqrt(Vectors.Dot(offset, offset));
            if (distance < Horizon)
            {
                nearest.Enqueue((sample, offset), distance);
            }
        }

        int d = frame.Dimension;
        int wanted = Math.Min((int)(Many * (d + 1) * (d + 2) / 2) + FewMore, Math.Max(MostPoints, (2 * d) + 1));
        while (Samples.Count < wanted && nearest.TryDequeue(out var next, out double distance))
        {
            Consider(next.Sample, next.Offset, distance);
        }

        if (Failures.Count > 0)
        {
            Fence = Separate([new double[d], .. Offsets.Where(offset => Vectors.Norm(offset) < FailureHorizon)]);
        }
    }

    /// <summary>The samples that succeeded, nearest first, without the centre.</summary>
    public List<Sample> Samples { get; } = [];

    /// <summary>The offset of each of <see cref="Samples"/>.</summary>
    public List<double[]> Offsets { get; } = [];

    /// <summary>The offsets of the failures nearby.</summary>
    public List<double[]> Failures { get; } = [];

    /// <summary>A plane between the successes and the failures; null if there is none.</summary>
    public Wall? Fence { get; }

    private void Consider(Sample sample, double[] offset, double distance)
    {
        if (sample.Failed)
        {
            if (distance < FailureHorizon)
            {
                Failures.Add(offset);
            }

            return;
        }

        double apart = Closest * Math.Max(1, distance);
        if (distance > Closest && Offsets.TrueForAll(other => Vectors.Distance(other, offset) > apart))
        {
            Samples.Add(sample);
            Offsets.Add(offset);
        }
    }

    // The plane of the widest margin, as a support vector machine finds it: w · s + b ≤ -1 for the successes and ≥ 1
    // for the failures, with the shortest w.
    private Wall? Separate(List<double[]> successes)
    {
        // The offset b is all but free.
        const double OffsetWeight = 1e-6;

        // Steps may go a third of the way across the margin, so that trials narrow it like a bisection.
        const double Level = -1.0 / 3;

        int d = successes[0].Length;
        double[] hessian = Vectors.Identity(d + 1);
        hessian[^1] = OffsetWeight;
        var program = new QuadraticProgram(Cholesky.Of(hessian)!, new double[d + 1]);
        successes.ForEach(offset => program.Add([.. offset, 1], -1));
        Failures.ForEach(offset => program.Add([.. Vectors.Scale(-1, offset), -1], -1));
        if (program.Solve()?.Solution is not { } plane)
        {
            return null;
        }

        double length = Vectors.Norm(plane.AsSpan(0, d));
        return length > 0 ? new Wall(Vectors.Scale(1 / length, plane.AsSpan(0, d)), (Level - plane[d]) / length) : null;
    }
}
