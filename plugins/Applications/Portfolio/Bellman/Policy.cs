using PluginSparse.Kernel;

namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>
/// A period's interpolated policy: one spline for each stock's signal, then one for consumption, each on its own grid.
/// A signal is the net purchase plus the urge to buy times half the width of the no-trade region. It falls almost
/// linearly across that region, where purchases and sales have their sharpest kinks, and it gives trades of exactly 0
/// inside.
/// </summary>
internal sealed class Policy(Economy economy, Region region, IEnumerable<Interpolant> interpolants)
{
    private readonly SplineSum[] _sums =
    [
        .. interpolants.Select(part => new SplineSum(part.Grid, part.Basis, part.Surpluses)),
    ];

    /// <summary>The number that one of the splines interpolates.</summary>
    public static double Part(int part, Region region, Optimum optimum) =>
        part == optimum.Urges.Length
            ? optimum.Decision.Consumption
            : optimum.Decision.Trades[part] + (region.Reach(part) * optimum.Urges[part]);

    public Decision Decide(double[] state)
    {
        (double[] inside, double wealth) = VirtualSales.IntoBox(economy, state, region.Limits);
        Decision decision = Decide(inside, [.. inside.Select((fraction, i) => fraction / region.Limits[i])])
            .From(state, wealth);
        return Decision.Feasible(economy, state, decision.Trades, decision.Consumption);
    }

    /// <summary>The decision in a state of the box, from the splines at a point of their unit cube.</summary>
    public Decision Decide(double[] state, double[] point)
    {
        double[] parts = new double[_sums.Length];
        for (int part = 0; part < parts.Length; part++)
        {
            _sums[part].Evaluate(point, parts.AsSpan(part, 1));
        }

        return Decision.Feasible(
            economy,
            state,
            [.. parts[..^1].Select((signal, i) => signal - Math.Clamp(signal, -region.Reach(i), region.Reach(i)))],
            parts[^1]
        );
    }
}
