using PluginSparse.Host.Fronts;
using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Scheduling;

/// <summary>The rules of <c>[stop]</c> that depend on results. They see each run once, in the order of the history.</summary>
internal sealed class StopRules(StopKeys keys, Study study)
{
    private readonly Func<Evaluation, bool> _isGain =
        study.Objectives.Count > 1 ? new FrontGains(study).Add : new Gains().Add;

    private int _seen;
    private int _runsWithoutGain;
    private bool _isOnTarget;

    /// <summary>The rule that ends the search now, or null.</summary>
    public LoopEnd? FirstMet(IReadOnlyList<Evaluation> history)
    {
        for (; _seen < history.Count; _seen++)
        {
            See(history[_seen]);
        }

        if (_isOnTarget)
        {
            return LoopEnd.Target;
        }

        return _runsWithoutGain >= keys.Stall ? LoopEnd.Stall : null;
    }

    private void See(Evaluation run)
    {
        if (keys.Target is { } target && run.IsFeasible)
        {
            _isOnTarget |= Enumerable
                .Range(0, target.Length)
                .All(k => run.Costs[k] <= study.Objectives[k].ToCost(target[k]));
        }

        if (keys.Stall is not null)
        {
            // Data sets the mark to beat, but only the study's own runs can stall.
            bool isData = run.Id < 0;
            bool hasGained = _isGain(run);
            _runsWithoutGain = hasGained || isData ? 0 : _runsWithoutGain + 1;
        }
    }
}
