using PluginSparse.Algebra;
using PluginSparse.Optimization;
using PluginSparse.Optimization.Models;

namespace PluginSparse.Searches.Auto;

/// <summary>The descents of the default search and the basins that they found. Each is rough; only the best basin is polished.</summary>
internal sealed class Descents(SearchSpace space, IPartProvider parts, Random random, CancellationToken cancellation)
{
    // The radii at which a rough descent ends, at which a poor one may be given up, and at which polish ends.
    private const double Rough = 3e-3;
    private const double Doubtful = 0.04;
    private const double Finest = 1e-10;

    // A descent is given up when it is behind the record by this many times its recent or promised gain.
    private const double Hopeless = 3;

    private readonly IReadOnlyList<IOptimizer> _solvers = parts.CreateInstalledOptimizers(
        ["sqp", "augmented-lagrangian"],
        ["nelder-mead"]
    );
    private readonly bool _hasSimplex = parts.Names<IOptimizer>().Contains("nelder-mead");
    private readonly List<TrustRegion> _basins = [];
    private readonly HashSet<Sample> _polished = new(ReferenceEqualityComparer.Instance);

    /// <summary>Where the descents ended.</summary>
    public IEnumerable<Sample> Minima => _basins.Select(basin => basin.Centre);

    /// <summary>The samples that descents have made or started from. None of them is a new place to start.</summary>
    public HashSet<Sample> Visited { get; } = new(ReferenceEqualityComparer.Instance);

    public Sample? Best => Leader?.Centre;

    public bool IsPolished => Leader is { } leader && _polished.Contains(leader.Centre);

    /// <summary>Whether the last polish ended at a kink or in noise.</summary>
    public bool IsOnKink { get; private set; }

    /// <summary>The runs to hold back for polish: about a full quadratic model, and some steps on it.</summary>
    public int Reserve =>
        IsPolished ? 0 : (int)(0.55 * ((space.Dimension * space.Dimension) + (10 * space.Dimension) + 10));

    /// <summary>A typical difference between costs, against which a gain counts as nothing.</summary>
    public double Scale { get; set; }

    private TrustRegion? Leader => _basins.MinBy(basin => space.Merit(basin.Centre));

    public async ValueTask DescendAsync(Sample start, double radius, bool holdDiscrete = false)
    {
        var region = new TrustRegion(space, start, radius, _solvers, random) { HoldsDiscrete = holdDiscrete };
        double record = Best is null ? double.PositiveInfinity : space.Merit(Best);
        int reserve = Reserve;
        Sample[] known = [.. Minima];
        Visited.Add(start);
        _basins.Add(region);
        List<double[]> path = [];

        // In a narrow valley the radius is small long before the bottom is reached.
        bool IsTravelling() =>
            path.Count > (2 * space.Dimension) + 2
            && space.Merit(region.Centre) < record
            && region.Radius > Rough / 30
            && Vectors.Distance(path[^((2 * space.Dimension) + 3)], path[^1]) > 3 * Rough * Math.Sqrt(space.Dimension);
        for (List<double> merits = []; region.Radius > Math.Min(Rough, radius / 4) || IsTravelling(); )
        {
            await StepAsync(region);
            path.Add(region.Centre.Point);
            merits.Add(space.Merit(region.Centre));
            double gap = merits[^1] - record,
                gain = merits.Count > space.Dimension + 2
                    ? merits[^(space.Dimension + 3)] - merits[^1]
                    : double.PositiveInfinity;
            if (gap < 0)
            {
                continue;
            }

            double near = Math.Min(region.Radius, 0.1);
            if (
                space.Remaining <= reserve
                || Array.Exists(known, other =>
                    space.Merit(other) <= merits[^1] && Vectors.Distance(other.Point, region.Centre.Point) < near
                )
            )
            {
                _basins.Remove(region);
                return;
            }

            if (region.Radius < Math.Min(Doubtful, radius / 2) && gap > Hopeless * Math.Max(gain, region.Promise))
            {
                return;
            }
        }
    }

    /// <summary>Takes the best basin down to rounding.</summary>
    public async ValueTask PolishAsync()
    {
        while (Leader is { } region && !IsPolished)
        {
            for (
                int idle = 0;
                region.Radius > Finest
                    && idle < 3
                    && !(space.Remaining <= 2 && region.Centre.Inequalities.Any(g => g > 0));

            )
            {
                double radius = region.Radius;
                await StepAsync(region);
                bool isNothing =
                    radius < 1e-4 && region.Promise <= 1e-14 * Math.Max(Math.Abs(region.Centre.Value), 1e-2 * Scale);
                idle = !isNothing ? 0 : idle + (region.Radius < radius ? 1 : 0);
            }

            await region.StepInsideAsync();
            _polished.Add(region.Centre);
            IsOnKink = region.IsRough;
            if (IsOnKink && _hasSimplex)
            {
                await FollowKinkAsync(region.Centre, Rough, 20);
            }
        }
    }

    /// <summary>Gives a simplex another go at a polished point, since a descent can stall on a ridge without knowing it.</summary>
    public ValueTask DoubtAsync() =>
        IsPolished && _hasSimplex
            ? FollowKinkAsync(Best!, Rough * Math.Pow(10, -1 - (3 * random.NextDouble())), IsOnKink ? 8 : 3)
            : ValueTask.CompletedTask;

    // Quadratics cannot follow a sharp ridge, but a simplex flattens itself along it. It gets runs for as long as it gains.
    private async ValueTask FollowKinkAsync(Sample start, double size, int patientRounds)
    {
        (Sample best, int before, int patience) = (start, space.Known.Count, patientRounds * (space.Dimension + 1));
        (double mark, int waited) = (space.Merit(start), 0);
        bool IsStuck(Sample sample)
        {
            (mark, waited) =
                sample.Value < mark - (1e-13 * Math.Max(Math.Abs(mark), Scale))
                    ? (sample.Value, -patience)
                    : (mark, waited + 1);

            // A simplex has to shrink to the distance that is left before it can gain.
            return waited > (Vectors.Distance(sample.Point, start.Point) < 1e-7 ? 1 : 3) * patience;
        }

        await Minimizer.RunAsync(
            parts.Create<IOptimizer>("nelder-mead"),
            space.AsProblem(start.Point) with
            {
                InitialStep = size,
                Stop = IsStuck,
            },
            int.MaxValue,
            random,
            cancellation
        );
        Visited.UnionWith(space.Known.Skip(before));
        best = space.Known.Skip(before).Where(sample => space.Run(sample).IsFeasible).Prepend(best).MinBy(space.Merit)!;
        if (best != start)
        {
            _basins.Add(new TrustRegion(space, best, Finest, _solvers, random));
            _polished.Add(best);
        }
    }

    private async ValueTask StepAsync(TrustRegion region)
    {
        cancellation.ThrowIfCancellationRequested();
        int before = space.Known.Count;
        await region.StepAsync();
        Visited.UnionWith(
            space
                .Known.Skip(before)
                .Where(sample =>
                    Vectors.Distance(sample.Point, region.Centre.Point)
                    < 4 * Math.Sqrt(space.Dimension) * Math.Max(region.Radius, 0.01)
                )
        );
    }
}
