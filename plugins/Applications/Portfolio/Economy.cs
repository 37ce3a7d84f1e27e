using PluginSparse.Applications.Portfolio.Markets;

namespace PluginSparse.Applications.Portfolio;

/// <summary>
/// The market, the costs and the investor's preferences. All amounts are fractions of the period's wealth. Inside this
/// plugin, a value is the constant consumption that is as good as the optimal plan: the thesis' certainty equivalent
/// without its factor (1 + β + β² + …)^(1/(1-γ)), which has no limit at γ = 1.
/// </summary>
internal sealed class Economy
{
    // Marginal utility is infinite at 0, so even a study without a minimum keeps this far away.
    private const double LeastConsumption = 1e-6;

    // Selling everything at the far corner of the cube must leave wealth to consume.
    private const double MostLiquidationCost = 0.5;

    // Nearer to 1, the thesis' factor leaves the range of floating point.
    private const double LeastDistanceFromLogUtility = 0.01;

    public Economy(PortfolioOptions options, string folder)
    {
        Market = Market.Of(options, folder);
        Quadrature = new ReturnQuadrature(Market, options.Quadrature, options.QuadratureLevel);
        Discount = options.Discount;
        MinimumConsumption = Math.Max(options.MinimumConsumption, LeastConsumption);
        Cost = options.TransactionCost;
        if (Cost * Stocks > MostLiquidationCost)
        {
            throw new InputException(
                Invariant($"With {Stocks} stocks the limit is {MostLiquidationCost / Stocks:g3}. ")
                    + "A cost of 1% is written 0.01.",
                "portfolio.transaction_cost"
            );
        }

        RiskAversion = options.RiskAversion;
        double distanceFromLog = Math.Round(Math.Abs(RiskAversion - 1), 12);
        if (RiskAversion != 1 && distanceFromLog < LeastDistanceFromLogUtility)
        {
            throw new InputException(
                Invariant($"Within {LeastDistanceFromLogUtility} of 1 the certainty equivalent overflows. ")
                    + "Write 1 for logarithmic utility.",
                "portfolio.risk_aversion"
            );
        }
    }

    public Market Market { get; }

    public ReturnQuadrature Quadrature { get; }

    public double RiskAversion { get; }

    public double Discount { get; }

    public double Cost { get; }

    public double MinimumConsumption { get; }

    public int Stocks => Market.Stocks;

    /// <summary>1 + β + … + βⁿ for n periods after the present one.</summary>
    public double Annuity(int periodsLeft) =>
        Discount == 1 ? periodsLeft + 1 : (1 - Math.Pow(Discount, periodsLeft + 1)) / (1 - Discount);

    /// <summary>
    /// The thesis' certainty equivalent for a value. With logarithmic utility it is the value itself.
    /// </summary>
    public double CertaintyEquivalent(double value, int periodsLeft) =>
        RiskAversion == 1 ? value : value * Math.Pow(Annuity(periodsLeft), 1 / (1 - RiskAversion));

    /// <summary>Utility without its constant factor 1/(1-γ).</summary>
    public double Utility(double amount) => RiskAversion == 1 ? Math.Log(amount) : Math.Pow(amount, 1 - RiskAversion);

    /// <summary>The logarithm of the amount that has this <see cref="Utility"/>.</summary>
    public double LogAmount(double utility) => RiskAversion == 1 ? utility : Math.Log(utility) / (1 - RiskAversion);

    /// <summary>What is left after all stocks are sold.</summary>
    public double Liquidate(ReadOnlySpan<double> state) =>
        1 - (Cost * System.Numerics.Tensors.TensorPrimitives.Sum(state));

    /// <summary>What is left for consumption and the bond after net purchases.</summary>
    public double Cash(double[] state, double[] trades) =>
        1 - state.Sum() - trades.Sum(trade => trade + (Cost * Math.Abs(trade)));
}
