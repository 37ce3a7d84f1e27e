using PluginSparse.Applications.Portfolio.Bellman;
using PluginSparse.Files;

namespace PluginSparse.Applications.Portfolio.Results;

/// <summary>The CSV files of the result.</summary>
internal static class Tables
{
    /// <summary>
    /// The optima of period 0, with the columns of the solutions that were published with the thesis.
    /// </summary>
    public static ResultFile Policy(Economy economy, int horizon, Optimum[] optima)
    {
        double[] Row(Optimum optimum) =>
            [
                .. optimum.Decision.State,
                economy.CertaintyEquivalent(optimum.Value, horizon),
                .. Cells(optimum.Decision),
            ];
        string[] columns = [.. StateTable.Columns(economy.Stocks), "value", .. DecisionColumns(economy)];
        return Table("policy.csv", columns, optima.Select(Row));
    }

    /// <summary>The interpolated policy of every period. Rows are computed as they are written.</summary>
    public static ResultFile Periods(Economy economy, Period[] periods, IReadOnlyList<double[]> states)
    {
        double[] Row(int t, double[] state)
        {
            Decision decision = periods[t].Policy.Decide(state);
            double error = Math.Abs(periods[t].Equation.EulerError(decision));
            return [t, .. state, decision.Consumption, .. Cells(decision), error];
        }

        IEnumerable<double[]> Rows(Period period, int t) =>
            states.AsParallel().AsOrdered().Select(state => Row(t, state));
        string[] columns =
        [
            "period",
            .. StateTable.Columns(economy.Stocks),
            "consumption",
            .. DecisionColumns(economy),
            "euler_error",
        ];
        return Table("periods.csv", columns, periods.SelectMany(Rows));
    }

    public static ResultFile Simulation(Economy economy, Simulation simulation)
    {
        static double[] Row(SimulatedPeriod mean, int t) =>
            [t, mean.Wealth, mean.Consumption, mean.LowConsumption, mean.HighConsumption, mean.Bond, .. mean.Holdings];
        string[] columns = ["period", "wealth", "consumption", "consumption_p5", "consumption_p95", "bond"];
        return Table("simulation.csv", [.. columns, .. Numbered("stock", economy)], simulation.Periods.Select(Row));
    }

    private static IEnumerable<string> Numbered(string name, Economy economy) =>
        Enumerable.Range(1, economy.Stocks).Select(stock => Invariant($"{name}{stock}"));

    private static string[] DecisionColumns(Economy economy) =>
        [.. Numbered("buy", economy), .. Numbered("sell", economy), "bond"];

    private static double[] Cells(Decision decision) =>
        [
            .. decision.Trades.Select(trade => trade > 0 ? trade : 0),
            .. decision.Trades.Select(trade => trade < 0 ? -trade : 0),
            decision.Bond,
        ];

    private static ResultFile Table(string name, string[] columns, IEnumerable<double[]> rows) => new(name, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true);
            var csv = new CsvWriter(writer);
            csv.Header(columns);
            foreach (double[] row in rows)
            {
                csv.Numbers(row);
                csv.EndRow();
            }
        });
}
