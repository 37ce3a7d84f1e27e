using PluginSparse.Grids;
using PluginSparse.Searches.Auto.Steps;
using PluginSparse.Surrogates;

namespace PluginSparse.Searches.Auto;

/// <summary>The default search while runs repeat exactly. Its <see cref="Campaign"/> begins with the first turn.</summary>
internal sealed class ExactSearch : ScriptedSearch
{
    private readonly StudyProblem _problem;
    private readonly IPartProvider _parts;
    private readonly SearchGrid _grid;
    private readonly IOptimizer _optimizer;
    private Campaign? _campaign;

    public ExactSearch(StudyProblem problem, GridOptions options, Interpolator interpolator, IPartProvider parts)
    {
        _problem = problem;
        _parts = parts;
        _grid = new SearchGrid(problem, options, interpolator, parts, FirstLook.Runs(problem));
        _optimizer = StudyOptimizer.Choose(problem, parts, interpolator.Basis, "bfgs", "sqp", "nelder-mead", "cma-es");
    }

    public override SearchTraits Traits { get; } = new() { HandlesConstraints = true, HandlesLabels = true };

    protected override Task RunAsync(Strand strand, CancellationToken cancellation)
    {
        _campaign = new Campaign(_problem, strand, _grid, _optimizer, _parts, cancellation);
        return _campaign.RunAsync();
    }

    protected override async Task AssistAsync(Strand strand, CancellationToken cancellation)
    {
        if (_campaign?.SpareWork.Next() is { } point)
        {
            await strand.EvaluateAsync([point]);
        }
    }

    protected override SearchFindings Summarize(SearchState state, CancellationToken cancellation)
    {
        Campaign campaign = _campaign!;
        var findings = new SearchFindings
        {
            StopReason = state.Remaining > 0 ? "no allowed point is left" : null,
            Minima = [.. campaign.LocalMinima.Select(minimum => state.Find(minimum.Point)).OfType<Observation>()],
            HasSeveralBasins = campaign.HasSeveralBasins,
            HasConverged = campaign.Basins.IsPolished,
            RunsSuitSurrogate = true,
        };

        // A grid has no place for labels or data.
        bool suitsGrid = !_problem.Study.Space.HasLabels && _problem.Study.Data.Count == 0;
        return suitsGrid ? _grid.AddSurrogate(findings, campaign.Spread.Fair) : findings;
    }
}
