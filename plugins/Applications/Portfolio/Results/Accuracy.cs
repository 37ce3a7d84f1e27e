using PluginSparse.Algebra;
using PluginSparse.Applications.Portfolio.Bellman;

namespace PluginSparse.Applications.Portfolio.Results;

/// <summary>
/// A period's Euler errors over the simplex of states, each weighted by 1 - Σs (thesis, sections 8.3.4 and 8.4.2).
/// </summary>
/// <param name="Rms">The root mean square, which is the thesis' normalized L² norm.</param>
/// <param name="Largest">The largest.</param>
/// <param name="BoundShare">
/// The share of states in which the investor would rather borrow or consume less than is allowed.
/// </param>
/// <param name="RmsWhereFree">
/// The root mean square with those states counted as 0, since there the Euler equation need not hold.
/// </param>
internal sealed record EulerErrors(double Rms, double Largest, double BoundShare, double RmsWhereFree)
{
    public static EulerErrors Of(Period period, IReadOnlyList<double[]> states, CancellationToken cancellation)
    {
        var errors = new (double Weighted, bool IsBound)[states.Count];
        Parallel.For(0, states.Count, new ParallelOptions { CancellationToken = cancellation }, k =>
        {
            Decision decision = period.Policy.Decide(states[k]);
            double error = period.Equation.EulerError(decision);
            double slack =
                error < 0 ? decision.Bond : decision.Consumption - period.Equation.Economy.MinimumConsumption;

            // The bound is in the way if it is nearer than the change of consumption that the error calls for.
            errors[k] = ((1 - states[k].Sum()) * Math.Abs(error), slack < Math.Abs(error) * decision.Consumption);
        });
        return new EulerErrors(
            Math.Sqrt(errors.Average(error => error.Weighted * error.Weighted)),
            errors.Max(error => error.Weighted),
            errors.Average(error => error.IsBound ? 1.0 : 0),
            Math.Sqrt(errors.Average(error => error.IsBound ? 0 : error.Weighted * error.Weighted))
        );
    }
}

/// <summary>
/// How far a period's splines are from inner problems that are solved directly. The Euler error watches consumption and
/// hardly sees a wrong trade; this does.
/// </summary>
/// <param name="PolicyRms">
/// The root mean square of the largest miss among trades, bond and consumption, as a fraction of wealth.
/// </param>
/// <param name="PolicyLargest">The largest such miss.</param>
/// <param name="ValueRms">The root mean square of the value function's relative miss.</param>
internal sealed record InterpolationErrors(double PolicyRms, double PolicyLargest, double ValueRms)
{
    public static async Task<InterpolationErrors> OfAsync(
        Period period,
        IReadOnlyList<double[]> states,
        InnerSolver solver
    )
    {
        Optimum[] optima = await period.SolveAsync(solver, states);
        double[] values = new double[states.Count];
        (double[] State, double Wealth)[] inside =
        [
            .. states.Select(state => VirtualSales.IntoBox(period.Equation.Economy, state, period.Region.Limits)),
        ];
        period.Value.Evaluate(
            [.. inside.SelectMany(sold => sold.State)],
            values,
            new double[states.Count * states[0].Length]
        );
        double PolicyMiss(Optimum optimum)
        {
            Decision interpolated = period.Policy.Decide(optimum.Decision.State);
            return Vectors.MaxNorm(Vectors.Subtract(Amounts(optimum.Decision), Amounts(interpolated)));
        }

        double[] policyMisses = Array.ConvertAll(optima, PolicyMiss);
        double[] valueMisses = [.. optima.Select((optimum, k) => (inside[k].Wealth * values[k] / optimum.Value) - 1)];
        return new InterpolationErrors(Rms(policyMisses), policyMisses.Max(), Rms(valueMisses));
    }

    private static double[] Amounts(Decision decision) => [.. decision.Trades, decision.Bond, decision.Consumption];

    private static double Rms(double[] misses) => Math.Sqrt(misses.Average(miss => miss * miss));
}
