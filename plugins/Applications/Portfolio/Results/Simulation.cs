using PluginSparse.Algebra;
using PluginSparse.Applications.Portfolio.Bellman;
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
    public double[] StockFractions =>
        Holdings.Sum() is > 0 and double total ? Vectors.Scale(1 / total, Holdings) : Holdings;
}

/// <summary>Individuals who start with a wealth of 1 and follow the interpolated policies (thesis, section 8.2.8).</summary>
/// <param name="Periods">The periods from 0 to the horizon.</param>
/// <param name="Value">The certainty equivalent of the utility that they really got.</param>
internal sealed record Simulation(SimulatedPeriod[] Periods, double Value)
{
    private const double Tail = 0.05;

    /// <summary>All individuals start in one state, so their first decision can be one that was solved directly.</summary>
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
        var decisions = new Decision[individuals];
        List<SimulatedPeriod> means = [];
        double utility = 0;
        for (int t = 0; t <= periods.Length; t++)
        {
            Func<double[], Decision> decide =
                t == 0 ? _ => first
                : t < periods.Length ? periods[t].Policy.Decide
                : state => new Decision(state, Vectors.Scale(-1, state), economy.Liquidate(state), 0);
            Parallel.For(0, individuals, new ParallelOptions { CancellationToken = cancellation }, k =>
                decisions[k] = decide(states[k])
            );

            double Mean(Func<Decision, double> part) =>
                decisions.Select((decision, k) => wealth[k] * part(decision)).Average();
            double[] consumption = [.. decisions.Select((decision, k) => wealth[k] * decision.Consumption).Order()];
            int tail = (int)(Tail * consumption.Length);
            double[] holdings =
            [
                .. Enumerable
                    .Range(0, economy.Stocks)
                    .Select(i => Mean(decision => decision.State[i] + decision.Trades[i])),
            ];
            means.Add(
                new SimulatedPeriod(
                    wealth.Average(),
                    consumption.Average(),
                    Mean(decision => decision.Bond),
                    holdings,
                    consumption[tail],
                    consumption[^(tail + 1)]
                )
            );
            utility += Math.Pow(economy.Discount, t) * consumption.Average(economy.Utility);

            for (int k = 0; t < periods.Length && k < individuals; k++)
            {
                double[] stocks =
                [
                    .. decisions[k]
                        .Holdings.Zip(economy.Market.Returns(random.NextNormal(economy.Stocks)), (holding, gross) =>
                            holding * gross
                        ),
                ];
                double growth = stocks.Sum() + (decisions[k].Bond * economy.Market.BondReturn);
                (states[k], wealth[k]) = (Vectors.Scale(1 / growth, stocks), wealth[k] * growth);
            }
        }

        return new Simulation(
            [.. means],
            economy.CertaintyEquivalent(
                Math.Exp(economy.LogAmount(utility / economy.Annuity(periods.Length))),
                periods.Length
            )
        );
    }
}
