using PluginSparse.Grids;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Fuzzy;

/// <summary>Zadeh's extension principle by α-cuts on a surrogate (thesis, section 5.5).</summary>
[ExportPart(
    typeof(IApplication),
    "fuzzy",
    "Propagates fuzzy parameters to an output: its range for each level of membership."
)]
[SampleStudy(
    """
        budget = 100
        outputs.f = "(x - 1)^2 * y"
        parameters = { x.fuzzy.triangular = [0, 1.5, 2], y.fuzzy.trapezoidal = [1, 2, 3, 5] }
        """
)]
internal sealed class FuzzyApplication : IApplication
{
    // The first grid takes at most this share of the budget, and has at most this level.
    private const double FirstShare = 0.25;
    private const int FirstLevel = 4;

    // With fewer runs than this for each cut, the grid needs them all.
    private const int RunsToCheckCut = 8;

    // Runs are held back for this many rounds at the extrema, within this share of the budget. They gain far more
    // there than on the grid.
    private const int HeldRounds = 5;
    private const double HeldShare = 0.55;

    private readonly Study _study;
    private readonly int _output;
    private readonly double[] _alphas;
    private readonly Box[] _boxes;
    private readonly SampledGrid _grid;
    private readonly IOptimizer _optimizer;
    private readonly int _heldRuns;
    private readonly int _coarserSize;

    public FuzzyApplication(
        Study study,
        FuzzyOptions options,
        IReadOnlyList<FuzzyParameter> parameters,
        GridOptions grid,
        Interpolator interpolator,
        IPartProvider parts
    )
    {
        CheckKeys(study, grid);
        parts.RequireSurrogate("sparse-grid", "A fuzzy study refines its grid towards the extrema of each cut.");
        _study = study;
        var space = new FuzzySpace(study.Space, parameters);
        _output = options.FindOutput(study);
        _alphas = options.Alphas();
        _boxes = Array.ConvertAll(_alphas, space.Cut);

        int budget = study.Budget ?? int.MaxValue;
        int level = grid.LevelWithin(interpolator.Basis, FirstShare * budget, FirstLevel);
        SparseGrid start = grid.Create(interpolator.Basis, level);
        IRefinement? refinement = study.Budget is null ? null : parts.CreateChosen<IRefinement>("fuzzy-novak-ritter");
        _grid = new SampledGrid(study.Space, interpolator, start, refinement, budget);
        _coarserSize = level > 1 ? (int)grid.Count(interpolator.Basis, level - 1) : 0;

        bool canCheck = RunsToCheckCut * _alphas.Length <= (study.Budget ?? start.Count);
        _heldRuns = options.Verify && canCheck ? RunsToHold() : 0;
        _optimizer = ChooseOptimizer(parts, interpolator.Basis);
    }

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        await SampleAsync(evaluator);
        (string, Func<Evaluation, double>)[] outputs = [(_study.Outputs[_output], Output)];
        Fit fit = _grid.Fit(outputs);
        Fit? coarser = _grid.FitFirst(_study.Budget is null ? _coarserSize : _grid.Runs.Count / 2, outputs);

        var extrema = new CutExtrema(fit.Sum, _optimizer, new Random(_study.Seed), cancellation);
        CutEnd[] ends = [.. await extrema.FindAsync(_boxes, 1), .. await extrema.FindAsync(_boxes, -1)];
        var runs = new CutRuns(_study.Space, evaluator, _output, ends);
        var search = new EndSearch(runs, extrema);
        if (_heldRuns > 0)
        {
            await runs.CheckAsync([.. ends.Select(end => new Aim(end, end.Expected.Point))]);
            if (_study.Budget is not null)
            {
                await search.ImproveAsync();
            }
        }

        var cuts = new FuzzyOutput(_study.Outputs[_output], _alphas, ends)
        {
            Miss = _heldRuns > 0 ? search.LargestMiss() : null,
            Restless = search.Restless,
        };
        return new ApplicationResult(StopReason(evaluator))
        {
            Surrogate = fit.Interpolant,
            Errors = coarser is null ? [] : SurrogateErrors.FromCoarser(fit, coarser, null),
            Warnings =
            [
                .. fit.Warnings,
                .. FailingRegion.Describe(_study.Space, evaluator.History),
                .. cuts.Warnings(),
            ],
            Confidence = [cuts.Confidence],
            Advice = ["Run it again with twice the budget. Cuts that then stay as they are have likely been found."],
            Figures = [cuts.Chart()],
            Details = cuts.Details(),
            Summary = [.. cuts.Summary()],
        };
    }

    private static void CheckKeys(Study study, GridOptions grid)
    {
        if (study.Objective is not null || study.Constraints.Count > 0)
        {
            throw new InputException(
                "A fuzzy study has no objective or constraints. Name the output below [fuzzy].",
                "application"
            );
        }

        if (study.Budget is null && grid.Level is null)
        {
            throw new InputException(
                "A fuzzy study needs a size. Add budget = 500 at the top, or level = 5 below [grid].",
                "budget"
            );
        }
    }

    private static IOptimizer ChooseOptimizer(IPartProvider parts, TensorBasis basis)
    {
        bool hasKinks = basis.Factors.Any(factor => factor.Degree < 2);
        string name = parts.ChosenName<IOptimizer>()
            ?? parts.FirstOptimizer(hasKinks ? ["nelder-mead", "cma-es"] : ["bfgs", "sqp", "nelder-mead"]);
        IOptimizer optimizer = parts.CreateChosen<IOptimizer>(name);
        bool lacksDerivatives = hasKinks && optimizer.Traits.Needs != Derivatives.None;
        if (optimizer.Traits.NeedsResiduals || lacksDerivatives)
        {
            throw new InputException(
                "This optimizer needs a sum of squares or derivatives that the surrogate does not have. "
                    + "Leave it out, or choose nelder-mead.",
                "optimizer.name"
            );
        }

        return optimizer;
    }

    // One for each end, and those of the search.
    private int RunsToHold()
    {
        int rounds = HeldRounds * EndSearch.RoundCost(_alphas.Length, _study.Space.Dimension);
        return (2 * _alphas.Length) + Math.Min(rounds, (int)(HeldShare * (_study.Budget ?? 0)));
    }

    private async Task SampleAsync(IEvaluator evaluator)
    {
        int Allowance() => Math.Max(evaluator.Remaining - _heldRuns, 0);
        await _grid.StartAsync(evaluator, Allowance());
        bool hasGrown = true;
        while (hasGrown)
        {
            hasGrown = await _grid.RefineAsync(
                evaluator,
                [_grid.Values(Output)],
                evaluator.Parallel,
                Allowance(),
                _boxes
            );
        }
    }

    private string StopReason(IEvaluator evaluator)
    {
        if (_study.Budget is null)
        {
            return "grid complete";
        }

        return evaluator.Remaining > 0 ? "extrema found" : "budget spent";
    }

    private double Output(Evaluation run) => run.Outputs[_output];
}
