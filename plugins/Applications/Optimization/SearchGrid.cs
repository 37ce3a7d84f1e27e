using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Optimization;

/// <summary>The sparse grid of a search, refined towards good and feasible runs.</summary>
internal sealed class SearchGrid
{
    private readonly Question _question;
    private Func<Evaluation, double> _merit = run => run.Cost;
    private int _scoredAt;

    /// <summary>Plans a grid whose first level, unless the study states it, has at most this many points.</summary>
    public SearchGrid(
        Question question,
        GridOptions options,
        Interpolator interpolator,
        IPartProvider parts,
        double firstPoints
    )
    {
        _question = question;
        SparseGrid start = options.Create(interpolator.Basis, options.LevelWithin(interpolator.Basis, firstPoints, 3));
        Sampled = new SampledGrid(
            question.Study.Space,
            interpolator,
            start,
            parts.CreateChosen<IRefinement>("novak-ritter"),
            question.Budget
        );
    }

    public SampledGrid Sampled { get; }

    public bool HasValues => Sampled.Runs.Any(run => run.Failure is null);

    /// <summary>Adds one batch of at least this many points, within an allowance of new runs. False if there was none to add.</summary>
    public ValueTask<bool> RefineAsync(IEvaluator evaluator, int wanted, int allowance)
    {
        // The prices of the constraints change little once there are some runs.
        if (Sampled.Runs.Count > 1.2 * _scoredAt)
        {
            (_merit, _scoredAt) = (_question.Merit(Sampled.Runs), Sampled.Runs.Count);
        }

        return Sampled.RefineAsync(evaluator, [Sampled.Values(_merit)], wanted, allowance);
    }

    /// <summary>Adds the surrogate to a result. A search that found its optimum does not fail for want of one.</summary>
    /// <param name="result">The result so far.</param>
    /// <param name="spread">Runs off the grid and all over the box, by which to judge the surrogate.</param>
    public ApplicationResult WithSurrogate(ApplicationResult result, IReadOnlyList<Evaluation> spread)
    {
        try
        {
            Fit fit = Sampled.Fit(_question.SavedOutputs);
            ErrorEstimate[] errors =
                spread.Count >= SurrogateErrors.FewestRuns
                    ? SurrogateErrors.FromRuns(fit, _question.Study.Space, spread, _question.SavedOutputs)
                : Sampled.FitFirst(Sampled.Runs.Count / 2, _question.SavedOutputs) is { } coarser
                    ? SurrogateErrors.FromCoarser(fit, coarser, null)
                : [];
            return result with
            {
                Surrogate = fit.Interpolant,
                Errors = errors,
                Warnings = [.. result.Warnings, .. fit.Warnings],
            };
        }
        catch (HierarchizationException error)
        {
            return result with { Warnings = [.. result.Warnings, $"There is no surrogate: {error.Message}."] };
        }
    }
}
