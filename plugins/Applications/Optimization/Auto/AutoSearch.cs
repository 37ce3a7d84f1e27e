using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Optimization.Auto;

/// <summary>The default search, as far as it can be checked before the first run. <see cref="Campaign"/> carries it out.</summary>
internal sealed class AutoSearch : ISearch
{
    private readonly Question _question;
    private readonly IPartProvider _parts;
    private readonly SearchGrid _grid;
    private readonly IOptimizer _optimizer;
    private readonly int _firstRuns;

    public AutoSearch(Question question, GridOptions options, Interpolator interpolator, IPartProvider parts)
    {
        // The first grid takes a tenth of the budget. Its 2d + 1 coarsest points also serve the first descent.
        int d = question.Dimension;
        _firstRuns = Math.Max(Math.Min(question.Budget / 10, 25 * d), question.Budget >= 3 * d + 3 ? (2 * d) + 1 : 1);
        (_question, _parts, _grid) = (
            question,
            parts,
            new SearchGrid(question, options, interpolator, parts, _firstRuns)
        );
        _optimizer = question.ChooseOptimizer(parts, interpolator.Basis, "bfgs", "sqp", "nelder-mead", "cma-es");
    }

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        var random = new Random(_question.Study.Seed);
        var space = new SearchSpace(_question, evaluator, new Admission(_question));
        var exploration = new Exploration(_question, space, _grid, evaluator, random);
        var descents = new Descents(space, _parts, random, cancellation);
        try
        {
            await new Campaign(
                space,
                exploration,
                descents,
                new SurrogateMinima(_question, _optimizer, random),
                random,
                cancellation
            ).RunAsync(_firstRuns);
        }
        catch (BudgetSpentException)
        {
            // This is how nearly every search ends.
        }

        bool isExhausted = evaluator.Remaining > 0;
        var findings = new Findings(_question, evaluator.History)
        {
            Minima = [.. descents.Minima.Select(space.Run)],
            HasConverged = descents.IsPolished,
            HasEnded = isExhausted,
        };
        ApplicationResult result = _grid.WithSurrogate(
            findings.AddTo(new ApplicationResult(isExhausted ? "no allowed point is left" : Question.BudgetSpent)),
            exploration.SpreadRuns
        );
        return result.Surrogate is null
            ? result
            : new RunsFit(_question, result.Surrogate.Basis, evaluator.History).Improve(result, exploration.SpreadRuns);
    }
}
