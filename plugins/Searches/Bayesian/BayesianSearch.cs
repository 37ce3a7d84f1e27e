using PluginSparse.Optimization;

namespace PluginSparse.Searches.Bayesian;

/// <summary>
/// Bayesian optimization: after some spread runs, each run goes where a surrogate expects the largest gain. Runs on
/// their way are imagined to give what it predicts, which keeps the next ones away from them.
/// </summary>
[ExportPart(
    typeof(ISearch),
    Name,
    "Runs go where [surrogate], by default kriging, expects the largest gain. For noisy runs and small budgets."
)]
internal sealed class BayesianSearch : ISearch
{
    private const string Name = "bayesian";
    private const string DefaultSurrogate = "kriging";

    // A large study gets a new fit only when it has grown by one run in so many, which bounds the work per run.
    private const int RunsPerNewRun = 100;

    // After so many spread points in a row that are known or not allowed, the rest of a discrete space is listed.
    private const int MostTries = 200;

    // The last runs, this share of the budget, trust the surrogate more and more, since the answer must be a run.
    private const double Endgame = 0.15;
    private const double LeastBoldness = 0.05;

    private readonly StudyProblem _problem;
    private readonly Admission _admission;
    private readonly Sites _sites;
    private readonly NoiseWatch _noise;
    private readonly Modeller _modeller;
    private readonly Random _random;
    private readonly IEnumerator<double[]> _spread;
    private readonly IEnumerator<double[]> _listed;
    private Site? _incumbent;

    public BayesianSearch(Study study, IPartProvider parts)
    {
        // Where another search hands over to this one, [surrogate] is about the saved surrogate alone.
        ISurrogate surrogate =
            parts.ChosenName<ISearch>() == Name
                ? parts.CreateChosen<ISurrogate>(DefaultSurrogate)
                : parts.Create<ISurrogate>(DefaultSurrogate);
        _problem = new StudyProblem(study);
        _admission = new Admission(_problem);
        _sites = new Sites(study.Space);
        _noise = new NoiseWatch(study);
        _modeller = new Modeller(study, surrogate, _noise);
        _random = new Random(study.Seed);
        _spread = _random.SpreadPoints(study.Space.Dimension).GetEnumerator();
        _listed = _admission.ListAll().GetEnumerator();
    }

    public SearchTraits Traits { get; } =
        new()
        {
            HandlesConstraints = true,
            HandlesLabels = true,
            HandlesNoise = true,
        };

    // Enough to see a slope along each axis twice over, and each label, within a third of the budget.
    private int FirstRuns
    {
        get
        {
            int labels = _problem.Study.Space.Free.Max(parameter => parameter.Labels.Count);
            return Math.Max(Math.Min((2 * _problem.Dimension) + 2 + labels, _problem.Budget / 3), 2);
        }
    }

    public IReadOnlyList<Proposal> Propose(SearchState state, CancellationToken cancellation)
    {
        Observe(state);
        List<Proposal> batch = [];
        int wanted = Math.Min(Math.Max(state.Free, state.Finished.Count / RunsPerNewRun), state.Remaining);
        if (_sites.Successes >= FirstRuns)
        {
            if (_noise.Test() is { } test)
            {
                batch.Add(test);
            }

            AddPromising(batch, wanted, state, cancellation);
        }

        while (batch.Count < wanted && NextSpread(state, batch) is { } point)
        {
            batch.Add(new Proposal(point));
        }

        bool hasNoAllowedPoint = state.Finished.Count + state.Pending.Count + batch.Count == 0;
        return hasNoAllowedPoint ? [new Proposal(_admission.LeastViolating(Draw()))] : batch;
    }

    public SearchFindings Conclude(SearchState state, CancellationToken cancellation)
    {
        Observe(state);
        var findings = new SearchFindings
        {
            StopReason = state.Remaining > 0 ? "no allowed point is left" : null,
            RunsSuitSurrogate = true,
        };
        if (!_noise.IsNoisy || _sites.Successes < 2)
        {
            return findings;
        }

        IReadOnlyList<Site> window = _sites.Around(_incumbent);
        Belief belief = _modeller.FitAnew(window, cancellation);
        IEnumerable<int> outputs = Enumerable.Range(0, _problem.Study.SimulatorOutputs);
        return findings with
        {
            Predictions = Recommendation.Of(belief, window, _problem.Study) is { } best ? [best] : [],
            Noise = [.. outputs.Select(output => _modeller.NoiseOf(output, belief, window, cancellation))],
        };
    }

    private void Observe(SearchState state)
    {
        _sites.Observe(state.Finished);
        _noise.Observe(state.Finished);
    }

    private void AddPromising(List<Proposal> batch, int wanted, SearchState state, CancellationToken cancellation)
    {
        if (batch.Count >= wanted)
        {
            return;
        }

        IReadOnlyList<Site> window = _sites.Around(_incumbent);
        Belief fitted = _modeller.Fit(window, state.Finished.Count, cancellation);
        _incumbent = Recommendation.Incumbent(fitted, window);
        while (batch.Count < wanted)
        {
            cancellation.ThrowIfCancellationRequested();
            double[][] pending = [.. state.Pending, .. batch.Select(proposal => proposal.Point)];
            Belief belief = _modeller.Imagine(fitted, pending, cancellation);
            double left = (double)(state.Remaining - batch.Count - 1) / _problem.Budget;
            double boldness = _noise.IsNoisy ? Math.Clamp(left / Endgame, LeastBoldness, 1) : 1;
            var gain = new ExpectedGain(belief, [.. window.Select(site => site.Point), .. pending], boldness);
            var climb = new Climb(
                gain,
                _admission,
                _problem.Study.Space,
                point => IsFree(point, state, batch),
                _random
            );
            if (climb.Choose(window, mayRepeat: _noise.IsNoisy, isCrowded: _sites.IsCrowded) is not { } next)
            {
                return;
            }

            batch.Add(next);
        }
    }

    private static bool IsFree(double[] point, SearchState state, List<Proposal> batch) =>
        state.IsNew(point) && !batch.Exists(other => other.Point.SequenceEqual(point));

    private double[]? NextSpread(SearchState state, List<Proposal> batch)
    {
        double[]? point = Draw()
            .Select(_admission.Admit)
            .FirstOrDefault(own => own is not null && IsFree(own, state, batch));
        while (point is null && _listed.MoveNext())
        {
            point = IsFree(_listed.Current, state, batch) ? _listed.Current : null;
        }

        return point;
    }

    private IEnumerable<double[]> Draw()
    {
        for (int k = 0; k < MostTries && _spread.MoveNext(); k++)
        {
            yield return _spread.Current;
        }
    }
}
