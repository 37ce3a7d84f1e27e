using PluginSparse.Grids;
using PluginSparse.Kernel;
using PluginSparse.Surrogates;

namespace PluginSparse.Searches;

/// <summary>The sparse grid of a search, refined towards good and feasible runs.</summary>
public sealed class SearchGrid
{
    // Finer first grids leave too little to refinement.
    private const int HighestFirstLevel = 3;

    // The prices of the constraints change little, so they are set anew only when the runs have grown by this factor.
    private const double RepricingGrowth = 1.2;

    private readonly StudyProblem _problem;
    private readonly SampledGrid? _sampled;
    private Merit _merit;
    private int _pricedAt;

    /// <summary>Plans a grid whose first level, unless the study states it, has at most this many points.</summary>
    public SearchGrid(
        StudyProblem problem,
        GridOptions options,
        Interpolator interpolator,
        IPartProvider parts,
        double firstPoints
    )
    {
        _problem = problem;
        _merit = new Merit(problem.Study, []);
        if (problem.Dimension == 0)
        {
            // A search is created for such a study only so that its keys are checked.
            return;
        }

        int level = options.LevelWithin(interpolator.Basis, firstPoints, HighestFirstLevel);
        _sampled = new SampledGrid(
            problem.Study.Space,
            interpolator,
            options.Create(interpolator.Basis, level),
            parts.CreateChosen<IRefinement>("novak-ritter"),
            Math.Max(problem.Budget, 1)
        );
    }

    /// <summary>The grid and its runs.</summary>
    public SampledGrid Sampled => _sampled ?? throw new InvalidOperationException("Every parameter is fixed.");

    /// <summary>Whether any run on the grid has succeeded.</summary>
    public bool HasValues => Sampled.Runs.Any(run => run.Failure is null);

    /// <summary>Adds one batch of at least this many points, within an allowance of new runs.</summary>
    /// <returns>False if there was none to add.</returns>
    public ValueTask<bool> RefineAsync(ICubeEvaluator evaluator, int wanted, int allowance)
    {
        if (Sampled.Runs.Count > RepricingGrowth * _pricedAt)
        {
            _merit = new Merit(_problem.Study, Sampled.Runs);
            _pricedAt = Sampled.Runs.Count;
        }

        return Sampled.RefineAsync(evaluator, [Sampled.Values(_merit.Of)], wanted, allowance);
    }

    /// <summary>Adds the surrogate to findings. A search that found its optimum does not fail for want of one.</summary>
    /// <param name="findings">The findings so far.</param>
    /// <param name="spread">Runs off the grid and all over the box, by which to judge the surrogate.</param>
    public SearchFindings AddSurrogate(SearchFindings findings, IReadOnlyList<Evaluation> spread)
    {
        try
        {
            Fit fit = Sampled.Fit(_problem.SavedOutputs);
            Interpolant corrected = DiscreteAxes.AtAllowedValues(fit.Interpolant, _problem.Study.Space);
            return findings with
            {
                Surrogate = corrected,
                Errors = Judge(fit, corrected, spread),
                Warnings = [.. findings.Warnings, .. fit.Warnings],
            };
        }
        catch (HierarchizationException error)
        {
            return findings with { Warnings = [.. findings.Warnings, $"There is no surrogate: {error.Message}."] };
        }
    }

    private ErrorEstimate[] Judge(Fit fit, Interpolant corrected, IReadOnlyList<Evaluation> spread)
    {
        if (spread.Count >= SurrogateErrors.FewestRuns)
        {
            var saved = new Fit(corrected, new SplineSum(corrected.Grid, corrected.Basis, corrected.Surpluses), 0);
            return SurrogateErrors.FromRuns(saved, _problem.Study.Space, spread, _problem.SavedOutputs);
        }

        Fit? coarser = Sampled.FitFirst(Sampled.Runs.Count / 2, _problem.SavedOutputs);
        return coarser is null ? [] : SurrogateErrors.FromCoarser(fit, coarser, null);
    }
}
