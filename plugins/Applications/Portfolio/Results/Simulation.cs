using PluginSparse.Algebra;
using PluginSparse.Applications.Portfolio.Bellman;
using PluginSparse.Applications.Portfolio.Markets;
using PluginSparse.Optimization;

namespace PluginSparse.Applications.Portfolio.Results;

/// <summary>The means over all individuals in one period, in units of the initial wealth.</summary>
/// <param name="Wealth">The wealth at its start.</param>
/// <param name="Consumption">The consumption.</param>
/// <param name="Bond">The bond after trading.</param>
/// <param name="Holdings">The stocks after trading.</param>
/// <param name="LowConsumption">The 5% quantile of consumption.</param>
/// <param name="HighConsumption">The 95% quantile.</param>
internal sealed record SimulatedPeriod(
    double Wealth,
    double Consumption,
    double Bond,
    double[] Holdings,
    double LowConsumption,
    double HighConsumption
)
{
    /// <summary>Each stock's share of all stocks held; zeros if none are.</summary>
    public double[] StockFractions => Holdings.Sum() > 0 ? Vectors.Scale(1 / Holdings.Sum(), Holdings) : Holdings;
}

/// <summary>
/// Individuals who start with a wealth of 1 and follow the interpolated policies (thesis, section 8.2.8).
/// </summary>
/// <param name="Periods">The periods from 0 to the horizon.</param>
/// <param name="Value">The certainty equivalent of the utility that they really got.</param>
internal sealed record Simulation(SimulatedPeriod[] Periods, double Value)
{
    private const double Tail = 0.05;

    /// <summary>
    /// All individuals start in one state, so their first decision can be one that was solved directly.
    /// </summary>
    public static Simulation Run(
        Economy economy,
        Period[] periods,
        Decision first,
        int individuals,
        Random random,
        CancellationToken cancellation
    )
    {
        double[][] states = new double[individuals][];
        double[] wealth = [.. Enumerable.Repeat(1.0, individuals)];
        Decision[] decisions = [.. Enumerable.Repeat(first, individuals)];
        List<SimulatedPeriod> means = [];
        double utility = 0;
        for (int t = 0; t <= periods.Length; t++)
        {
            if (t > 0)
            {
                DrawReturns(economy.Market, decisions, states, wealth, random);
                Func<double[], Decision> decide =
                    t < periods.Length ? periods[t].Policy.Decide : state => ConsumeAll(economy, state);
                Parallel.For(0, individuals, new ParallelOptions { CancellationToken = cancellation }, k =>
                    decisions[k] = decide(states[k])
                );
            }

            double[] consumption = [.. decisions.Select((decision, k) => wealth[k] * decision.Consumption).Order()];
            means.Add(MeansOf(decisions, wealth, consumption));
            utility += Math.Pow(economy.Discount, t) * consumption.Average(economy.Utility);
        }

        double value = Math.Exp(economy.LogAmount(utility / economy.Annuity(periods.Length)));
        return new Simulation([.. means], economy.CertaintyEquivalent(value, periods.Length));
    }

    private static Decision ConsumeAll(Economy economy, double[] state) =>
        new(state, Vectors.Scale(-1, state), economy.Liquidate(state), 0);

    // Takes each individual to the next period's state and wealth.
    private static void DrawReturns(
        Market market,
        Decision[] decisions,
        double[][] states,
        double[] wealth,
        Random random
    )
    {
        for (int k = 0; k < decisions.Length; k++)
        {
            double[] returns = market.Returns(random.NextNormal(market.Stocks));
            double[] stocks = [.. decisions[k].Holdings.Zip(returns, (holding, gross) => holding * gross)];
            double growth = stocks.Sum() + (decisions[k].Bond * market.BondReturn);
            states[k] = Vectors.Scale(1 / growth, stocks);
            wealth[k] *= growth;
        }
    }

    private static SimulatedPeriod MeansOf(Decision[] decisions, double[] wealth, double[] sortedConsumption)
    {
        double Mean(Func<Decision, double> part) =>
            decisions.Select((decision, k) => wealth[k] * part(decision)).Average();
        double[] holdings =
        [
            .. decisions[0].State.Select((_, i) => Mean(decision => decision.State[i] + decision.Trades[i])),
        ];
        int tail = (int)(Tail * sortedConsumption.Length);
        return new SimulatedPeriod(
            wealth.Average(),
            sortedConsumption.Average(),
            Mean(decision => decision.Bond),
            holdings,
            sortedConsumption[tail],
            sortedConsumption[^(tail + 1)]
        );
    }
}
