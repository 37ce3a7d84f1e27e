using PluginSparse.Algebra;
using PluginSparse.Grids;

namespace PluginSparse.Searches.Bayesian;

/// <summary>A point, and the runs that were made there.</summary>
/// <param name="point">The point in the unit cube.</param>
/// <param name="isAllowed">Whether it can be run again, and be the answer. Data may lie between the allowed values.</param>
internal sealed class Site(double[] point, bool isAllowed)
{
    public double[] Point => point;

    public List<Evaluation> Runs { get; } = [];

    public bool IsCandidate => isAllowed && Runs.Exists(run => run.Failure is null);
}

/// <summary>The runs by their points, and the choice of those that a surrogate is fitted to.</summary>
internal sealed class Sites(ParameterSpace space)
{
    // A fit costs the cube of its sites. Beyond so many, it takes the nearest, and this many from all the others.
    private const int MostSites = 150;
    private const int FarSites = 40;

    private readonly Dictionary<double[], Site> _byPoint = new(SequenceComparer<double>.Instance);
    private readonly List<Site> _all = [];
    private (Site Site, Evaluation Run)? _best;
    private int _seen;

    /// <summary>How many runs gave a result.</summary>
    public int Successes { get; private set; }

    /// <summary>Whether a further site would push another out of the fit.</summary>
    public bool IsCrowded => _all.Count >= MostSites;

    public void Observe(IReadOnlyList<Observation> finished)
    {
        for (; _seen < finished.Count; _seen++)
        {
            (double[] point, Evaluation run) = finished[_seen];
            if (!_byPoint.TryGetValue(run.Point, out Site? site))
            {
                site = new Site(point, space.Contains(run.Point));
                _byPoint.Add(run.Point, site);
                _all.Add(site);
            }

            site.Runs.Add(run);
            Successes += run.Failure is null ? 1 : 0;
            _best = run.IsBetterThan(_best?.Run) ? (site, run) : _best;
        }
    }

    /// <summary>The sites to fit for a search round this one or, without one, round the best run.</summary>
    public IReadOnlyList<Site> Around(Site? centre)
    {
        if (_all.Count <= MostSites)
        {
            return _all;
        }

        double[] middle = (centre ?? _best!.Value.Site).Point;
        Site[] nearestFirst = [.. _all.OrderBy(site => Vectors.Distance(site.Point, middle))];
        const int Near = MostSites - FarSites;
        double stride = (nearestFirst.Length - Near) / (double)FarSites;
        IEnumerable<Site> far = Enumerable.Range(0, FarSites).Select(k => nearestFirst[Near + (int)(k * stride)]);
        return [.. nearestFirst.Take(Near), .. far];
    }
}
