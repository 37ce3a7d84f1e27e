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
/// One step of the backward iteration (thesis, section 8.2). The grids of the value and the policies grow side by side,
/// so that each round starts from the policy of the last. A point that several grids have is solved once.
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

    private PeriodSolver(BellmanEquation equation, InnerSolver solver, GridPlan plan, Region region, Cropping cropping)
    {
        _equation = equation;
        _solver = solver;
        _plan = plan;
        _region = region;
        _cropping = cropping;
        _solved = new SparseGrid(equation.Economy.Stocks);
    }

    /// <summary>Solves with a solver that has done nothing else, and reports the share that is done.</summary>
    public static async Task<PeriodSolution> SolveAsync(
        BellmanEquation equation,
        InnerSolver solver,
        GridPlan plan,
        PortfolioOptions options,
        Action<double> report
    )
    {
        Region region = await Region.ProbeAsync(equation, solver, options.StateLimit);
        return await new PeriodSolver(equation, solver, plan, region, options.Cropping).SolveAsync(report);
    }

    private async Task<PeriodSolution> SolveAsync(Action<double> report)
    {
        AdaptiveGrid[] policies = [.. Enumerable.Range(0, _equation.Economy.Stocks + 1).Select(PolicyGrid)];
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

    private AdaptiveGrid PolicyGrid(int part)
    {
        double noise = part < _equation.Economy.Stocks ? SignalNoise : ConsumptionNoise;
        return new AdaptiveGrid(_plan, _plan.PolicyPoints, noise, optimum => Policy.Part(part, _region, optimum));
    }

    private async Task SolveOpenAsync(AdaptiveGrid[] grids, Policy? rough)
    {
        Node[][] points = [.. grids.SelectMany(grid => grid.Open).Where(point => _solved.Add(point))];
        double[][] states = Array.ConvertAll(points, StateAt);
        (double[] State, double Wealth)[] cropped = Array.ConvertAll(states, Crop);
        bool WasCropped(int k) => cropped[k].State != states[k];
        Decision Guess(int k) =>
            rough is null || WasCropped(k)
                ? _region.Guess(_equation, cropped[k].State)
                : rough.Decide(states[k], _plan.Steering.Position(points[k]));
        Optimum[] optima = await _solver.SolveAsync(_equation, points.Length, Guess);
        foreach ((int k, Optimum optimum) in optima.Index())
        {
            _optima.Add(WasCropped(k) ? BeforeSale(optimum, states[k], cropped[k].Wealth) : optimum);
        }
    }

    private static Optimum BeforeSale(Optimum optimum, double[] state, double wealthLeft) =>
        optimum with
        {
            Decision = optimum.Decision.From(state, wealthLeft),
            Value = wealthLeft * optimum.Value,
        };

    private double[] StateAt(Node[] point) =>
        [.. _plan.Interpolator.Basis.Position(point).Select((unit, i) => unit * _region.Limits[i])];

    private (double[] State, double Wealth) Crop(double[] state) =>
        _cropping == Cropping.Proportional ? VirtualSales.IntoSimplex(_equation.Economy, state) : (state, 1);
}
