namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>
/// Where a period's no-trade region lies, from a few extreme states, and the box that its grids cover.
/// </summary>
/// <param name="BuyTo">The holdings that an investor with no stocks buys.</param>
/// <param name="SellTo">For each stock, the holding to which an investor with nothing else sells it.</param>
/// <param name="Limits">The far corner of the box.</param>
internal sealed record Region(double[] BuyTo, double[] SellTo, double[] Limits)
{
    // The box reaches this far beyond the largest share that a stock has of what is saved, where all is sold anyway.
    private const double Margin = 1.25;

    // For a stock that is never held.
    private const double LeastLimit = 0.05;

    /// <summary>Solves with no stocks, with all wealth in each stock, and at the far corner of the cube.</summary>
    public static async Task<Region> ProbeAsync(BellmanEquation equation, InnerSolver solver, double? limit)
    {
        int d = equation.Economy.Stocks;
        double[][] states = [.. Algebra.Vectors.Identity(d).Chunk(d), new double[d], [.. Enumerable.Repeat(1.0, d)]];
        double[] even = [.. Enumerable.Repeat((1 - equation.PresentWeight) / (2 * d), d)];
        Decision Guess(int k) =>
            Decision.Feasible(
                equation.Economy,
                states[k],
                Algebra.Vectors.Subtract(even, states[k]),
                equation.PresentWeight * equation.Economy.Liquidate(states[k])
            );
        Decision[] probes =
        [
            .. (await solver.SolveAsync(equation, states.Length, Guess)).Select(optimum => optimum.Decision),
        ];
        double LargestShare(int i) => probes.Max(probe => probe.Holdings[i] / (probe.Holdings.Sum() + probe.Bond));
        double Fitted(int i) => Math.Clamp(Margin * LargestShare(i), LeastLimit, 1);
        double[] buyTo = probes[d].Holdings;
        return new Region(
            buyTo,
            [.. buyTo.Select((least, i) => Math.Max(probes[i].Holdings[i], least))],
            [.. buyTo.Select((_, i) => limit ?? Fitted(i))]
        );
    }

    /// <summary>Half the width of the region along a stock.</summary>
    public double Reach(int stock) => (SellTo[stock] - BuyTo[stock]) / 2;

    /// <summary>A first guess, which takes the region for a box.</summary>
    public Decision Guess(BellmanEquation equation, double[] state) =>
        Decision.Feasible(
            equation.Economy,
            state,
            [.. state.Select((fraction, i) => Math.Clamp(fraction, BuyTo[i], SellTo[i]) - fraction)],
            equation.PresentWeight
        );
}
