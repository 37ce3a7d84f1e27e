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
internal sealed class ParetoSearch : ISearch
{
    // One fit serves one further point for each this many runs so far, which bounds the time of a long study.
    private const int RunsPerExtraPoint = 100;

    private const int LeastFirstRuns = 3;
    private const int SpareFirstRuns = 5;

    private readonly Study _study;
    private readonly Random _random;
    private readonly ISurrogate _surrogate;
    private readonly Beliefs _withoutModels;
    private readonly QuantityModel?[] _models;
    private readonly FreshPoints _fresh;
    private readonly NoiseWatch _noise;
    private readonly int _firstRuns;

    public ParetoSearch(Study study, ParetoOptions options, IPartProvider parts)
    {
        _study = study;
        _random = new Random(study.Seed);
        Quantity[] quantities = Quantity.AllOf(study);
        _surrogate = parts.Create<ISurrogate>(options.Model);
        _models =
        [
            .. quantities.Select(quantity => quantity.IsKnown ? null : new QuantityModel(_surrogate, study, quantity)),
        ];
        _withoutModels = new Beliefs(study, quantities, new IPredictor?[quantities.Length]);
        _noise = new NoiseWatch(study);
        _fresh = new FreshPoints(study, _random);

        // Enough runs for a plane and a few more, as far as a third of the budget allows.
        int wanted = study.Space.Dimension + SpareFirstRuns;
        _firstRuns = Math.Max(Math.Min(wanted, (study.Budget ?? int.MaxValue) / 3), LeastFirstRuns);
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
        Observe(state.Finished);
        Modelling? modelling = Model(state.Finished, cancellation);
        Round? round = modelling is null ? null : new Round(_study, modelling, _random);
        round?.Expect(state.Pending);

        List<Proposal> chosen = [];

        // To a model, noise and detail too fine for the runs look alike. Only a repeat can tell.
        if (!_noise.IsSettled && modelling?.SuspectsNoise() == true && _noise.Test() is { } test)
        {
            chosen.Add(test);
        }

        int count = Math.Min(Math.Max(state.Free, state.Finished.Count / RunsPerExtraPoint), state.Remaining);
        bool IsNew(double[] point) => state.IsNew(point) && !chosen.Exists(other => other.Point.SequenceEqual(point));
        while (chosen.Count < count)
        {
            cancellation.ThrowIfCancellationRequested();
            int step = state.Finished.Count + state.Pending.Count + chosen.Count;
            double[]? point = round?.Next(step, IsNew, cancellation) ?? _fresh.Next(IsNew);
            Proposal? proposal = point is null ? WithoutNewPoints(step, modelling) : new Proposal(point);
            if (proposal is null)
            {
                break;
            }

            chosen.Add(proposal);
            round?.Expect([proposal.Point]);
        }

        return chosen;
    }

    public SearchFindings Conclude(SearchState state, CancellationToken cancellation)
    {
        Observe(state.Finished);
        return new SearchFindings
        {
            StopReason = state.Remaining > 0 ? "no allowed point is left" : null,
            RunsSuitSurrogate = true,
            Predictions = Predictions.Of(_study, _models, state.Finished, cancellation),
            Noise = [.. Enumerable.Range(0, _study.SimulatorOutputs).Select(k => NoiseOf(k, state, cancellation))],
        };
    }

    private void Observe(IReadOnlyList<Observation> runs)
    {
        _noise.Observe(runs);
        foreach (QuantityModel model in _models.OfType<QuantityModel>())
        {
            model.Heed(_noise, runs);
        }
    }

    // A model of all runs knows an output's noise better than the few repeats do.
    private double? NoiseOf(int output, SearchState state, CancellationToken cancellation)
    {
        var model = new QuantityModel(_surrogate, _study, new Quantity(run => run.Outputs[output], IsKnown: false));
        model.Heed(_noise, state.Finished);
        bool isUnknown = model is { IsNoisy: true, Noise: null };
        return isUnknown ? model.FitThoroughly(state.Finished, cancellation).Noise?[0] : null;
    }

    // Null while there are too few runs for models.
    private Modelling? Model(IReadOnlyList<Observation> runs, CancellationToken cancellation)
    {
        bool isReady = runs.Count >= _firstRuns && _models.All(model => model?.CanFit(runs) ?? true);
        return isReady ? new Modelling(_withoutModels, _models, runs, _random, cancellation) : null;
    }

    private Proposal? WithoutNewPoints(int step, Modelling? modelling)
    {
        // No point meets the constraints on the parameters. One run shows the user how near it comes.
        if (step == 0)
        {
            return new Proposal(_fresh.LeastForbidden());
        }

        // Under noise the rest of the budget makes the front surer.
        return _noise.IsNoisy && modelling is { Front.Count: > 0 }
            ? new Proposal(modelling.Front[step % modelling.Front.Count].Point) { IsRepeat = true }
            : null;
    }
}
