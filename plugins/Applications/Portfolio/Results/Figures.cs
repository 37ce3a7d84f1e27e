using PluginSparse.Applications.Portfolio.Bellman;
using PluginSparse.Applications.Portfolio.Markets;

namespace PluginSparse.Applications.Portfolio.Results;

/// <summary>What the report shows of a solution and its simulation.</summary>
internal static class Figures
{
    private const string PeriodAxis = "period";
    private const string WealthAxis = "in units of initial wealth";

    // The edge of the no-trade region is sought along this many rays, to this share of wealth.
    private const int Rays = 180;
    private const double Precision = 1e-4;

    public static IEnumerable<Figure> Of(Market market, Period[] periods, Simulation simulation, EulerErrors[] errors)
    {
        string[] names = market.Names;
        var slice = new Slice(periods[0]);
        for (int first = 0; first < names.Length && names.Length > 1; first += 2)
        {
            yield return Plane(slice, names, Math.Min(first, names.Length - 2));
        }

        yield return Regions(names, periods);
        yield return Trades(slice, names);
        yield return ConsumptionAndBond(slice, names);
        yield return WealthAndConsumption(simulation.Periods);
        yield return Holdings(names, simulation.Periods);
        yield return Errors(errors);
    }

    private static Chart Regions(string[] names, Period[] periods)
    {
        List<Series> series = [];
        foreach ((int stock, string name) in names.Index())
        {
            series.Add(ByPeriod($"{name}: sell down to", periods, period => period.Region.SellTo[stock]));
            series.Add(ByPeriod($"{name}: buy up to", periods, period => period.Region.BuyTo[stock]));
        }

        return new Chart("No-trade region by period", PeriodAxis, "holding, as a fraction of wealth", series)
        {
            Caption =
                "What an investor with no stocks buys, and what one with all wealth in a single stock keeps of it.",
        };
    }

    private static Chart Trades(Slice slice, string[] names)
    {
        Series[] series = [.. names.Select((name, i) => Along(slice, i, name, decision => decision.Trades[i]))];
        return new Chart("Trades in period 0", "fraction of wealth in the stock", "net purchase", series)
        {
            Caption = $"Above zero the stock is bought, below zero it is sold. {OthersNote(names, 1)}".Trim(),
        };
    }

    private static Chart ConsumptionAndBond(Slice slice, string[] names)
    {
        Series[] series =
        [
            Along(slice, 0, "consumption", decision => decision.Consumption),
            Along(slice, 0, "bond", decision => decision.Bond),
        ];
        string axis = $"fraction of wealth in {names[0]}";
        return new Chart("Consumption and bond in period 0", axis, "fraction of wealth", series)
        {
            Caption = OthersNote(names, 1),
        };
    }

    private static Chart WealthAndConsumption(SimulatedPeriod[] means)
    {
        Series[] series =
        [
            ByPeriod("mean wealth", means, mean => mean.Wealth),
            ByPeriod("mean consumption", means, mean => mean.Consumption),
            ByPeriod("consumption, 5% quantile", means, mean => mean.LowConsumption),
            ByPeriod("consumption, 95% quantile", means, mean => mean.HighConsumption),
        ];
        return new Chart("Simulated wealth and consumption", PeriodAxis, WealthAxis, series);
    }

    private static Chart Holdings(string[] names, SimulatedPeriod[] means)
    {
        Series[] series =
        [
            .. names.Select((name, i) => ByPeriod(name, means, mean => mean.Holdings[i])),
            ByPeriod("bond", means, mean => mean.Bond),
        ];
        return new Chart("Simulated mean holdings after trading", PeriodAxis, WealthAxis, series);
    }

    private static Chart Errors(EulerErrors[] errors)
    {
        Series[] series =
        [
            ByPeriod("root mean square", errors, error => error.Rms),
            ByPeriod("largest", errors, error => error.Largest),
        ];
        return new Chart("Weighted Euler error", PeriodAxis, "relative error of consumption", series)
        {
            YScale = Scale.Log,
        };
    }

    private static string? OthersNote(string[] names, int shown) =>
        names.Length > shown ? "The other stocks are held inside the no-trade region." : null;

    private static Series ByPeriod<T>(string name, T[] periods, Func<T, double> part) =>
        new(name, [.. periods.Select((_, t) => (double)t)], Array.ConvertAll(periods, period => part(period)))
        {
            IsLine = periods.Length > 1,
        };

    private static Series Along(Slice slice, int stock, string name, Func<Decision, double> part)
    {
        double[] axis = slice.Axis(stock);
        return new Series(
            name,
            axis,
            Array.ConvertAll(axis, fraction => slice.At(stock, fraction) is { } decision ? part(decision) : double.NaN)
        );
    }

    private static ContourPlot Plane(Slice slice, string[] names, int first)
    {
        double Volume(double x, double y) =>
            slice.At(first, x, y) is { Trades: var trades }
                ? Math.Abs(trades[first]) + Math.Abs(trades[first + 1])
                : double.NaN;
        bool IsAtRest(double x, double y) => x >= 0 && y >= 0 && Volume(x, y) == 0;

        double[] xs = slice.Axis(first);
        double[] ys = slice.Axis(first + 1);
        double[][] volumes = [.. ys.Select(y => Array.ConvertAll(xs, x => Volume(x, y)))];
        (double X, double Y)[] inside =
        [
            .. ys.SelectMany((y, row) => xs.Where((_, column) => volumes[row][column] == 0).Select(x => (x, y))),
        ];
        List<Series> outlines = [];
        if (inside.Length > 0)
        {
            outlines.Add(Outline(inside.Average(point => point.X), inside.Average(point => point.Y), IsAtRest));
        }

        string caption =
            "The colour is the amount of these two that is traded in period 0. "
            + $"From outside the outline, the investor trades to its edge. {OthersNote(names, 2)}";
        return new ContourPlot(
            $"No-trade region of {names[first]} and {names[first + 1]}",
            $"fraction of wealth in {names[first]}",
            $"fraction of wealth in {names[first + 1]}",
            xs,
            ys,
            volumes
        )
        {
            Series = outlines,
            Caption = caption.Trim(),
        };
    }

    // The edge of a region in the unit square, by bisection along rays from a point inside.
    private static Series Outline(double x, double y, Func<double, double, bool> contains)
    {
        double[] xs = new double[Rays + 1];
        double[] ys = new double[Rays + 1];
        for (int ray = 0; ray <= Rays; ray++)
        {
            (double sin, double cos) = double.SinCosPi(2.0 * ray / Rays);
            double reach = 0;
            for (double step = 1; step > Precision; step /= 2)
            {
                if (contains(x + ((reach + step) * cos), y + ((reach + step) * sin)))
                {
                    reach += step;
                }
            }

            xs[ray] = x + (reach * cos);
            ys[ray] = y + (reach * sin);
        }

        return new Series("no trade", xs, ys);
    }

    /// <summary>A period's policy along a few stocks, with the others held in the no-trade region.</summary>
    private sealed class Slice(Period period)
    {
        private const int Steps = 80;

        // The middle of the region's extremes may lie outside it if stocks are closely correlated; trading from there
        // ends inside.
        private readonly double[] _rest = period
            .Policy.Decide([.. period.Region.BuyTo.Select((least, i) => least + period.Region.Reach(i))])
            .Holdings;

        public double[] Axis(int stock) =>
            [.. Enumerable.Range(0, Steps + 1).Select(k => k * period.Region.Limits[stock] / Steps)];

        /// <summary>The decision with these fractions of the first stocks; null outside the simplex.</summary>
        public Decision? At(int first, params ReadOnlySpan<double> fractions)
        {
            double[] state = [.. _rest];
            fractions.CopyTo(state.AsSpan(first));
            return state.Sum() <= 1 ? period.Policy.Decide(state) : null;
        }
    }
}
