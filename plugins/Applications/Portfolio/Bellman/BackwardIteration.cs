using PluginSparse.Optimization;

namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>A solved period, ready for use.</summary>
internal sealed record Period(
    PeriodSolution Solution,
    BellmanEquation Equation,
    IValueFunction Value,
    Policy Policy,
    bool IsResumed
)
{
    public Region Region => Solution.Region;

    /// <summary>The optima in some states, each solved for that very state from the interpolated policy.</summary>
    public Task<Optimum[]> SolveAsync(InnerSolver solver, IReadOnlyList<double[]> states) =>
        solver.SolveAsync(Equation, states.Count, k => Policy.Decide(states[k]));
}

/// <summary>Solves the periods from the last to the first, and saves each.</summary>
internal sealed class BackwardIteration
{
    private readonly PortfolioOptions _options;
    private readonly Economy _economy;
    private readonly GridPlan _plan;
    private readonly IOptimizer _optimizer;
    private readonly int _seed;
    private readonly string _identity;

    public BackwardIteration(PortfolioOptions options, Economy economy, GridPlan plan, IPartProvider parts, int seed)
    {
        string name = parts.ChosenName<IOptimizer>() ?? parts.FirstOptimizer("sqp", "augmented-lagrangian");
        _options = options;
        _economy = economy;
        _plan = plan;
        _optimizer = parts.CreateChosen<IOptimizer>(name);
        _seed = seed;
        if (_optimizer.Traits is { HandlesInequalities: false } or { NeedsResiduals: true })
        {
            throw new InputException(
                $"'{name}' cannot keep to the budget, which is an inequality. "
                    + "Leave it out, or choose sqp or augmented-lagrangian.",
                "optimizer.name"
            );
        }

        // A period depends on how many follow it and not on the horizon, so a longer horizon goes on from a shorter
        // one. The seed only moves the starts of retries, and so does not count.
        double[] numbers =
        [
            .. economy.Market.Means,
            .. economy.Market.Covariance.SelectMany(row => row),
            economy.Market.BondReturn,
            economy.RiskAversion,
            economy.Discount,
            economy.Cost,
            economy.MinimumConsumption,
        ];
        string market = string.Join(' ', numbers.Select(Files.Numbers.Exact));
        string method = Invariant($"{options.StateLimit} {options.Extrapolation} {options.Cropping}");
        string optimizer = name + parts.ChosenOptions<IOptimizer>();
        _identity = $"{market} {economy.Quadrature.Identity} {method} {optimizer} {plan.Identity}";
    }

    public InnerSolver CreateSolver(CancellationToken cancellation) => new(_optimizer, _seed, cancellation);

    /// <summary>The periods from 0 to the one before the horizon.</summary>
    /// <param name="stateFile">The path for a file name, or null if nothing is saved.</param>
    /// <param name="report">Takes the stage and the share that is done.</param>
    /// <param name="cancellation">Interrupts it.</param>
    public async Task<Period[]> RunAsync(
        Func<string, string?> stateFile,
        Action<string, double> report,
        CancellationToken cancellation
    )
    {
        var periods = new Period[_options.Horizon];
        IValueFunction next = new TerminalValue(_economy);
        for (int left = 1; left <= periods.Length; left++)
        {
            int t = periods.Length - left;
            int done = left - 1;
            string stage = Invariant($"solving period {t} ({left} of {periods.Length})");
            void Report(double share) => report(stage, (done + share) / periods.Length);
            Report(0);
            cancellation.ThrowIfCancellationRequested();

            var equation = new BellmanEquation(_economy, left, next);
            string? path = stateFile(Invariant($"portfolio-{left}-before-end.json"));
            string identity = Invariant($"{_identity} {left}");
            PeriodSolution? saved = path is null ? null : PeriodFile.Read(path, identity, _plan.Interpolator.Basis);
            PeriodSolution solution = saved
                ?? await PeriodSolver.SolveAsync(equation, CreateSolver(cancellation), _plan, _options, Report);
            if (path is not null && saved is null)
            {
                PeriodFile.Write(path, identity, solution);
            }

            next = new SplineValue(solution.Value, solution.Region.Limits, _options.Extrapolation);
            periods[t] = new Period(
                solution,
                equation,
                next,
                new Policy(_economy, solution.Region, solution.Policy),
                saved is not null
            );
        }

        return periods;
    }
}
