using System.Diagnostics;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Output;
using PluginSparse.Applications.Topology.Structures;
using PluginSparse.Applications.Topology.Surrogates;
using PluginSparse.Grids;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Topology;

/// <summary>Two-scale topology optimization, after the thesis' chapter 6.</summary>
[ExportPart(
    typeof(IApplication),
    "topology",
    "Finds the stiffest lattice for a domain, supports, loads and a share of material."
)]
[SampleStudy(
    """
        topology = { scenario = "cantilever-2d", resolution = 4, cell_resolution = 8, points = 40, iterations = 40 }
        """
)]
internal sealed class TopologyApplication : IApplication
{
    // Most cells of a good design lie on the boundary of the parameters' box, and the factors are steepest next to it.
    private const string DefaultBasis = "clenshaw-curtis-not-a-knot";

    // The parameters of a design keep this many decimals: far finer than a printer, and equal cells then are one run.
    private const int Decimals = 6;

    private readonly TopologyOptions _options;
    private readonly ParameterSpace _space;
    private readonly IStudyContext _context;
    private readonly MicroCell _cell;
    private readonly Structure _structure;
    private readonly CellGrid _grid;

    // Exactly one of these two is set.
    private readonly DesignSearch? _search;
    private readonly double[][]? _given;

    public TopologyApplication(
        Study study,
        TopologyOptions options,
        GridOptions grid,
        TensorBasis basis,
        IPartProvider parts,
        IStudyContext context
    )
    {
        (_options, _space, _context) = (Scenarios.Complete(options), study.Space, context);
        if (study.Tolerance is not null)
        {
            throw new InputException(
                "Topology optimization has no tolerance. Remove it; topology.points sets the size of the surrogate.",
                "tolerance"
            );
        }

        (_cell, _structure) = (_options.ChooseCell(), new Structure(_options));
        if (options.Design is null)
        {
            _search = new DesignSearch(
                _options,
                _cell,
                _structure.Mesh,
                parts.CreateChosen<IOptimizer>(parts.ChosenName<IOptimizer>() ?? parts.FirstOptimizer("mma")),
                study.Seed
            );
        }
        else
        {
            _given = DesignFile.Read(Path.Combine(study.Folder, options.Design), _structure.Mesh, _cell);
        }

        int points = options.Points ?? DefaultPoints(_cell);
        _grid = new CellGrid(
            _cell,
            study,
            grid,
            new Interpolator(Preferred(basis, parts), parts),
            parts.CreateChosen<IRefinement>("surplus"),
            points,
            _structure.Mesh.Count
        );
    }

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        try
        {
            return await DesignAsync(evaluator, cancellation);
        }
        catch (ArithmeticException)
        {
            return new ApplicationResult(
                "the structure's stiffness is lost in rounding; make it less slender, hold it better or allow more volume"
            )
            {
                Failed = true,
            };
        }
    }

    private async Task<ApplicationResult> DesignAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        Stopwatch clock = Stopwatch.StartNew(),
            online = new();
        var solver = new MacroSolver(_structure);
        Fit fit = await _grid.StartAsync(evaluator);
        DesignProblem Pose() => new(_cell, solver, _structure.Mesh.Count, fit.Sum);
        for (int stage = 0; stage < DesignSearch.Stages; stage++)
        {
            if (stage > 0)
            {
                double[] present = _search?.Design ?? ToUnit(_given!);
                fit = await _grid.RefineAsync(
                    evaluator,
                    stage / (DesignSearch.Stages - 1.0),
                    present,
                    Pose().Compliance(present, cancellation).ByFactors
                );
            }

            online.Start();
            await (_search?.ImproveAsync(Pose(), stage, _context, cancellation) ?? Task.CompletedTask);
            online.Stop();
        }

        double[][] design = _given
            ??
            [
                .. _search!
                    .Design.Chunk(_space.Dimension)
                    .Select(unit => Array.ConvertAll(_space.FromUnit(unit), value => Math.Round(value, Decimals))),
            ];
        TimeSpan offline = clock.Elapsed - online.Elapsed;
        online.Start();
        double predicted = Pose().Compliance(ToUnit(design), cancellation).Value;
        online.Stop();

        IReadOnlyList<Evaluation> cells = await evaluator.EvaluateAsync(design);
        if (Shortfall(cells) is { } shortfall)
        {
            return new ApplicationResult(shortfall)
            {
                Failed = true,
                Surrogate = fit.Interpolant,
                Files = [DesignFile.Of(_structure.Mesh, _cell, design)],
            };
        }

        Response response = solver.Solve([.. cells.SelectMany(run => run.Outputs.SkipLast(1))], cancellation);
        var outcome = new Outcome(_structure, _cell, design, [.. cells.Select(run => run.Outputs[^1])], response)
        {
            Fit = fit,
            FailedPoints = _grid.Failures,
            SurrogateCompliance = predicted,
            VolumeLimit = _search?.VolumeLimit ?? 1,
            History = _search?.History ?? [],
            Offline = offline,
            Online = online.Elapsed,
            Verification = clock.Elapsed - offline - online.Elapsed,
        };
        _context.Report("drawing the lattice", 1);
        return outcome.ToResult(
            _search is null ? "design assessed"
                : _search.HasConverged ? "converged"
                : "iterations spent",
            _options,
            cancellation
        );
    }

    // Enough for the thesis' compliances. Cells in space cost ten times more.
    private static int DefaultPoints(MicroCell cell) =>
        cell.Dimension == 3
            ? (cell.IsSheared ? 2000 : 500)
            : cell.Parameters.Count switch
            {
                2 => 300,
                3 or 4 => 2000,
                _ => 3000,
            };

    // Options by parameter are bound to the host's default basis, so a study with those keeps it.
    private static TensorBasis Preferred(TensorBasis basis, IPartProvider parts) =>
        parts.ChosenName<IBasis>() is null
        && basis.Factors.Distinct().Count() == 1
        && parts.Names<IBasis>().Contains(DefaultBasis)
            ? new TensorBasis(
                DefaultBasis,
                [.. Enumerable.Repeat(parts.CreateChosen<IBasis>(DefaultBasis), basis.Factors.Count)]
            )
            : basis;

    private double[] ToUnit(double[][] design) => [.. design.SelectMany(parameters => _space.ToUnit(parameters))];

    // Why the runs of the final design give no compliance, if so.
    private string? Shortfall(IReadOnlyList<Evaluation> cells) =>
        cells.Count < _structure.Mesh.Count
            ? "the budget does not cover the cells of the final design; raise or remove it"
        : cells.FirstOrDefault(run =>
            run.Failure is not null || double.IsNaN(TensorSurrogate.Factor(_cell, run.Outputs)[0])
        )
            is { } bad
            ? $"the cell {Names.Point(bad.Point)} of the final design has no usable tensor: {bad.Failure ?? "it is not positive definite"}"
        : null;
}
