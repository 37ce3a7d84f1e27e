using PluginSparse.Algebra;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Searches;

/// <summary>
/// Minimizes the surrogate of a grid as in the thesis' section 5.2.2: from the best run, and from points all over the box.
/// </summary>
public sealed class SurrogateMinima
{
    // Minima that are closer than this are the same one.
    private const double SameMinimum = 1e-4;

    // Violations below this do not count when minima are ranked.
    private const double Met = 1e-8;

    // The first step from the best run, which is in its basin already, and from any other point.
    private const double NearStep = 0.02;
    private const double WideStep = 0.2;

    // Evaluations of the surrogate per parameter. An optimizer without derivatives needs several times as many, and
    // so does a global one, which in return needs few starts.
    private const int Evaluations = 100;
    private const int Several = 3;
    private const int StartsPerParameter = 10;
    private const int MostStarts = 100;

    private readonly SurrogateModel _model;
    private readonly IOptimizer _optimizer;
    private readonly Random _random;

    /// <summary>Interpolates the objective and the constraints on the grid as it is now.</summary>
    /// <exception cref="HierarchizationException">The grid's runs give no surrogate.</exception>
    public SurrogateMinima(StudyProblem problem, SampledGrid grid, IOptimizer optimizer, Random random)
    {
        _model = new SurrogateModel(problem, grid, optimizer.Traits.NeedsResiduals);
        _optimizer = optimizer;
        _random = random;
    }

    /// <summary>Shifts the modelled constraints to agree with a run, so that the next minimum misses them less.</summary>
    public void Correct(Evaluation run) => _model.Correct(run);

    /// <summary>The minimum that the optimizer reaches from a point, with a first step of this length.</summary>
    public async ValueTask<Sample?> FromAsync(double[] start, double step, CancellationToken cancellation)
    {
        int budget = Evaluations * (start.Length + 1);
        budget *= _optimizer.Traits.Needs == Derivatives.None ? Several : 1;
        budget *= _optimizer.Traits.IsGlobal ? Several : 1;
        Problem problem = _model.From(start) with { InitialStep = step };
        Minimum minimum = await Minimizer.RunAsync(_optimizer, problem, budget, _random, cancellation);
        return minimum.Best;
    }

    /// <summary>The minimum next to the given point, and then the other distinct ones, best first.</summary>
    public async ValueTask<IReadOnlyList<Sample>> AllAsync(double[] best, CancellationToken cancellation)
    {
        Sample? nearest = await FromAsync(best, NearStep, cancellation);
        int starts = _optimizer.Traits.IsGlobal ? Several : Math.Min(StartsPerParameter * best.Length, MostStarts);
        List<Sample?> others = [];
        foreach (double[] start in _random.SpreadPoints(best.Length).Take(starts))
        {
            others.Add(await FromAsync(start, WideStep, cancellation));
        }

        IEnumerable<Sample?> ranked = others
            .OrderBy(other => Math.Max(other?.Violation() ?? 0, Met))
            .ThenBy(other => other?.Value);
        List<Sample> minima = [];
        foreach (Sample sample in ranked.Prepend(nearest).OfType<Sample>())
        {
            if (minima.All(other => Vectors.Distance(other.Point, sample.Point) > SameMinimum))
            {
                minima.Add(sample);
            }
        }

        return minima;
    }
}
