using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>The solution of one period, as it is saved.</summary>
/// <param name="Region">Its no-trade region and its box.</param>
/// <param name="Value">The value function on that box.</param>
/// <param name="Policy">The parts of its <see cref="Bellman.Policy"/>.</param>
/// <param name="Effort">What it took.</param>
/// <param name="Warnings">What went wrong in the interpolation.</param>
internal sealed record PeriodSolution(
    Region Region,
    Interpolant Value,
    Interpolant[] Policy,
    Effort Effort,
    string[] Warnings
);

/// <summary>
/// One step of the backward iteration (thesis, section 8.2). The grids of the value and the policies grow side by side, so
/// that each round starts from the policy of the last. A point that several grids have is solved once.
/// </summary>
internal sealed class PeriodSolver
{
    // Surpluses below these are the inner solver's noise.
    private const double SignalNoise = 1e-6;
    private const double ConsumptionNoise = 1e-8;
    private const double ValueNoise = 1e-11;

    private readonly BellmanEquation _equation;
    private readonly InnerSolver _solver;
    private readonly GridPlan _plan;
    private readonly Region _region;
    private readonly Cropping _cropping;
    private readonly SparseGrid _solved;
    private readonly List<Optimum> _optima = [];

    private PeriodSolver(
        BellmanEquation equation,
        InnerSolver solver,
        GridPlan plan,
        Region region,
        Cropping cropping
    ) =>
        (_equation, _solver, _plan, _region, _cropping, _solved) = (
            equation,
            solver,
            plan,
            region,
            cropping,
            new SparseGrid(equation.Economy.Stocks)
        );

    /// <summary>Solves with a solver that has done nothing else, and reports the share that is done.</summary>
    public static async Task<PeriodSolution> SolveAsync(
        BellmanEquation equation,
        InnerSolver solver,
        GridPlan plan,
        PortfolioOptions options,
        Action<double> report
    ) =>
        await new PeriodSolver(
            equation,
            solver,
            plan,
            await Region.ProbeAsync(equation, solver, options.StateLimit),
            options.Cropping
        ).SolveAsync(report);

    private async Task<PeriodSolution> SolveAsync(Action<double> report)
    {
        int stocks = _equation.Economy.Stocks;
        AdaptiveGrid[] policies =
        [
            .. Enumerable
                .Range(0, stocks + 1)
                .Select(part => new AdaptiveGrid(
                    _plan,
                    _plan.PolicyPoints,
                    part < stocks ? SignalNoise : ConsumptionNoise,
                    optimum => Policy.Part(part, _region, optimum)
                )),
        ];
        AdaptiveGrid[] all =
        [
            new AdaptiveGrid(_plan, _plan.ValuePoints, ValueNoise, optimum => optimum.Value),
            .. policies,
        ];
        Policy? rough = null;
        while (all.Any(grid => grid.Open.Any()))
        {
            await SolveOpenAsync(all, rough);
            Array.ForEach(all, grid => grid.Advance(point => _optima[_solved.IndexOf(point)]));
            rough = new Policy(_equation.Economy, _region, policies.Select(grid => grid.Rough!));
            report(all.Average(grid => grid.Progress));
        }

        Fit[] fits = [.. all.Select(grid => grid.Fit())];
        return new PeriodSolution(
            _region,
            fits[0].Interpolant,
            [.. fits[1..].Select(fit => fit.Interpolant)],
            _solver.Effort,
            [.. fits.SelectMany(fit => fit.Warnings).Take(1)]
        );
    }

    private async Task SolveOpenAsync(AdaptiveGrid[] grids, Policy? rough)
    {
        Node[][] points = [.. grids.SelectMany(grid => grid.Open).Where(point => _solved.Add(point))];
        double[][] states =
        [
            .. points.Select(point =>
                _plan.Interpolator.Basis.Position(point).Select((unit, i) => unit * _region.Limits[i]).ToArray()
            ),
        ];
        (double[] State, double Wealth)[] cropped =
        [
            .. states.Select(state =>
                _cropping == Cropping.Proportional ? VirtualSales.IntoSimplex(_equation.Economy, state) : (state, 1)
            ),
        ];
        Optimum[] optima = await _solver.SolveAsync(_equation, points.Length, k =>
            rough is not null && cropped[k].State == states[k]
                ? rough.Decide(states[k], _plan.Steering.Position(points[k]))
                : _region.Guess(_equation, cropped[k].State)
        );
        _optima.AddRange(
            optima.Select(
                (optimum, k) =>
                    cropped[k].State == states[k]
                        ? optimum
                        : optimum with
                        {
                            Decision = optimum.Decision.From(states[k], cropped[k].Wealth),
                            Value = cropped[k].Wealth * optimum.Value,
                        }
            )
        );
    }
}
