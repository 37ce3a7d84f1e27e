using System.Text.Json.Nodes;
using PluginSparse.Grids;

namespace PluginSparse.Surrogates.SparseGrids;

/// <summary>Runs a regular grid, refines it within the budget, and judges the interpolant by runs off the grid.</summary>
internal sealed class GridApproximation : IApplication
{
    // The first grid takes at most this share of the budget, and has at most this level.
    private const double FirstShare = 3;
    private const int DeepestFirstLevel = 3;

    private readonly Study _study;
    private readonly ApproximationRequest _request;
    private readonly SampledGrid _grid;
    private readonly Validation _validation;

    // The sizes of the two regular grids below the first one, which are its beginnings.
    private readonly int[] _coarserSizes;
    private int _regularRuns;

    public GridApproximation(
        Study study,
        ApproximationRequest request,
        GridOptions grid,
        Interpolator interpolator,
        IRefinement? refinement
    )
    {
        CheckSize(study, grid);
        int budget = study.Budget ?? int.MaxValue;
        int level = FirstLevel(grid, interpolator, budget);
        SparseGrid start = grid.Create(interpolator.Basis, level);
        if (start.Count > budget)
        {
            throw new InputException(
                Invariant($"The grid of level {level} has {start.Count:N0} points, more than the budget. ")
                    + "Raise the budget, lower grid.level, or choose a modified basis.",
                "budget"
            );
        }

        int checks = request.ValidationRuns ?? Validation.UsualCount(study.Budget);
        _study = study;
        _request = request;
        _validation = new Validation(study, request.Outputs, Math.Min(checks, budget - start.Count));
        _grid = new SampledGrid(study.Space, interpolator, start, refinement, budget);
        IEnumerable<int> levelsDown = Enumerable.Range(1, Math.Min(level - 1, 2));
        _coarserSizes = [.. levelsDown.Select(down => (int)grid.Count(interpolator.Basis, level - down))];
    }

    /// <summary>The level of the regular grid that is run before any refinement.</summary>
    public static int FirstLevel(GridOptions grid, Interpolator interpolator, int budget) =>
        grid.LevelWithin(interpolator.Basis, budget / FirstShare, DeepestFirstLevel);

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        await _grid.StartAsync(evaluator, evaluator.Remaining);
        await _validation.RunSpreadAsync(evaluator);
        _regularRuns = _grid.Runs.Count;
        string reason = _study.Budget is null ? "grid complete" : await RefineAsync(evaluator);

        Fit whole = FitAll();
        Fit kept = _request.Coarsen > 0 ? Corrected(_grid.Coarsen(whole, _request.Coarsen, _request.Outputs)) : whole;
        await _validation.RunTargetedAsync(evaluator, kept, () => FitFirst(_grid.Runs.Count / 2));
        _validation.AdoptIfShort(evaluator.History, _grid.Runs);

        List<string> warnings = [.. kept.Warnings];
        int failed = _grid.Runs.Count(run => run.Failure is not null);
        if (failed > 0)
        {
            warnings.Add($"{failed} grid points failed. Round them the surrogate only continues its neighbours.");
        }

        return new ApplicationResult(reason)
        {
            Fitted = new FittedSurrogate(_request.Name, new SplinePredictor(kept), kept.Interpolant.Outputs)
            {
                Runs = _grid.Runs.Where(run => run.Failure is null).DistinctBy(run => run.Id).Count(),
                Errors = Errors(kept, whole),
                Unseen = _validation.Unseen(kept),
            },
            Details = new JsonObject
            {
                ["grid_runs"] = _grid.Runs.Count,
                ["validation_runs"] = _validation.Count,
                ["dropped_points"] = whole.Interpolant.Grid.Count - kept.Interpolant.Grid.Count,
            },
            Warnings = warnings,
        };
    }

    private static void CheckSize(Study study, GridOptions grid)
    {
        if (study.Budget is null && grid.Level is null)
        {
            throw new InputException(
                "An approximation needs a size. Add budget = 200 at the top, or level = 4 below [grid].",
                "budget"
            );
        }
    }

    private Fit FitAll() => Corrected(_grid.Fit(_request.Outputs));

    private Fit? FitFirst(int count) => _grid.FitFirst(count, _request.Outputs) is { } fit ? Corrected(fit) : null;

    private Fit Corrected(Fit fit)
    {
        if (!_study.Space.HasDiscrete)
        {
            return fit;
        }

        Interpolant corrected = DiscreteAxes.AtAllowedValues(fit.Interpolant, _study.Space);
        return new Fit(corrected, new SplinePredictor(corrected).Sum, fit.Residual);
    }

    private async ValueTask<string> RefineAsync(IEvaluator evaluator)
    {
        while (!IsWithinTolerance())
        {
            int allowance = Math.Max(evaluator.Remaining - _validation.Reserved, 0);
            int wanted = Math.Max(evaluator.Parallel, (int)(SparseGridSurrogate.Growth * _grid.Runs.Count));
            double[][] values = [.. _request.Outputs.Select(output => _grid.Values(output.Part))];
            if (!await _grid.RefineAsync(evaluator, values, wanted, allowance))
            {
                return allowance == 0 ? "budget spent" : "the grid cannot grow within the budget";
            }
        }

        return "tolerance reached";
    }

    private bool IsWithinTolerance()
    {
        if (_study.Tolerance is not double tolerance || _grid.Runs.All(run => run.Failure is not null))
        {
            return false;
        }

        Fit fit = FitAll();
        ErrorEstimate[] errors = Errors(fit, fit);
        return errors.Length > 0 && errors.All(error => error.Rms <= tolerance);
    }

    private ErrorEstimate[] Errors(Fit kept, Fit whole)
    {
        ErrorEstimate[] measured = _validation.Errors(kept);
        if (measured.Length > 0)
        {
            return measured;
        }

        int count = _grid.Runs.Count;
        int[] sizes = count == _regularRuns ? _coarserSizes : [count / 2, count / 4];
        Fit?[] coarser = Array.ConvertAll(sizes, FitFirst);
        if (coarser.FirstOrDefault() is not { } middle)
        {
            return [];
        }

        ErrorEstimate[] errors = SurrogateErrors.FromCoarser(whole, middle, coarser.ElementAtOrDefault(1));
        if (kept.Interpolant.Grid.Count == whole.Interpolant.Grid.Count)
        {
            return errors;
        }

        // The points that coarsening dropped are unseen by what is left.
        return [.. errors.Zip(SurrogateErrors.FromCoarser(whole, kept, null), WithLoss)];
    }

    private static ErrorEstimate WithLoss(ErrorEstimate own, ErrorEstimate loss) =>
        loss.Rms > own.Rms
            ? loss with
            {
                Trusted = own.Trusted && loss.Trusted,
                Method = "the change by coarsening",
            }
            : own;
}
