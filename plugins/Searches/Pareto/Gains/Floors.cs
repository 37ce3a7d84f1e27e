using PluginSparse.Fronts;

namespace PluginSparse.Searches.Pareto;

/// <summary>
/// Finds objectives that cannot get any better, such as a loss that has reached zero. A model knows no such floor, and
/// would go on promising values below it.
/// </summary>
internal static class Floors
{
    // It takes this many runs at the best value, to within this share of the front's range.
    private const int LeastTies = 3;
    private const double SameValue = 1e-9;

    /// <summary>For each objective, its floor on the frame's scale; negative infinity if it has shown none.</summary>
    public static double[] Of(IReadOnlyList<double[]> costs, FrontFrame frame) =>
        [.. costs[0].Select((_, k) => Floor([.. costs.Select(own => frame.ToUnit(k, own[k])).Order()]))];

    private static double Floor(double[] sorted)
    {
        int ties = sorted.Count(cost => cost - sorted[0] <= SameValue);

        // A count or a rounded reading ties at its other values too, and may well have a lower one.
        double[] next = [.. sorted.Skip(ties).Take(ties)];
        bool isInSteps = next.Length < LeastTies || next.Zip(next.Skip(1)).Any(pair => pair.First == pair.Second);
        return ties >= LeastTies && !isInSteps ? sorted[0] : double.NegativeInfinity;
    }
}
