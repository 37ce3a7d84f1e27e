using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Searches.Auto.Steps;

/// <summary>
/// Goes on with Nelder and Mead's simplex from a polished point. Polynomials cannot follow a sharp ridge, but a simplex
/// flattens itself along it. It gets runs for as long as it gains.
/// </summary>
internal sealed class KinkFollower(
    SearchSpace space,
    Basins basins,
    IPartProvider parts,
    Random random,
    CancellationToken cancellation
)
{
    private const string Simplex = "nelder-mead";

    // For how many simplices' worth of runs a gain is awaited: just after a kink was seen, on a later visit to one, and
    // where there is merely a doubt.
    private const int PatienceAtFirst = 20;
    private const int PatienceOnKink = 8;
    private const int PatienceInDoubt = 3;

    // A simplex has to shrink to the distance that is left before it can gain, so it gets this many times the patience
    // until it is that near to its start.
    private const int WhileShrinking = 3;
    private const double Shrunk = 1e-7;

    // Later visits start from a size that is drawn from so many decades.
    private const double SizeDecades = 3;

    // A smaller share of the value is no gain.
    private const double Rounding = 1e-13;

    private readonly bool _isInstalled = parts.Names<IOptimizer>().Contains(Simplex);

    /// <summary>Follows the kink at which polish has just ended.</summary>
    public ValueTask FollowAsync() => RunAsync(Descents.Rough, PatienceAtFirst);

    /// <summary>Has another go at a polished point, since a descent can stall on a ridge without knowing it.</summary>
    public ValueTask DoubtAsync(bool isOnKink)
    {
        if (!basins.IsPolished)
        {
            return ValueTask.CompletedTask;
        }

        double size = Descents.Rough * Math.Pow(10, -1 - (SizeDecades * random.NextDouble()));
        return RunAsync(size, isOnKink ? PatienceOnKink : PatienceInDoubt);
    }

    private async ValueTask RunAsync(double size, int patience)
    {
        if (!_isInstalled)
        {
            return;
        }

        Sample start = basins.Leader!.Centre;
        List<Sample> made = [];
        var problem = new Problem(start.Point, (points, _) => EvaluateAsync(points, made))
        {
            InitialStep = size,
            Stop = StopWhenStuck(start, patience * (space.Dimension + 1)),
        };
        await Minimizer.RunAsync(parts.Create<IOptimizer>(Simplex), problem, int.MaxValue, random, cancellation);

        basins.MarkVisited(made);
        Sample best = made.Where(sample => space.Observation(sample).Run.IsFeasible).Prepend(start).MinBy(space.Merit)!;
        if (space.Merit(best) < space.Merit(start))
        {
            basins.Open(best, Polish.Finest);
            basins.MarkPolished(best);
        }
    }

    private Func<Sample, bool> StopWhenStuck(Sample start, int patience)
    {
        double mark = space.Merit(start);
        int waited = 0;
        return sample =>
        {
            waited++;
            if (sample.Value < mark - (Rounding * Math.Max(Math.Abs(mark), basins.Scale)))
            {
                mark = sample.Value;
                waited = -patience;
            }

            bool hasShrunk = Vectors.Distance(sample.Point, start.Point) < Shrunk;
            return waited > (hasShrunk ? patience : WhileShrinking * patience);
        };
    }

    // Points that are not allowed count as failed, at no cost.
    private async ValueTask<Sample[]> EvaluateAsync(IReadOnlyList<double[]> points, List<Sample> made)
    {
        double[]?[] allowed = [.. points.Select(space.Admit)];
        var samples = new Queue<Sample>(await space.EvaluateAsync([.. allowed.OfType<double[]>()]));
        made.AddRange(samples);
        var merits = new Sample[points.Count];
        for (int k = 0; k < merits.Length; k++)
        {
            double merit = allowed[k] is null ? double.PositiveInfinity : space.Merit(samples.Dequeue());
            merits[k] = new Sample(points[k], merit);
        }

        return merits;
    }
}
