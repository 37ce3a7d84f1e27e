using PluginSparse.Algebra;
using PluginSparse.Optimization;
using PluginSparse.Optimization.Models;

namespace PluginSparse.Searches.Auto;

/// <summary>The descents of the default search, each in its basin, and the runs that they have made.</summary>
internal sealed class Basins(SearchSpace space, IPartProvider parts, Random random)
{
    /// <summary>Descents that are farther apart than this are not in one basin.</summary>
    public const double SameBasin = 0.1;

    // A gain below this share of the spread of the first runs is not a better basin.
    private const double Significant = 1e-5;

    // Polish takes about this share of d² + 10 d + 10 runs.
    private const double ReserveShare = 0.55;

    // A descent is at rest below this radius, if its model promises less than this share of its height above the record.
    private const double RestingRadius = 0.04;
    private const double RestingPromise = 0.03;

    // Only so many of the lowest basins are remembered, so that the work per run does not grow.
    private const int MostBasins = 200;

    private readonly IReadOnlyList<IOptimizer> _solvers = parts.CreateInstalledOptimizers(
        ["sqp", "augmented-lagrangian"],
        ["nelder-mead"]
    );
    private readonly List<TrustRegion> _regions = [];
    private readonly HashSet<Sample> _visited = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<Sample> _polished = new(ReferenceEqualityComparer.Instance);
    private readonly List<double[]> _proposed = [];

    /// <summary>Where the descents are, or ended.</summary>
    public IEnumerable<Sample> Minima => _regions.Select(region => region.Centre);

    /// <summary>Where descents have come to rest: they have narrowed, and their models see little left to gain.</summary>
    public IEnumerable<Sample> Bottoms => _regions.Where(IsAtRest).Select(region => region.Centre);

    /// <summary>Whether any descent has ended away from the leader.</summary>
    public bool HaveEndedApart => Minima.Any(end => Vectors.Distance(end.Point, Leader!.Centre.Point) > SameBasin);

    /// <summary>The descent that has come lowest.</summary>
    public TrustRegion? Leader => _regions.MinBy(region => space.Merit(region.Centre));

    /// <summary>The merit of the leader.</summary>
    public double Record => Leader is { } leader ? space.Merit(leader.Centre) : double.PositiveInfinity;

    /// <summary>The descent whose runs the search is waiting for, if any.</summary>
    public TrustRegion? Active { get; private set; }

    /// <summary>A typical difference between costs, against which a gain counts as nothing.</summary>
    public double Scale { get; set; } = 1;

    public bool IsPolished => Leader is { } leader && _polished.Contains(leader.Centre);

    /// <summary>The runs to hold back for polish: about a full quadratic model, and some steps on it.</summary>
    public int Reserve => IsPolished ? 0 : (int)(ReserveShare * ((space.Dimension * (space.Dimension + 10)) + 10));

    /// <summary>Whether the lowest sample beats a merit by more than polish would.</summary>
    public bool HasBeaten(double merit) => space.Merit(space.Lowest!) < merit - (Significant * Scale);

    /// <summary>Whether a descent has made a sample or started from it. It is then no new place to start.</summary>
    public bool IsVisited(Sample sample)
    {
        _proposed.RemoveAll(point =>
        {
            Sample? made = space.Find(point);
            if (made is not null)
            {
                _visited.Add(made);
            }

            return made is not null;
        });
        return _visited.Contains(sample);
    }

    public void MarkVisited(IEnumerable<Sample> samples) => _visited.UnionWith(samples);

    public void MarkPolished(Sample sample) => _polished.Add(sample);

    /// <summary>Whether another descent has ended near this one's centre, and lower.</summary>
    public bool IsRetracing(TrustRegion region, double near) =>
        _regions.Exists(other =>
            other != region
            && space.Merit(other.Centre) <= space.Merit(region.Centre)
            && Vectors.Distance(other.Centre.Point, region.Centre.Point) < near
        );

    public TrustRegion Open(Sample start, double radius, bool holdsDiscrete = false)
    {
        if (_regions.Count >= MostBasins)
        {
            _regions.Remove(_regions.MaxBy(region => space.Merit(region.Centre))!);
        }

        var opened = new TrustRegion(space, start, radius, _solvers, random) { HoldsDiscrete = holdsDiscrete };
        _visited.Add(start);
        _regions.Add(opened);
        return opened;
    }

    /// <summary>Forgets a descent that has found no basin of its own.</summary>
    public void Drop(TrustRegion region) => _regions.Remove(region);

    /// <summary>A descent's next point, if it has one.</summary>
    public double[]? Propose(TrustRegion region)
    {
        double[]? point = region.Propose();
        if (point is not null)
        {
            _proposed.Add(point);
        }

        return point;
    }

    /// <summary>Runs a descent's next point or, if spare workers have all that it needs, waits for the last of those.</summary>
    public async ValueTask StepAsync(TrustRegion region)
    {
        double[]? point = Propose(region);
        if (point is null && region.Pending is [.., var last])
        {
            point = last;
        }

        Active = region;
        await space.EvaluateAsync(point is null ? [] : [point]);
        Active = null;
        region.Update();
    }

    private bool IsAtRest(TrustRegion region) =>
        region.Radius < RestingRadius && region.Promise < RestingPromise * (space.Merit(region.Centre) - Record);
}
