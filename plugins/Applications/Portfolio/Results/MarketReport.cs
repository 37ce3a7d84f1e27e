using System.Text.Json.Nodes;
using PluginSparse.Applications.Portfolio.Markets;

namespace PluginSparse.Applications.Portfolio.Results;

/// <summary>The market that the advice rests on, and where it came from.</summary>
internal static class MarketReport
{
    // The chart of the past has at most this many points to a stock.
    private const int MostPoints = 1000;

    public static IEnumerable<string> Summary(Market market)
    {
        yield return market.Past is { } source ? Source(source) : "The market, per period:";
        foreach ((int i, string name) in market.Names.Index())
        {
            string error = market.Past is { } past ? Invariant($" ± {past.StandardErrorOfMean(i):0.0%}") : "";
            yield return Invariant($"  {name}: mean log return {market.Means[i]:0.0%}{error}, volatility ")
                + Invariant($"{Volatility(market, i):0.0%}{Correlations(market, i)}");
        }

        yield return Invariant($"  the bond: {market.BondReturn - 1:0.##%}");
    }

    /// <summary>What the advice takes for granted.</summary>
    public static string Doubt(Market market)
    {
        const string Assumption = "The advice takes this market as exact and as lasting.";
        if (market.Past is not { } past)
        {
            return Assumption;
        }

        double error = Enumerable.Range(0, market.Stocks).Max(past.StandardErrorOfMean);
        return Assumption
            + Invariant($" Its means have standard errors of up to {error:0.0%}, and the holdings follow the means.");
    }

    public static JsonObject Details(Market market)
    {
        var details = new JsonObject
        {
            ["names"] = new JsonArray([.. market.Names.Select(name => JsonValue.Create(name))]),
            ["means"] = Outcome.List(market.Means),
            ["covariance"] = new JsonArray([.. market.Covariance.Select(Outcome.List)]),
        };
        if (market.Past is { Table: { } table } past)
        {
            details["standard_errors"] = Outcome.List(market.Means.Select((_, i) => past.StandardErrorOfMean(i)));
            details["rows"] = table.Rows.Count;
            details["returns"] = past.Count;
            details["rows_set_aside"] = Outcome.List(table.RowsSetAside.Select(row => (double)row));
            details["first_date"] = table.HasDates ? table.Rows[0].Label : null;
            details["last_date"] = table.HasDates ? table.Rows[^1].Label : null;
        }

        return details;
    }

    public static IEnumerable<Figure> Figures(Market market)
    {
        if (market.Past is { } past)
        {
            Series[] curves = [.. market.Names.Select((name, i) => Growth(name, past, i))];
            yield return new Chart(
                "The past that the market was estimated from",
                "returns so far, oldest first",
                "worth of 1 invested",
                curves
            )
            {
                YScale = Scale.Log,
                Caption = Source(past).TrimEnd(':') + ".",
            };
        }
    }

    private static Series Growth(string name, PastReturns past, int stock)
    {
        int stride = 1 + (past.Count / MostPoints);
        List<double> counts = [0];
        List<double> worths = [1];
        double logarithm = 0;
        foreach ((int k, double[] sample) in past.LogReturns().Index())
        {
            logarithm += sample[stock];
            if ((past.Count - 1 - k) % stride == 0)
            {
                counts.Add(k + 1);
                worths.Add(Math.Exp(logarithm));
            }
        }

        return new Series(name, counts, worths);
    }

    private static string Source(PastReturns past)
    {
        List<ReturnRow> rows = past.Table.Rows;
        string dates = past.Table.HasDates ? $", {rows[0].Label} to {rows[^1].Label}" : "";
        string order = past.Table.WasReordered ? ", put in order of date" : "";
        return Invariant($"The market per period, from {past.Count:N0} returns in rows ")
            + Invariant($"{rows.Min(row => row.Number)} to {rows.Max(row => row.Number)} of ")
            + Invariant($"{past.FileName}{dates}{order}:");
    }

    private static double Volatility(Market market, int stock) => Math.Sqrt(market.Covariance[stock][stock]);

    private static string Correlations(Market market, int stock)
    {
        string With(int other)
        {
            double correlation =
                market.Covariance[stock][other] / Volatility(market, stock) / Volatility(market, other);
            return Invariant($"{correlation:0.00} with {market.Names[other]}");
        }

        return stock == 0 ? "" : ", correlation " + string.Join(", ", Enumerable.Range(0, stock).Select(With));
    }
}
