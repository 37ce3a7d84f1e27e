namespace PluginSparse.Searches;

/// <summary>
/// Scores runs by their cost plus a price for missed constraints, each measured against its spread over some runs.
/// Points just outside the feasible set thus stay attractive, which a tiny set or an equality needs.
/// </summary>
public sealed class Merit
{
    // Missing a constraint by its typical size costs this many typical differences of the objective.
    private const double Price = 10;

    private readonly IReadOnlyList<Constraint> _constraints;
    private readonly double[] _prices;

    /// <summary>Sets the prices by these runs, which should come from all over the box.</summary>
    public Merit(Study study, IEnumerable<Evaluation> runs)
    {
        _constraints = study.Constraints;
        _prices = new double[_constraints.Count];
        if (_prices.Length == 0)
        {
            return;
        }

        Evaluation[] good = [.. runs.Where(run => run.Failure is null)];
        double costSpread = Spread(good.Select(run => run.Cost));
        for (int k = 0; k < _prices.Length; k++)
        {
            _prices[k] = Price * costSpread / Spread(good.Select(run => run.Constraints[k]));
        }
    }

    /// <summary>The range of the middle half of some values or, if that is nothing, of all; never zero.</summary>
    public static double Spread(IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        if (sorted.Length == 0)
        {
            return 1;
        }

        Array.Sort(sorted);
        double middle = sorted[3 * sorted.Length / 4] - sorted[sorted.Length / 4];
        if (middle > 0)
        {
            return middle;
        }

        double whole = sorted[^1] - sorted[0];
        return whole > 0 ? whole : 1;
    }

    /// <summary>The score of a run. Smaller is better, and a failed run has infinity.</summary>
    public double Of(Evaluation run)
    {
        double merit = run.Cost;
        for (int k = 0; k < _prices.Length && run.Failure is null; k++)
        {
            double value = run.Constraints[k];
            merit += _prices[k] * (_constraints[k].IsEquality ? Math.Abs(value) : Math.Max(value, 0));
        }

        return merit;
    }
}
