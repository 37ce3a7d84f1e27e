using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.GpLcb;

/// <summary>The lower confidence bound of a fit to some samples: mean - κ · deviation.</summary>
internal sealed class LowerBound(IPredictor fit, IReadOnlyList<Sample> samples, double exploration)
{
    /// <summary>Points that are closer than this count as one.</summary>
    public const double Resolution = 1e-6;

    private const int CandidatesPerDimension = 30;
    private const double FirstStep = 0.1;
    private const double StepCut = 3;
    private const int MostMoves = 100;

    private readonly bool _hasFailures = samples.Any(sample => sample.Failed);

    /// <summary>The lower end of two compass searches: from the best sample, and from the best of some random points.</summary>
    public double[] Minimize(double[] best, Random random)
    {
        int count = CandidatesPerDimension * best.Length;
        double[][] candidates = [.. Enumerable.Range(0, count).Select(_ => random.NextPoint(best.Length))];
        Sample near = Descend(Lowest([best]));
        Sample far = Descend(Lowest(candidates));
        return far.Value < near.Value ? far.Point : near.Point;
    }

    private static double[][] Neighbours(double[] point, double step)
    {
        var neighbours = new double[2 * point.Length][];
        for (int k = 0; k < neighbours.Length; k++)
        {
            double[] moved = [.. point];
            moved[k / 2] += k % 2 == 0 ? step : -step;
            neighbours[k] = Vectors.IntoCube(moved);
        }

        return neighbours;
    }

    private Sample Descend(Sample current)
    {
        double step = FirstStep;
        for (int move = 0; move < MostMoves && step > Resolution; move++)
        {
            Sample neighbour = Lowest(Neighbours(current.Point, step));
            if (neighbour.Value < current.Value)
            {
                current = neighbour;
            }
            else
            {
                step /= StepCut;
            }
        }

        return current;
    }

    private Sample Lowest(double[][] points)
    {
        double[] means = new double[points.Length];
        double[] deviations = new double[points.Length];
        fit.TryScaledDeviations([.. points.SelectMany(point => point)], means, deviations);
        double Bound(int k) =>
            IsLikelyToFail(points[k]) ? double.PositiveInfinity : means[k] - (exploration * deviations[k]);
        return points.Select((point, k) => new Sample(point, Bound(k))).MinBy(sample => sample.Value)!;
    }

    // Failures stay out of the fit, so the bound is sought only where the nearest sample is a success.
    private bool IsLikelyToFail(double[] point) =>
        _hasFailures && samples.MinBy(sample => Vectors.Distance(sample.Point, point))!.Failed;
}
