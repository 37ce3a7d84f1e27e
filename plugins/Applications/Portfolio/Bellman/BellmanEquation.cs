using PluginSparse.Algebra;

namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>The logarithm of a decision's value, and its derivatives by each use of money.</summary>
internal sealed record Marginals(double LogValue, double Consumption, double Bond, double[] Stocks);

/// <summary>The right-hand side of one period's Bellman equation, normalized by wealth (thesis, section 8.3.2).</summary>
internal sealed class BellmanEquation(Economy economy, int periodsLeft, IValueFunction next)
{
    public Economy Economy => economy;

    public bool IsSmooth => next.IsSmooth;

    /// <summary>The weight of this period's utility against all later ones, which is also about the share to consume.</summary>
    public double PresentWeight { get; } = 1 / economy.Annuity(periodsLeft);

    /// <summary>The value is not finite where some outcome leaves nothing.</summary>
    public Marginals Evaluate(double[] holdings, double consumption, double bond)
    {
        (double[] returns, double[] weights) = (economy.Quadrature.Returns, economy.Quadrature.Weights);
        int d = holdings.Length;
        double[] growth = new double[weights.Length],
            values = new double[weights.Length],
            states = new double[returns.Length],
            gradients = new double[returns.Length];
        for (int node = 0; node < weights.Length; node++)
        {
            growth[node] = (bond * economy.Market.BondReturn) + Vectors.Dot(holdings, returns.AsSpan(node * d, d));
            if (!(growth[node] > 0))
            {
                return new Marginals(double.NaN, 0, 0, new double[d]);
            }

            for (int i = 0; i < d; i++)
            {
                states[(node * d) + i] = holdings[i] * returns[(node * d) + i] / growth[node];
            }
        }

        next.Evaluate(states, values, gradients);
        bool isLogarithmic = economy.RiskAversion == 1;
        double present = PresentWeight * economy.Utility(consumption),
            utility = present,
            byBond = 0;
        double[] byStock = new double[d];
        for (int node = 0; node < weights.Length; node++)
        {
            double outcome = growth[node] * values[node],
                weight = (1 - PresentWeight) * weights[node];
            double term = outcome > 0 ? weight * economy.Utility(outcome) : double.NaN,
                slope = (isLogarithmic ? weight : term) / outcome;

            // More cash next period adds to wealth, and dilutes the stock fractions.
            double byCash = values[node] - Vectors.Dot(gradients.AsSpan(node * d, d), states.AsSpan(node * d, d));
            utility += term;
            byBond += slope * economy.Market.BondReturn * byCash;
            for (int i = 0; i < d; i++)
            {
                byStock[i] += slope * returns[(node * d) + i] * (byCash + gradients[(node * d) + i]);
            }
        }

        double scale = isLogarithmic ? 1 : 1 / utility;
        return new Marginals(
            economy.LogAmount(utility),
            scale * (isLogarithmic ? PresentWeight : present) / consumption,
            scale * byBond,
            Vectors.Scale(scale, byStock)
        );
    }

    /// <summary>The share by which consumption misses the first-order condition for the bond (thesis, section 8.3.4).</summary>
    /// <returns>Positive if it is too high.</returns>
    public double EulerError(Decision decision)
    {
        Marginals marginals = Evaluate(decision.Holdings, decision.Consumption, decision.Bond);
        return 1 - Math.Pow(marginals.Bond / marginals.Consumption, -1 / economy.RiskAversion);
    }
}
