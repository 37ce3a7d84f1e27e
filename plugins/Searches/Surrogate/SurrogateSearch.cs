using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Searches.Surrogate;

/// <summary>The thesis' method (section 5.2): grow a grid, check its surrogate's minima, and grow it further.</summary>
[ExportPart(
    typeof(ISearch),
    "surrogate",
    "The thesis' method: nearly the whole budget goes into a sparse grid, whose surrogate [optimizer] minimizes."
)]
internal sealed class SurrogateSearch : ScriptedSearch
{
    // One run in so many is held back to check minima. Constraints need more, to be met in the end.
    private const int RunsPerCheck = 25;
    private const int RunsPerConstrainedCheck = 10;
    private const int MostChecks = 10;

    // A large grid grows by one point in so many at a time, which keeps the work per run constant.
    private const int PointsPerNewPoint = 500;

    // A corrected minimum lies close to the last one.
    private const double CorrectionStep = 0.01;

    private readonly StudyProblem _problem;
    private readonly SearchGrid _grid;
    private readonly IOptimizer _optimizer;
    private readonly List<string> _warnings = [];
    private IReadOnlyList<Observation> _checks = [];

    public SurrogateSearch(Study study, GridOptions options, Interpolator interpolator, IPartProvider parts)
    {
        _problem = new StudyProblem(study);
        _grid = new SearchGrid(_problem, options, interpolator, parts, _problem.Budget / 2.0);
        _optimizer = StudyOptimizer.Choose(_problem, parts, interpolator.Basis, "bfgs", "sqp", "nelder-mead", "cma-es");
    }

    public override SearchTraits Traits { get; } = new() { HandlesConstraints = true };

    protected override async Task RunAsync(Strand strand, CancellationToken cancellation)
    {
        int share = _problem.Budget / (_problem.IsConstrained ? RunsPerConstrainedCheck : RunsPerCheck);
        int reserve = Math.Clamp(share, _problem.Budget > 1 ? 1 : 0, MostChecks);
        await _grid.Sampled.StartAsync(strand, Math.Max(strand.Remaining - reserve, 1));
        await GrowAsync(strand, reserve);
        if (strand.Remaining > 0 && _grid.HasValues)
        {
            try
            {
                await CheckMinimaAsync(strand, cancellation);
            }
            catch (HierarchizationException error)
            {
                _warnings.Add($"The best grid point stands, because no surrogate could be minimized: {error.Message}.");
            }
        }

        await GrowAsync(strand, reserve: 0);
    }

    protected override SearchFindings Summarize(SearchState state, CancellationToken cancellation)
    {
        var findings = new SearchFindings
        {
            StopReason = state.Remaining > 0 ? "the grid cannot grow within the budget" : null,
            WouldUseMoreBudget = true,
            Minima = _checks,
            Warnings = _warnings,
        };
        return _grid.AddSurrogate(findings, []);
    }

    private async ValueTask GrowAsync(Strand strand, int reserve)
    {
        bool hasGrown = true;
        while (hasGrown)
        {
            int wanted = Math.Max(strand.Parallel, _grid.Sampled.Runs.Count / PointsPerNewPoint);
            hasGrown = await _grid.RefineAsync(strand, wanted, Math.Max(strand.Remaining - reserve, 0));
        }
    }

    private async ValueTask CheckMinimaAsync(Strand strand, CancellationToken cancellation)
    {
        var surrogate = new SurrogateMinima(_problem, _grid.Sampled, _optimizer, new Random(_problem.Study.Seed));
        var merit = new Merit(_problem.Study, strand.History.Select(observation => observation.Run));
        Observation best = strand.History.MinBy(observation => merit.Of(observation.Run))!;
        IReadOnlyList<Sample> minima = await surrogate.AllAsync(best.Point, cancellation);

        // Modelled constraints get two thirds of the runs for corrections.
        bool modelsConstraints = _problem.HasCostlyConstraints;
        int count = Math.Min(modelsConstraints ? Math.Max(strand.Remaining / 3, 1) : strand.Remaining, MostChecks);
        _checks = await strand.EvaluateAsync([.. minima.Take(count).Select(minimum => minimum.Point)]);
        if (modelsConstraints)
        {
            await CorrectAsync(strand, surrogate, _checks.MinBy(check => merit.Of(check.Run)), cancellation);
        }
    }

    // The simulator may miss a constraint that its model meets, or leave room at one that the model takes as active.
    private static async ValueTask CorrectAsync(
        Strand strand,
        SurrogateMinima surrogate,
        Observation? latest,
        CancellationToken cancellation
    )
    {
        for (int round = 0; round < MostChecks && latest is { Run.Failure: null } && strand.Remaining > 0; round++)
        {
            surrogate.Correct(latest.Run);
            if (await surrogate.FromAsync(latest.Point, CorrectionStep, cancellation) is not { } corrected)
            {
                return;
            }

            latest = (await strand.EvaluateAsync([corrected.Point])).SingleOrDefault();
        }
    }
}
