using PluginSparse.Algebra;

namespace PluginSparse.Applications.Portfolio;

/// <summary>What an investor does in one period, in fractions of wealth.</summary>
/// <param name="State">The stocks held before.</param>
/// <param name="Trades">The net purchase of each stock.</param>
/// <param name="Consumption">The consumption.</param>
/// <param name="Bond">What is put into the bond.</param>
internal sealed record Decision(double[] State, double[] Trades, double Consumption, double Bond)
{
    /// <summary>Amounts below this are an optimizer's rounding.</summary>
    public const double Rounding = 1e-9;

    // Something must be saved, as the next period has to consume too.
    private const double MostConsumed = 0.999;

    /// <summary>The stocks held after trading.</summary>
    public double[] Holdings => Vectors.Add(State, 1, Trades);

    /// <summary>
    /// A decision near the wanted one that keeps the budget, with no short sale and no loan. The bond takes what is
    /// left.
    /// </summary>
    public static Decision Feasible(Economy economy, double[] state, double[] trades, double consumption)
    {
        trades = [.. trades.Zip(state, Tidy)];
        consumption = Math.Clamp(consumption, economy.MinimumConsumption, MostConsumed * economy.Liquidate(state));
        double shortfall = consumption - economy.Cash(state, trades);
        if (shortfall > Rounding)
        {
            // A unit less of a stock frees at least 1 - cost.
            double share = Math.Min(shortfall / ((1 - economy.Cost) * (state.Sum() + trades.Sum())), 1);
            trades = [.. trades.Zip(state, (trade, held) => Math.Max(trade - (share * (held + trade)), 0 - held))];
        }

        double cash = economy.Cash(state, trades);
        return cash - consumption > Rounding
            ? new Decision(state, trades, consumption, cash - consumption)
            : new Decision(state, trades, cash, 0);
    }

    /// <summary>
    /// This decision for an investor who first sold down to its state from another, and has this share of wealth left.
    /// </summary>
    public Decision From(double[] state, double wealth) =>
        new(state, Vectors.Add(Vectors.Scale(-1, state), wealth, Holdings), wealth * Consumption, wealth * Bond);

    // A trade that sells all of a holding, or none, up to rounding. Subtracting from 0 gives no negative zero.
    private static double Tidy(double trade, double held)
    {
        if (held + trade < Rounding)
        {
            return 0 - held;
        }

        return Math.Abs(trade) < Rounding ? 0 : trade;
    }
}
