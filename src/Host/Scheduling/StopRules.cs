using PluginSparse.Host.Studies;

namespace PluginSparse.Host.Scheduling;

/// <summary>The rules of <c>[stop]</c> that depend on results. They see each run once, in the order of the history.</summary>
internal sealed class StopRules(StopKeys keys, Study study)
{
    private readonly Gains _gains = new();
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
        if (keys.Target is double target && run.IsFeasible)
        {
            _isOnTarget |= study.Objective!.Maximize ? run.Objective >= target : run.Objective <= target;
        }

        if (keys.Stall is not null)
        {
            // Data sets the mark to beat, but only the study's own runs can stall.
            bool isData = run.Id < 0;
            bool hasGained = _gains.Add(run);
            _runsWithoutGain = hasGained || isData ? 0 : _runsWithoutGain + 1;
        }
    }
}
