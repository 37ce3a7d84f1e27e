namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>
/// What becomes of a grid point whose stocks are worth more than all wealth, so that some must be sold.
/// </summary>
internal enum Cropping
{
    /// <summary>
    /// The sales are part of the inner problem. The functions then have no kink where the fractions add up to 1.
    /// </summary>
    Optimal,

    /// <summary>All stocks are first sold by one factor (thesis, section 8.3.3).</summary>
    Proportional,
}

/// <summary>
/// Virtual sales, which take a state to one that the solution covers. Each gives that state and the share of wealth
/// left.
/// </summary>
internal static class VirtualSales
{
    /// <summary>Sells all stocks by one factor until the minimum consumption can be paid.</summary>
    public static (double[] State, double Wealth) IntoSimplex(Economy economy, double[] state)
    {
        // The cash y after the sale solves (1 - τ (Σs - 1 + y)) y = c_min. This form of the root also holds for τ = 0.
        double total = state.Sum();
        double linear = 1 - (economy.Cost * (total - 1));
        double discriminant = Math.Max((linear * linear) - (4 * economy.Cost * economy.MinimumConsumption), 0);
        double kept = 1 - (2 * economy.MinimumConsumption / (linear + Math.Sqrt(discriminant)));
        if (total <= kept)
        {
            return (state, 1);
        }

        return (Algebra.Vectors.Scale(kept / total, state), 1 - (economy.Cost * (total - kept)));
    }

    /// <summary>Sells each stock down to its limit. That loses nothing if the optimum sells at least as much.</summary>
    public static (double[] State, double Wealth) IntoBox(Economy economy, double[] state, double[] limits)
    {
        // The costs shrink wealth, which may lift further stocks over their limits.
        double wealth = 1;
        for (int round = 0; round < state.Length; round++)
        {
            double held = 0;
            double kept = 0;
            for (int i = 0; i < state.Length; i++)
            {
                if (state[i] > wealth * limits[i])
                {
                    held += state[i];
                    kept += limits[i];
                }
            }

            wealth = (1 - (economy.Cost * held)) / (1 - (economy.Cost * kept));
        }

        return ([.. state.Select((fraction, i) => Math.Min(fraction / wealth, limits[i]))], wealth);
    }
}
