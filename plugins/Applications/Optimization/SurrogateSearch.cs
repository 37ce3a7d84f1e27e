using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Optimization;

/// <summary>The thesis' method (section 5.2): nearly the whole budget goes into a grid, and the rest checks its surrogate's minima.</summary>
internal sealed class SurrogateSearch(
    Question question,
    GridOptions options,
    Interpolator interpolator,
    IPartProvider parts
) : ISearch
{
    private const int MostChecks = 10;

    private readonly SearchGrid _grid = new(question, options, interpolator, parts, question.Budget / 2.0);
    private readonly SurrogateMinima _minima = new(
        question,
        question.ChooseOptimizer(parts, interpolator.Basis, "bfgs", "sqp", "nelder-mead", "cma-es"),
        new Random(question.Study.Seed)
    );
    private IReadOnlyList<Evaluation> _checks = [];

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        int reserve = Math.Clamp(
            question.Budget / (question.IsConstrained ? 10 : 25),
            question.Budget > 1 ? 1 : 0,
            MostChecks
        );
        await _grid.Sampled.StartAsync(evaluator, Math.Max(evaluator.Remaining - reserve, 1));
        await GrowAsync(evaluator, reserve);
        var result = new ApplicationResult(Question.BudgetSpent);
        try
        {
            await CheckMinimaAsync(evaluator, cancellation);
        }
        catch (HierarchizationException error) when (_grid.HasValues)
        {
            result = result with
            {
                Warnings = [$"The best grid point stands, because no surrogate could be minimized: {error.Message}."],
            };
        }

        await GrowAsync(evaluator, 0);
        result = new Findings(question, evaluator.History) { Minima = _checks }.AddTo(result);
        return _grid.WithSurrogate(
            evaluator.Remaining > 0 ? result with { StopReason = "the grid cannot grow within the budget" } : result,
            []
        );
    }

    private async ValueTask GrowAsync(IEvaluator evaluator, int reserve)
    {
        // Large grids grow by a small share at a time, which keeps the work per run constant.
        while (
            await _grid.RefineAsync(
                evaluator,
                Math.Max(evaluator.Parallel, _grid.Sampled.Runs.Count / 500),
                Math.Max(evaluator.Remaining - reserve, 0)
            )
        ) { }
    }

    private async ValueTask CheckMinimaAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        if (evaluator.Remaining == 0)
        {
            return;
        }

        var model = new SurrogateModel(question, _grid.Sampled, _minima.NeedsResiduals);
        Func<Evaluation, double> merit = question.Merit(evaluator.History);
        List<Sample> minima = await _minima.AllAsync(
            model,
            question.Unit(evaluator.History.MinBy(merit)!),
            cancellation
        );
        int count = model.HasModelledConstraints ? Math.Max(evaluator.Remaining / 3, 1) : evaluator.Remaining;
        _checks = await evaluator.EvaluateAsync([
            .. minima.Take(Math.Min(count, MostChecks)).Select(minimum => question.Study.Space.FromUnit(minimum.Point)),
        ]);

        // The simulator may miss a constraint that its model meets, or leave room at one that the model takes as active.
        Evaluation? latest = _checks.MinBy(merit);
        for (
            int round = 0;
            round < MostChecks
                && model.HasModelledConstraints
                && latest is { Failure: null }
                && evaluator.Remaining > 0;
            round++
        )
        {
            model.Correct(latest);
            Sample? corrected = await _minima.FromAsync(model, question.Unit(latest), 0.01, cancellation);
            latest = corrected is null
                ? null
                : (await evaluator.EvaluateAsync([question.Study.Space.FromUnit(corrected.Point)]))[0];
        }
    }
}
