using PluginSparse.Fronts;

namespace PluginSparse.Host.Fronts;

/// <summary>
/// The hypervolume after each run that moved the front. It is a share of the box that reaches from the final front's
/// best values to the reference, and so lies between 0 and 1 whatever the units.
/// </summary>
internal sealed class FrontGrowth
{
    public FrontGrowth(IEnumerable<Evaluation> runs, Func<Evaluation, double[]> costs, FrontFrame frame)
    {
        var front = new RunningFront();
        Evaluation[] movers =
        [
            .. runs.Where(run => run.IsFeasible && frame.Holds(costs(run)) && front.Add(costs(run))),
        ];
        double[] reference = frame.Reference(TradeOff.Margin);
        var volume = Hypervolume.Of([.. movers.Select(run => frame.ToUnit(costs(run)))], reference);
        double box = reference.Aggregate(1.0, (product, side) => product * side);
        IsExact = volume.IsExact;
        Steps = [.. movers.Zip(volume.Growth, (run, reached) => (run.Id, box > 0 ? Math.Min(reached / box, 1) : 0))];
    }

    /// <summary>By the id of the run, which is negative for data.</summary>
    public IReadOnlyList<(int Id, double Share)> Steps { get; }

    public bool IsExact { get; }

    public double Final => Steps[^1].Share;

    /// <summary>The hypervolume once the data and the study's runs up to an id were known.</summary>
    public double After(int id) => Steps.LastOrDefault(step => step.Id <= id).Share;
}
