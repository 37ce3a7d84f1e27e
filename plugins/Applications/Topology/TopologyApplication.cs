using System.Diagnostics;
using PluginSparse.Applications.Topology.Analysis;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Lattices;
using PluginSparse.Applications.Topology.Output;
using PluginSparse.Applications.Topology.Structures;
using PluginSparse.Applications.Topology.Surrogates;
using PluginSparse.Grids;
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

    private readonly LatticePlan _plan;
    private readonly ParameterSpace _space;
    private readonly IStudyContext _context;
    private readonly MicroCell _cell;
    private readonly Structure _structure;
    private readonly CellGrid _grid;
    private readonly Stopwatch _online = new();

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
        parts.RequireSurrogate(
            "sparse-grid",
            "Topology optimization refines its grid of cells by surpluses, where the design lives."
        );
        options = Scenarios.Complete(options);
        _space = study.Space;
        _context = context;
        if (study.Tolerance is not null)
        {
            throw new InputException(
                "Topology optimization has no tolerance. Remove it; topology.points sets the size of the surrogate.",
                "tolerance"
            );
        }

        _cell = options.ChooseCell();
        _structure = new Structure(options);
        _plan = new LatticePlan(_structure.Mesh, options);
        if (options.Design is null)
        {
            _search = new DesignSearch(options, _cell, _structure, parts, study.Seed);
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
                "the structure's stiffness is lost in rounding; "
                    + "make it less slender, hold it better or allow more volume"
            )
            {
                Failed = true,
            };
        }
    }

    private async Task<ApplicationResult> DesignAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        var solver = new MacroSolver(_structure);
        Fit fit = await RefineAndImproveAsync(solver, evaluator, cancellation);
        TimeSpan offline = clock.Elapsed - _online.Elapsed;

        _online.Start();
        double[][] design = _given ?? [.. _search!.Design.Chunk(_space.Dimension).Select(Rounded)];
        double predicted = Pose(solver, fit).Compliance(ToUnit(design), cancellation).Value;
        _online.Stop();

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
        TimeSpan verification = clock.Elapsed - offline - _online.Elapsed;

        _context.Report("building and analysing the lattice", 1);
        clock.Restart();
        var blueprint = new Blueprint(_structure, _cell, design, _plan, cancellation);
        var lattice = Lattice.Build(blueprint, response.Compliance, cancellation);
        var outcome = new Outcome(_structure, _cell, design, [.. cells.Select(run => run.Outputs[^1])], response)
        {
            Lattice = lattice,
            Analysis = new LatticeAnalysis(_structure, lattice.Mesh, cancellation),
            Fit = fit,
            FailedPoints = _grid.Failures,
            SurrogateCompliance = predicted,
            Search = _search,
            Times = new Times(offline, _online.Elapsed, verification, clock.Elapsed),
        };
        return outcome.ToResult();
    }

    // The grid and the design take turns. A given design only steers the grid.
    private async Task<Fit> RefineAndImproveAsync(
        MacroSolver solver,
        IEvaluator evaluator,
        CancellationToken cancellation
    )
    {
        Fit fit = await _grid.StartAsync(evaluator);
        for (int stage = 0; stage < DesignSearch.Stages; stage++)
        {
            if (stage > 0)
            {
                double[] present = _search?.Design ?? ToUnit(_given!);
                double[] sensitivities = Pose(solver, fit).Compliance(present, cancellation).ByFactors;
                fit = await _grid.RefineAsync(evaluator, stage / (DesignSearch.Stages - 1.0), present, sensitivities);
            }

            if (_search is not null)
            {
                _online.Start();
                await _search.ImproveAsync(Pose(solver, fit), stage, _context, cancellation);
                _online.Stop();
            }
        }

        return fit;
    }

    private DesignProblem Pose(MacroSolver solver, Fit fit) =>
        new(_cell, solver, _structure.Mesh.Count, fit.Sum) { Surpluses = fit.Interpolant.Surpluses };

    private double[] Rounded(double[] unit) =>
        Array.ConvertAll(_space.FromUnit(unit), value => Math.Round(value, Decimals));

    // Enough for the thesis' compliances. Cells in space cost ten times more.
    private static int DefaultPoints(MicroCell cell) =>
        (cell.Dimension, cell.Parameters.Count) switch
        {
            (2, 2) => 300,
            (3, 3) => 500,
            (2, 5) => 3000,
            _ => 2000,
        };

    // Options by parameter are bound to the host's default basis, so a study with those keeps it.
    private static TensorBasis Preferred(TensorBasis basis, IPartProvider parts)
    {
        bool isStudysOwn = parts.ChosenName<IBasis>() is not null || basis.Factors.Distinct().Count() > 1;
        if (isStudysOwn || !parts.Names<IBasis>().Contains(DefaultBasis))
        {
            return basis;
        }

        IBasis factor = parts.CreateChosen<IBasis>(DefaultBasis);
        return new TensorBasis(DefaultBasis, [.. Enumerable.Repeat(factor, basis.Factors.Count)]);
    }

    private double[] ToUnit(double[][] design) => [.. design.SelectMany(parameters => _space.ToUnit(parameters))];

    // Why the runs of the final design give no compliance, if so.
    private string? Shortfall(IReadOnlyList<Evaluation> cells)
    {
        if (cells.Count < _structure.Mesh.Count)
        {
            return "the budget does not cover the cells of the final design; raise or remove it";
        }

        bool IsUnusable(Evaluation run) =>
            run.Failure is not null || double.IsNaN(TensorSurrogate.Factor(_cell, run.Outputs)[0]);
        if (cells.FirstOrDefault(IsUnusable) is not { } bad)
        {
            return null;
        }

        string why = bad.Failure ?? "it is not positive definite";
        return $"the cell {Names.Point(bad.Point)} of the final design has no usable tensor: {why}";
    }
}
