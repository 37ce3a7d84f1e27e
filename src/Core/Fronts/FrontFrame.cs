namespace PluginSparse.Fronts;

/// <summary>
/// The part of a front that a study is interested in, with each objective's range on it laid over [0, 1], so that
/// nothing that follows depends on the objectives' units.
/// </summary>
public sealed class FrontFrame
{
    // A front that shrinks to a point is not magnified beyond this share of the way from it to an ordinary run.
    private const double LeastShare = 1e-3;

    private readonly double[] _limits;
    private readonly double[] _best;
    private readonly double[] _spans;

    /// <summary>The frame of a front that has at least one point.</summary>
    /// <param name="objectives">The objectives, with the values that are of no interest.</param>
    /// <param name="front">The costs on the front.</param>
    /// <param name="runs">The costs of all runs that succeeded, which give a scale where the front has none.</param>
    public FrontFrame(IReadOnlyList<Objective> objectives, IReadOnlyList<double[]> front, IReadOnlyList<double[]> runs)
    {
        _limits = [.. objectives.Select(objective => objective.CostLimit)];
        HeedsLimits = front.Any(Holds);
        if (!HeedsLimits)
        {
            Array.Fill(_limits, double.PositiveInfinity);
        }

        double[][] held = [.. front.Where(Holds)];
        _best = new double[_limits.Length];
        _spans = new double[_limits.Length];
        for (int k = 0; k < _best.Length; k++)
        {
            _best[k] = held.Min(costs => costs[k]);
            double span = held.Max(costs => costs[k]) - _best[k];
            _spans[k] = Math.Max(span, LeastShare * OrdinaryDistance(runs, k));
        }
    }

    /// <summary>False if no point of the front is of interest. The frame then holds all of it.</summary>
    public bool HeedsLimits { get; }

    /// <summary>Whether costs are within the limits that the frame heeds.</summary>
    public bool Holds(double[] costs) => costs.Zip(_limits).All(pair => pair.First <= pair.Second);

    /// <summary>Costs on the frame's scale: 0 is the front's best in each objective, and 1 its worst.</summary>
    public double[] ToUnit(double[] costs) => [.. costs.Select((cost, k) => ToUnit(k, cost))];

    /// <summary>One objective's cost on the frame's scale.</summary>
    public double ToUnit(int objective, double cost) => (cost - _best[objective]) / Span(objective);

    /// <summary>The cost for which <see cref="ToUnit(int, double)"/> gives this.</summary>
    public double FromUnit(int objective, double unit) => _best[objective] + (unit * Span(objective));

    /// <summary>On the frame's scale, the point that lies a margin beyond the front's worst costs, or at the limits.</summary>
    public double[] Reference(double margin) => [.. ToUnit(_limits).Select(limit => Math.Min(limit, 1 + margin))];

    /// <summary>Whether an objective has had one value in all runs.</summary>
    public bool IsConstant(int objective) => _spans[objective] == 0;

    // Any span serves a constant, if it is not lost in rounding.
    private double Span(int objective) =>
        IsConstant(objective) ? Math.Max(Math.Abs(_best[objective]), 1) : _spans[objective];

    // The median, since a few runs may be huge.
    private double OrdinaryDistance(IReadOnlyList<double[]> runs, int objective)
    {
        double[] distances =
        [
            .. runs.Select(costs => Math.Abs(costs[objective] - _best[objective])).Where(distance => distance > 0),
        ];
        Array.Sort(distances);
        return distances.Length == 0 ? 0 : distances[distances.Length / 2];
    }
}
