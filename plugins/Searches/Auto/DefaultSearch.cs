using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Searches.Auto;

/// <summary>The search of a study that names none: <see cref="AutoSearch"/> for one objective, and else that of a front.</summary>
[ExportPart(
    typeof(ISearch),
    "auto",
    "A grid, descents on local models and scans, in turns; pareto for several objectives. The default."
)]
[DefaultPart]
internal sealed class DefaultSearch(Study study, GridOptions options, Interpolator interpolator, IPartProvider parts)
    : ISearch
{
    private readonly ISearch _search =
        study.Objectives.Count > 1
            ? parts.Create<ISearch>("pareto")
            : new AutoSearch(study, options, interpolator, parts);

    public SearchTraits Traits => _search.Traits;

    public IReadOnlyList<Proposal> Propose(SearchState state, CancellationToken cancellation) =>
        _search.Propose(state, cancellation);

    public SearchFindings Conclude(SearchState state, CancellationToken cancellation) =>
        _search.Conclude(state, cancellation);
}
