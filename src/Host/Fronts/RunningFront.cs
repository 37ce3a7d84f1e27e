using PluginSparse.Fronts;

namespace PluginSparse.Host.Fronts;

/// <summary>The front of the runs so far, kept up to date run by run.</summary>
internal sealed class RunningFront
{
    private readonly List<double[]> _costs = [];

    /// <summary>The costs on the front, each once.</summary>
    public IReadOnlyList<double[]> Costs => _costs;

    /// <summary>The front of some runs; null unless the study has several objectives.</summary>
    public static RunningFront? Of(Study study, IEnumerable<Evaluation> runs)
    {
        if (study.Objectives.Count < 2)
        {
            return null;
        }

        var front = new RunningFront();
        foreach (Evaluation run in runs.Where(run => run.IsFeasible && study.Space.Contains(run.Point)))
        {
            front.Add(run.Costs);
        }

        return front;
    }

    /// <summary>Takes in the costs of a feasible run, and says whether they have moved the front.</summary>
    public bool Add(double[] costs)
    {
        if (_costs.Exists(known => Dominance.Beats(known, costs) || known.SequenceEqual(costs)))
        {
            return false;
        }

        _costs.RemoveAll(known => Dominance.Beats(costs, known));
        _costs.Add(costs);
        return true;
    }
}
