using PluginSparse.Algebra;

namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>The logarithm of a decision's value, and its derivatives by each use of money.</summary>
internal sealed record Marginals(double LogValue, double Consumption, double Bond, double[] Stocks);

/// <summary>
/// The right-hand side of one period's Bellman equation, normalized by wealth (thesis, section 8.3.2).
/// </summary>
internal sealed class BellmanEquation(Economy economy, int periodsLeft, IValueFunction next)
{
    public Economy Economy => economy;

    public bool IsSmooth => next.IsSmooth;

    /// <summary>
    /// The weight of this period's utility against all later ones, which is also about the share to consume.
    /// </summary>
    public double PresentWeight { get; } = 1 / economy.Annuity(periodsLeft);

    /// <summary>The value is not finite where some outcome leaves nothing.</summary>
    public Marginals Evaluate(double[] holdings, double consumption, double bond)
    {
        double[] growth = new double[economy.Quadrature.Weights.Length];
        double[] states = new double[economy.Quadrature.Returns.Length];
        if (!TryAdvance(holdings, bond, growth, states))
        {
            return new Marginals(double.NaN, 0, 0, new double[holdings.Length]);
        }

        double[] values = new double[growth.Length];
        double[] gradients = new double[states.Length];
        next.Evaluate(states, values, gradients);
        return Expect(consumption, growth, states, values, gradients);
    }

    /// <summary>
    /// The share by which consumption misses the first-order condition for the bond (thesis, section 8.3.4).
    /// </summary>
    /// <returns>Positive if it is too high.</returns>
    public double EulerError(Decision decision)
    {
        Marginals marginals = Evaluate(decision.Holdings, decision.Consumption, decision.Bond);
        return 1 - Math.Pow(marginals.Bond / marginals.Consumption, -1 / economy.RiskAversion);
    }

    // The growth of wealth and the next state at each node of the quadrature. False if some node leaves nothing.
    private bool TryAdvance(double[] holdings, double bond, double[] growth, double[] states)
    {
        double[] returns = economy.Quadrature.Returns;
        int d = holdings.Length;
        for (int node = 0; node < growth.Length; node++)
        {
            growth[node] = (bond * economy.Market.BondReturn) + Vectors.Dot(holdings, returns.AsSpan(node * d, d));
            if (!(growth[node] > 0))
            {
                return false;
            }

            for (int i = 0; i < d; i++)
            {
                states[(node * d) + i] = holdings[i] * returns[(node * d) + i] / growth[node];
            }
        }

        return true;
    }

    // Adds the expected utility of the next period's values to that of consumption.
    private Marginals Expect(double consumption, double[] growth, double[] states, double[] values, double[] gradients)
    {
        double[] returns = economy.Quadrature.Returns;
        int d = economy.Stocks;
        bool isLogarithmic = economy.RiskAversion == 1;
        double present = PresentWeight * economy.Utility(consumption);
        double utility = present;
        double byBond = 0;
        double[] byStock = new double[d];
        for (int node = 0; node < growth.Length; node++)
        {
            double outcome = growth[node] * values[node];
            double weight = (1 - PresentWeight) * economy.Quadrature.Weights[node];
            double term = outcome > 0 ? weight * economy.Utility(outcome) : double.NaN;
            double slope = (isLogarithmic ? weight : term) / outcome;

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
        double byConsumption = scale * (isLogarithmic ? PresentWeight : present) / consumption;
        return new Marginals(economy.LogAmount(utility), byConsumption, scale * byBond, Vectors.Scale(scale, byStock));
    }
}
