using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;

namespace PluginSparse.Optimization.Models;

/// <summary>
/// Follows the trend under ripples, steps or noise by not looking closely. It samples the surface of a wide ellipsoid,
/// fits a quadratic by regression, and moves towards its minimum, much as lq-CMA-ES does (Hansen, 2019). The caller
/// evaluates the points and narrows the radius.
/// </summary>
/// <param name="function">What to minimize.</param>
/// <param name="merit">The number by which samples are compared.</param>
/// <param name="start">The first centre.</param>
/// <param name="random">The source of chance.</param>
public sealed class TrendFollower(IModelledFunction function, Func<Sample, double> merit, double[] start, Random random)
{
    // The regression takes this many times the points that fix a quadratic and a few more, up to a limit.
    private const double Many = 3;
    private const int FewMore = 8;
    private const int MostPoints = 150;

    // The logarithm is felt from this multiple of the median rise above the lowest sample on.
    private const double Knee = 2;

    // The move is in part towards the weighted mean of this share of the samples, the best, as in an evolution strategy.
    private const double MeanWeight = 0.3;
    private const double BestShare = 0.15;

    // The shape follows the quadratic's by this share in each move.
    private const double Adaptation = 0.1;

    private readonly RegionShape _shape = new(start.Length);
    private readonly NearbySamples _nearby = new(function);

    /// <summary>Where the trend has led so far. No run need have been made there.</summary>
    public double[] Centre { get; private set; } = start;

    /// <summary>So many pairs of opposite points at a radius from the centre, without those that are not allowed.</summary>
    public IReadOnlyList<double[]> Surround(double radius, int pairs)
    {
        Frame frame = FrameAt(radius);
        List<double[]?> points = [];
        for (int k = 0; k < pairs && frame.Dimension > 0; k++)
        {
            double[] direction = random.NextNormal(frame.Dimension);
            double length = Vectors.Norm(direction);
            points.Add(function.Admit(frame.ToCube(Vectors.Scale(1 / length, direction))));
            points.Add(function.Admit(frame.ToCube(Vectors.Scale(-1 / length, direction))));
        }

        return [.. points.OfType<double[]>()];
    }

    /// <summary>Moves the centre by at most a radius, as the known samples suggest.</summary>
    public void Move(double radius)
    {
        Frame frame = FrameAt(radius);
        int d = frame.Dimension;
        if (d == 0)
        {
            return;
        }

        (double[] Offset, double Merit)[] near = Nearest(frame, radius);
        if (near.Length <= d + 1 || near[0].Merit == near[^1].Merit)
        {
            return;
        }

        double knee = Knee * (near[near.Length / 2].Merit - near[0].Merit);
        knee = knee > 0 ? knee : near[^1].Merit - near[0].Merit;
        double[] values = Array.ConvertAll(near, own => Math.Log(1 + ((own.Merit - near[0].Merit) / knee)));
        var stencil = new Stencil(Array.ConvertAll(near, own => own.Offset), d, StencilPrior.Regression);
        Cubic trend = stencil.Fit(
            Array.ConvertAll(values, value => value - Math.Log(1 + (1 / Knee))),
            new double[d * d]
        );

        double[] step = BallStep.MinimizeQuadratic(trend.Gradient, trend.Hessian, 1, frame.Faces(1));
        Centre = frame.ToCube(Vectors.Add(Vectors.Scale(1 - MeanWeight, step), MeanWeight, MeanOfBest(near)));

        var hessian = Matrix<double>.Build.Dense(Centre.Length, Centre.Length);
        frame.HessianToCube(trend.Hessian, hessian);
        _shape.Adapt(frame.Axes, radius * radius * frame.Section(hessian), slope: 0, Adaptation);
    }

    private static double[] MeanOfBest((double[] Offset, double Merit)[] ranked)
    {
        int count = Math.Max((int)(BestShare * ranked.Length), 2);
        double[] weights = [.. Enumerable.Range(1, count).Select(rank => Math.Log((count + 0.5) / rank))];
        double total = weights.Sum();
        double[] mean = new double[ranked[0].Offset.Length];
        for (int k = 0; k < count; k++)
        {
            Vectors.AddTo(mean, weights[k] / total, ranked[k].Offset);
        }

        return mean;
    }

    private Frame FrameAt(double radius) => new(function, Centre, _shape, radius, holdsDiscrete: false);

    // The samples for the regression, best first. A descent's crowd of runs counts as one, its latest.
    private (double[] Offset, double Merit)[] Nearest(Frame frame, double radius)
    {
        const double Crowded = 0.15;
        int d = frame.Dimension;
        int wanted = Math.Min((int)(Many * (d + 1) * (d + 2) / 2) + FewMore, Math.Max(MostPoints, 4 * d));
        var nearestFirst = _nearby
            .Around(Centre)
            .Where(sample => !sample.Failed && frame.Spans(sample.Point))
            .Select(sample => (Offset: frame.ToLocal(sample.Point), Merit: merit(sample)))
            .OrderBy(own => Vectors.Dot(own.Offset, own.Offset));
        List<(double[] Offset, double Merit)> near = [];
        foreach (var own in nearestFirst.TakeWhile(_ => near.Count < wanted))
        {
            if (near.TrueForAll(other => Vectors.Distance(other.Offset, own.Offset) > Crowded))
            {
                near.Add(own);
            }
        }

        return [.. near.OrderBy(own => own.Merit)];
    }
}
