using PluginSparse.Fronts;
using PluginSparse.Grids;

namespace PluginSparse.Searches.Pareto;

/// <summary>
/// Finds out which quantities are noisy. To a model, noise and detail too fine for the runs look alike, so only a run
/// that is repeated can tell. One is paid for, and only if a model has reason to ask.
/// </summary>
internal sealed class NoiseWatch(Study study, IReadOnlyList<QuantityModel?> models)
{
    // A model's view of the noise counts from this many runs on, and from this share of the front's range.
    private const int LeastRuns = 20;
    private const double NotableShare = 0.02;

    private readonly Dictionary<double[], Evaluation> _firstAt = new(SequenceComparer<double>.Instance);
    private int _seen;
    private bool _hasAsked;

    public bool HasFoundNoise => models.Any(model => model?.IsNoisy == true);

    /// <summary>Compares each new run with the first at its point.</summary>
    public void See(IReadOnlyList<Observation> runs)
    {
        for (; _seen < runs.Count; _seen++)
        {
            Evaluation run = runs[_seen].Run;
            if (run.Failure is not null || _firstAt.TryAdd(run.Point, run))
            {
                continue;
            }

            // Equal rows of data may be copies, and prove nothing.
            _hasAsked |= run.Id > 0;
            foreach (QuantityModel model in models.OfType<QuantityModel>())
            {
                model.Compare(_firstAt[run.Point], run);
            }
        }
    }

    /// <summary>The repeat that would settle it, or null if none is called for.</summary>
    public Proposal? Test(Modelling modelling)
    {
        bool isOpen = !_hasAsked && !HasFoundNoise && study.SimulatorOutputs > 0;
        if (!isOpen || modelling.Runs.Count < LeastRuns || modelling.Front.Count == 0)
        {
            return null;
        }

        var frame = new FrontFrame(study.Objectives, [.. modelling.Front.Select(own => own.Costs)], modelling.Costs);
        bool IsSuspect(int k)
        {
            // A front of few points may have no range to speak of.
            double[] costs = [.. modelling.Costs.Select(own => own[k]).Order()];
            double range = Math.Max(frame.FromUnit(k, 1) - frame.FromUnit(k, 0), costs[costs.Length / 2] - costs[0]);
            return models[k] is { Noise: null } && modelling.Fitted.Models[k]!.Noise?[0] > NotableShare * range;
        }

        _hasAsked = Enumerable.Range(0, study.Objectives.Count).Any(IsSuspect);
        return _hasAsked ? new Proposal(modelling.Front[modelling.Front.Count / 2].Point) { IsRepeat = true } : null;
    }
}
