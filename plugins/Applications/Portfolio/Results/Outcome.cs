using System.Text.Json.Nodes;
using PluginSparse.Applications.Portfolio.Bellman;
using PluginSparse.Files;

namespace PluginSparse.Applications.Portfolio.Results;

/// <summary>All that a study found, as numbers for programs and as sentences for people.</summary>
internal sealed record Outcome(
    Economy Economy,
    Period[] Periods,
    Optimum FromCash,
    EulerErrors[] Euler,
    InterpolationErrors Misses,
    Simulation Simulation,
    Effort Effort
)
{
    // From this share of states on, bounds dominate the thesis' error, and the summary says so.
    private const double NotableShare = 0.001;

    // A miss of this share of wealth, or of consumption, is too large to pass without a warning.
    private const double Doubtful = 0.02;

    private double PolicyPoints => Periods[0].Solution.Policy.Average(part => part.Grid.Count);

    public JsonObject Details() =>
        new()
        {
            ["stocks"] = Economy.Stocks,
            ["horizon"] = Periods.Length,
            ["euler_error"] = Number(Euler[0].Rms),
            ["euler_error_max"] = Number(Euler[0].Largest),
            ["euler_error_unconstrained"] = Number(Euler[0].RmsWhereFree),
            ["constrained_share"] = Euler[0].BoundShare,
            ["policy_error"] = Misses.PolicyRms,
            ["policy_error_max"] = Misses.PolicyLargest,
            ["value_error"] = Misses.ValueRms,
            ["policy_points"] = (int)Math.Round(PolicyPoints),
            ["value_points"] = Periods[0].Solution.Value.Grid.Count,
            ["quadrature_nodes"] = Economy.Quadrature.Weights.Length,
            ["resumed_periods"] = Periods.Count(period => period.IsResumed),
            ["inner_problems"] = new JsonObject
            {
                ["total"] = Effort.Problems,
                ["retried"] = Effort.Retried,
                ["unconverged"] = Effort.Unconverged,
                ["evaluations"] = Effort.Evaluations,
            },
            ["market"] = MarketReport.Details(Economy.Market),
            ["periods"] = new JsonArray([.. Periods.Select(PeriodDetails)]),
            ["simulation"] = new JsonObject
            {
                ["value"] = Number(Simulation.Value),
                ["stock_fractions"] = List(Simulation.Periods[0].StockFractions),
                ["wealth"] = List(Simulation.Periods.Select(mean => mean.Wealth)),
                ["consumption"] = List(Simulation.Periods.Select(mean => mean.Consumption)),
            },
        };

    public IEnumerable<string> Summary()
    {
        Region region = Periods[0].Region;
        Decision decision = FromCash.Decision;
        yield return Invariant($"In period 0, an investor with no stocks consumes {decision.Consumption:0.0%} of ")
            + Invariant($"wealth and puts {decision.Bond:0.0%} into the bond.");
        foreach ((int i, string name) in Economy.Market.Names.Index())
        {
            yield return Invariant($"  {name}: buy up to {region.BuyTo[i]:0.0%}, sell down to {region.SellTo[i]:0.0%}");
        }
    }

    /// <summary>How well the equations were solved.</summary>
    public IEnumerable<string> Accuracy()
    {
        yield return Invariant(
            $"Weighted Euler error: {Euler[0].Rms:0.0e0}, with {PolicyPoints:N0} points per policy."
        );
        if (Euler[0].BoundShare >= NotableShare)
        {
            yield return Invariant($"  In {Euler[0].BoundShare:0.0%} of the states a bound on the bond or on ")
                + "consumption keeps the Euler equation from holding. Without them: "
                + Invariant($"{Euler[0].RmsWhereFree:0.0e0}.");
        }

        yield return Invariant($"The interpolated policy is off by {Misses.PolicyRms:0.0e0} of wealth (root mean ")
            + Invariant($"square), at most {Misses.PolicyLargest:0.0e0}. policy.csv is solved state by state.");
        yield return Invariant($"Inner problems: {Effort.Problems:N0}, of which {Effort.Retried:N0} were tried again ")
            + Invariant($"and {Effort.Unconverged:N0} did not converge.");
    }

    public IEnumerable<string> Warnings()
    {
        if (Effort.Unconverged > 0)
        {
            yield return Invariant($"{Effort.Unconverged:N0} of {Effort.Problems:N0} inner problems converged from no ")
                + "start and keep the best decision found. "
                + "More value_points or the optimizer sqp may help.";
        }

        if (!(Misses.PolicyRms <= Doubtful && Euler[0].RmsWhereFree <= Doubtful))
        {
            yield return $"The interpolated policy is off by more than {Numbers.Rounded(100 * Doubtful)}%, so "
                + "periods.csv and the simulation are rough. Raise policy_points, and leave out state_limit.";
        }

        foreach (string warning in Periods.SelectMany(period => period.Solution.Warnings).Take(1))
        {
            yield return warning;
        }
    }

    private static JsonValue? Number(double value) => double.IsFinite(value) ? JsonValue.Create(value) : null;

    /// <summary>Numbers as JSON, with null for those that are not finite.</summary>
    public static JsonArray List(IEnumerable<double> values) => new([.. values.Select(Number)]);

    private JsonObject PeriodDetails(Period period, int t) =>
        new()
        {
            ["period"] = t,
            ["euler_error"] = Number(Euler[t].Rms),
            ["buy_to"] = List(period.Region.BuyTo),
            ["sell_to"] = List(period.Region.SellTo),
        };
}
