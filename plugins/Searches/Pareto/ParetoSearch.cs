namespace PluginSparse.Searches.Pareto;

internal sealed record ParetoOptions : PartOptions
{
    [Description("The surrogate that models each objective and constraint. It has to give standard deviations.")]
    public string Model { get; init; } = "kriging";
}

/// <summary>
/// Seeks the front of several objectives. After a few evenly spread runs it models each objective and constraint, and
/// runs where the front's hypervolume is expected to grow most. docs/trade-offs.md gives the method.
/// </summary>
[ExportPart(typeof(ISearch), "pareto", "The front of several objectives, by the expected gain in its hypervolume.")]
internal sealed class ParetoSearch : ISearch, IDisposable
{
    // One fit serves one further point for each this many runs so far, which bounds the time of a long study.
    private const int RunsPerExtraPoint = 100;

    private const int LeastFirstRuns = 3;

    private readonly Study _study;
    private readonly Random _random;
    private readonly Beliefs _withoutModels;
    private readonly QuantityModel?[] _models;
    private readonly FreshPoints _fresh;
    private readonly Observation[] _offSteps;
    private readonly int _firstRuns;

    public ParetoSearch(Study study, ParetoOptions options, IPartProvider parts)
    {
        _study = study;
        _random = new Random(study.Seed);
        Quantity[] quantities = Quantity.AllOf(study);
        ISurrogate surrogate = parts.Create<ISurrogate>(options.Model);
        _models =
        [
            .. quantities.Select(quantity => quantity.IsKnown ? null : new QuantityModel(surrogate, study, quantity)),
        ];
        _withoutModels = new Beliefs(study, quantities, new IPredictor?[quantities.Length]);
        _fresh = new FreshPoints(_withoutModels, _random);

        // Data between a parameter's steps is no answer, but the models learn from it.
        _offSteps =
        [
            .. study
                .Data.Where(run => !study.Space.Contains(run.Point))
                .Select(run => new Observation(study.Space.ToUnit(run.Point), run)),
        ];

        // Two runs for each coefficient of a plane, as far as a third of the budget allows.
        int affordable = (study.Budget ?? int.MaxValue) / 3;
        _firstRuns = Math.Max(Math.Min(2 * (study.Space.Dimension + 1), affordable), LeastFirstRuns);
    }

    public SearchTraits Traits { get; } =
        new()
        {
            HandlesConstraints = true,
            HandlesLabels = true,
            HandlesNoise = true,
            HandlesSeveralObjectives = true,
        };

    public IReadOnlyList<Proposal> Propose(SearchState state, CancellationToken cancellation)
    {
        Observation[] runs = [.. _offSteps, .. state.Finished];
        Round? round = Begin(runs, state.Pending, cancellation);
        int count = Math.Min(Math.Max(state.Free, state.Finished.Count / RunsPerExtraPoint), state.Remaining);
        List<double[]> chosen = [];
        bool IsNew(double[] point) => state.IsNew(point) && !chosen.Exists(other => other.SequenceEqual(point));
        while (chosen.Count < count)
        {
            cancellation.ThrowIfCancellationRequested();
            int step = runs.Length + state.Pending.Count + chosen.Count;
            double[]? point = round?.Next(step, IsNew, cancellation) ?? _fresh.Next(IsNew);
            if (point is null)
            {
                return step == 0
                    ? [new Proposal(_fresh.LeastForbidden())]
                    : chosen.ConvertAll(own => new Proposal(own));
            }

            chosen.Add(point);
            round?.Expect([point]);
        }

        return chosen.ConvertAll(point => new Proposal(point));
    }

    public SearchFindings Conclude(SearchState state, CancellationToken cancellation) =>
        new() { StopReason = state.Remaining > 0 ? "no allowed point is left" : null };

    public void Dispose() => _fresh.Dispose();

    // Null while there are too few runs for models.
    private Round? Begin(Observation[] runs, IReadOnlyList<double[]> pending, CancellationToken cancellation)
    {
        if (runs.Length < _firstRuns || !_models.All(model => model?.CanFit(runs) ?? true))
        {
            return null;
        }

        var round = new Round(_study, new Modelling(_withoutModels, _models, runs, _random, cancellation), _random);
        round.Expect(pending);
        return round;
    }
}
