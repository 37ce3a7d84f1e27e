using PluginSparse.Applications.Portfolio.Bellman;
using PluginSparse.Applications.Portfolio.Markets;
using PluginSparse.Applications.Portfolio.Results;
using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Portfolio;

/// <summary>Dynamic portfolio choice with proportional transaction costs (thesis, chapter 8).</summary>
[ExportPart(
    typeof(IApplication),
    "portfolio",
    "Optimal consumption and trades over a lifetime, with transaction costs, for every mix of stocks held."
)]
[SampleStudy("portfolio = { stocks = 1, horizon = 2, individuals = 100, error_samples = 100 }")]
internal sealed class PortfolioApplication : IApplication
{
    // Each costs an inner problem; this many give the root mean square to about a tenth.
    private const int MostSolvedSamples = 400;

    // About this share of the time goes into the backward iteration.
    private const double SolvingShare = 0.9;

    private readonly PortfolioOptions _options;
    private readonly IStudyContext _context;
    private readonly int _seed;
    private readonly Economy _economy;
    private readonly BackwardIteration _iteration;
    private readonly List<double[]> _states;

    public PortfolioApplication(
        Study study,
        PortfolioOptions options,
        GridOptions grid,
        TensorBasis basis,
        IPartProvider parts,
        IStudyContext context
    )
    {
        if (study.Budget is not null || study.Tolerance is not null)
        {
            throw new InputException(
                "A portfolio study runs no simulator. Remove this key; "
                    + "policy_points and value_points below [portfolio] set its size.",
                study.Budget is null ? "tolerance" : "budget"
            );
        }

        parts.RequireSurrogate(
            "sparse-grid",
            "A portfolio study grows a grid for each period's value and policies by their surpluses."
        );
        _options = options;
        _context = context;
        _seed = study.Seed;
        _economy = new Economy(options, study.Folder);
        CheckInitialState(options.InitialState);

        _states = options.States is { } file
            ? StateTable.Read(Path.Combine(study.Folder, file), _economy.Stocks)
            : StateTable.Lattice(_economy.Stocks);
        _iteration = new BackwardIteration(options, _economy, new GridPlan(options, grid, basis, parts), parts, _seed);
    }

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        try
        {
            void Report(string stage, double share) => _context.Report(stage, SolvingShare * share);
            Period[] periods = await _iteration.RunAsync(_context.StateFile, Report, cancellation);
            return await AssessAsync(periods, cancellation);
        }
        catch (UnsolvableException error)
        {
            return new ApplicationResult(
                $"{error.Message}. Raise value_points or quadrature_level, or lower risk_aversion."
            )
            {
                Failed = true,
            };
        }
    }

    private void CheckInitialState(double[] state)
    {
        if (state.Length == 0)
        {
            return;
        }

        string? fault =
            state.Length == _economy.Stocks ? StateTable.Fault(state) : "give one fraction of wealth for each stock.";
        if (fault is not null)
        {
            throw new InputException(fault, "portfolio.initial_state");
        }
    }

    private async Task<ApplicationResult> AssessAsync(Period[] periods, CancellationToken cancellation)
    {
        InnerSolver solver = _iteration.CreateSolver(cancellation);
        _context.Report("measuring the errors", SolvingShare);
        double[][] samples = StateTable.Spread(new Random(_seed), _economy.Stocks, _options.ErrorSamples);
        EulerErrors[] euler = Array.ConvertAll(periods, period => EulerErrors.Of(period, samples, cancellation));
        InterpolationErrors misses = await InterpolationErrors.OfAsync(
            periods[0],
            [.. samples.Take(MostSolvedSamples)],
            solver
        );

        _context.Report("solving the listed states", double.Lerp(SolvingShare, 1, 0.5));
        double[] noStocks = new double[_economy.Stocks];
        double[] initial = _options.InitialState is [] ? noStocks : _options.InitialState;
        Optimum[] starts = await periods[0].SolveAsync(solver, [noStocks, initial]);
        Optimum[] optima = await periods[0].SolveAsync(solver, _states);

        _context.Report("simulating", double.Lerp(SolvingShare, 1, 0.75));
        var simulation = Simulation.Run(
            _economy,
            periods,
            starts[1].Decision,
            _options.Individuals,
            new Random(_seed),
            cancellation
        );
        Effort effort = periods.Aggregate(solver.Effort, (sum, period) => sum + period.Solution.Effort);
        return ResultOf(new Outcome(_economy, periods, starts[0], euler, misses, simulation, effort), optima);
    }

    private ApplicationResult ResultOf(Outcome outcome, Optimum[] optima)
    {
        Market market = _economy.Market;
        return new ApplicationResult("all periods solved")
        {
            Details = outcome.Details(),
            Summary = [.. MarketReport.Summary(market), .. outcome.Summary(), .. outcome.Accuracy()],
            Confidence = [MarketReport.Doubt(market), .. outcome.Accuracy()],
            Advice =
            [
                "Look up your present holdings in policy.csv, or name a table of them as portfolio.states.",
                "Run it again with another risk_aversion and other means, to see how far the advice moves.",
            ],
            Warnings = [.. market.Past?.Warnings() ?? [], .. outcome.Warnings()],
            Figures =
            [
                .. MarketReport.Figures(market),
                .. Figures.Of(market, outcome.Periods, outcome.Simulation, outcome.Euler),
            ],
            Files =
            [
                Tables.Policy(_economy, outcome.Periods.Length, optima),
                Tables.Periods(_economy, outcome.Periods, _states),
                Tables.Simulation(_economy, outcome.Simulation),
            ],
        };
    }
}
