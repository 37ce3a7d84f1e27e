using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Searches.Auto;

/// <summary>
/// The default search. It takes runs for exact, and hands over to a search that regresses once their noise matters.
/// Several objectives go to a search of their own from the start.
/// </summary>
[ExportPart(
    typeof(ISearch),
    "auto",
    "Descents on local models, scans and a grid; bayesian once runs prove noisy; pareto for several objectives. "
        + "The default."
)]
[DefaultPart]
internal sealed class AutoSearch : ISearch
{
    private const string ForNoise = "bayesian";
    private const string ForSeveralObjectives = "pareto";

    private readonly NoiseCheck _noise;
    private ISearch _current;

    // Null once it has taken over, and where there is none.
    private ISearch? _forNoise;

    public AutoSearch(Study study, GridOptions options, Interpolator interpolator, IPartProvider parts)
    {
        _noise = new NoiseCheck(study);
        if (study.Objectives.Count > 1)
        {
            _current = parts.Create<ISearch>(ForSeveralObjectives);
            Traits = _current.Traits;
            return;
        }

        _current = new ExactSearch(new StudyProblem(study), options, interpolator, parts);
        _forNoise = TryCreate(parts, ForNoise);
        Traits = _current.Traits with { HandlesNoise = _forNoise is not null };
    }

    public SearchTraits Traits { get; }

    public IReadOnlyList<Proposal> Propose(SearchState state, CancellationToken cancellation)
    {
        HandOverIfNoisy(state);
        if (_forNoise is null || _noise.Test(state) is not { } test)
        {
            return _current.Propose(state, cancellation);
        }

        if (state.Free <= 1)
        {
            return [test];
        }

        SearchState rest = state with { Free = state.Free - 1, Remaining = state.Remaining - 1 };
        return [test, .. _current.Propose(rest, cancellation)];
    }

    public SearchFindings Conclude(SearchState state, CancellationToken cancellation)
    {
        HandOverIfNoisy(state);
        return _current.Conclude(state, cancellation);
    }

    // Removing that search's plugin, or one that it needs, must not remove this one.
    private static ISearch? TryCreate(IPartProvider parts, string name)
    {
        try
        {
            return parts.Create<ISearch>(name);
        }
        catch (InputException)
        {
            return null;
        }
    }

    private void HandOverIfNoisy(SearchState state)
    {
        if (_forNoise is not null && _noise.FindsNoise(state.Finished))
        {
            _current = _forNoise;
            _forNoise = null;
        }
    }
}
