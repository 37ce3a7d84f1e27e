using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Searches.Auto;

/// <summary>The default search for one objective, as far as it can be checked before the first run. <see cref="Campaign"/> carries it out.</summary>
internal sealed class AutoSearch : ScriptedSearch
{
    private readonly StudyProblem _problem;
    private readonly IPartProvider _parts;
    private readonly SearchGrid _grid;
    private readonly IOptimizer _optimizer;
    private readonly int _firstRuns;
    private Exploration? _exploration;
    private Descents? _descents;

    public AutoSearch(Study study, GridOptions options, Interpolator interpolator, IPartProvider parts)
    {
        // The first grid takes a tenth of the budget. Its 2d + 1 coarsest points also serve the first descent.
        _problem = new StudyProblem(study);
        _parts = parts;
        int d = _problem.Dimension;
        _firstRuns = Math.Max(Math.Min(_problem.Budget / 10, 25 * d), _problem.Budget >= 3 * d + 3 ? (2 * d) + 1 : 1);
        _grid = new SearchGrid(_problem, options, interpolator, parts, _firstRuns);
        _optimizer = StudyOptimizer.Choose(_problem, parts, interpolator.Basis, "bfgs", "sqp", "nelder-mead", "cma-es");
    }

    public override SearchTraits Traits { get; } = new() { HandlesConstraints = true };

    protected override async Task RunAsync(Strand strand, CancellationToken cancellation)
    {
        var random = new Random(_problem.Study.Seed);
        var space = new SearchSpace(_problem, strand, new Admission(_problem));
        _exploration = new Exploration(_problem, space, _grid, strand, random);
        _descents = new Descents(space, _parts, random, cancellation);
        await new Campaign(space, _exploration, _descents, _optimizer, random, cancellation).RunAsync(_firstRuns);
    }

    protected override SearchFindings Summarize(SearchState state, CancellationToken cancellation)
    {
        var findings = new SearchFindings
        {
            StopReason = state.Remaining > 0 ? "no allowed point is left" : null,
            Minima = [.. _descents!.Minima.Select(minimum => state.Find(minimum.Point)).OfType<Observation>()],
            HasConverged = _descents.IsPolished,
        };
        findings = _grid.AddSurrogate(findings, _exploration!.SpreadRuns);
        if (findings.Surrogate is null)
        {
            return findings;
        }

        var fit = new RunsFit(_problem, findings.Surrogate.Basis, [.. state.Finished.Select(own => own.Run)]);
        return fit.Improve(findings, _exploration.SpreadRuns);
    }
}
