using System.Text.Json.Nodes;
using PluginSparse.Files;
using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Approximation;

internal sealed record ApproximationOptions : PartOptions
{
    [Description(
        "The runs off the grid that measure the error. By default a tenth of the budget, at most 200; without a budget none."
    )]
    [Range(0, 100_000)]
    public int? Validation { get; init; }

    [Description("At the end, drop the points whose surpluses are below this share of the largest, for every output.")]
    [Range(0.0, 1.0)]
    public double Coarsen { get; init; }
}

[DefaultPart(DefaultCase.WithoutObjective)]
[ExportPart(
    typeof(IApplication),
    "approximation",
    "Builds a surrogate on a regular grid, or refines one within a budget. The default without an objective."
)]
internal sealed class ApproximationApplication : IApplication
{
    // Each round adds this share of the grid: few solves, and batches that a lab or a cluster can run at once.
    private const double Growth = 0.15;

    private readonly Study _study;
    private readonly ApproximationOptions _options;
    private readonly SampledGrid _grid;
    private readonly Validation _validation;
    private readonly (string Name, Func<Evaluation, double> Part)[] _outputs;

    // The sizes of the two regular grids below the first one, which are its beginnings.
    private readonly int[] _coarserSizes;

    public ApproximationApplication(
        Study study,
        ApproximationOptions options,
        GridOptions grid,
        Interpolator interpolator,
        IPartProvider parts
    )
    {
        (_study, _options) = (Checked(study, grid), options);
        _outputs =
            study.Outputs.Count > 0
                ?
                [
                    .. study.Outputs.Select(
                        (string, Func<Evaluation, double>) (name, k) => (name, run => run.Outputs[k])
                    ),
                ]
                : [("objective", run => run.Objective)];
        int budget = study.Budget ?? int.MaxValue,
            level = grid.LevelWithin(interpolator.Basis, budget / 3.0, 3);
        SparseGrid start = grid.Create(interpolator.Basis, level);
        if (start.Count > budget)
        {
            throw new InputException(
                Invariant(
                    $"The grid of level {level} has {start.Count:N0} points, more than the budget. Raise the budget, lower grid.level, or choose a modified basis."
                ),
                "budget"
            );
        }

        int checks = Math.Min(
            options.Validation ?? (study.Budget is null || budget < 20 ? 0 : Math.Clamp(budget / 10, 5, 200)),
            budget - start.Count
        );
        _validation = new Validation(study, _outputs, checks);
        _grid = new SampledGrid(
            study.Space,
            interpolator,
            start,
            study.Budget is null ? null : parts.CreateChosen<IRefinement>("surplus"),
            budget
        );
        _coarserSizes =
        [
            .. Enumerable
                .Range(1, Math.Min(level - 1, 2))
                .Select(down => (int)grid.Count(interpolator.Basis, level - down)),
        ];
    }

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        await _grid.StartAsync(evaluator, evaluator.Remaining);
        await _validation.RunSpreadAsync(evaluator);
        int regular = _grid.Runs.Count;
        string reason = _study.Budget is null ? "grid complete" : await RefineAsync(evaluator);

        Fit whole = _grid.Fit(_outputs),
            fit = _options.Coarsen > 0 ? _grid.Coarsen(whole, _options.Coarsen, _outputs) : whole;
        await _validation.RunTargetedAsync(evaluator, fit, () => _grid.FitFirst(_grid.Runs.Count / 2, _outputs));
        ErrorEstimate[] errors = Errors(fit, whole, regular);
        int failed = _grid.Runs.Count(run => run.Failure is not null);
        return new ApplicationResult(reason)
        {
            Surrogate = fit.Interpolant,
            Errors = errors,
            Details = new JsonObject
            {
                ["grid_runs"] = _grid.Runs.Count,
                ["validation_runs"] = _validation.Count,
                ["dropped_points"] = whole.Interpolant.Grid.Count - fit.Interpolant.Grid.Count,
            },
            Warnings =
            [
                .. fit.Warnings,
                .. errors
                    .Where(error => !error.Trusted)
                    .Select(error =>
                        $"Do not trust the surrogate of '{error.Output}': its error is about {Numbers.Percent(error.Relative)} of its spread, judged by {error.Method}. Give it more runs."
                    ),
                .. errors.Length > 0
                    ? []
                    : (string[])["There are too few runs to estimate the surrogate's error. Do not trust it."],
                .. failed == 0
                    ? []
                    : (string[])
                        [$"{failed} grid points failed. Round them the surrogate only continues its neighbours."],
            ],
        };
    }

    private static Study Checked(Study study, GridOptions grid) =>
        study switch
        {
            { Outputs.Count: 0, Objective: null } => throw new InputException(
                "There is nothing to approximate. Add a [simulator] with outputs, formulas below [outputs], or an objective.",
                "outputs"
            ),
            { Space.Dimension: 0 } => throw new InputException(
                "Every parameter is fixed. Give at least one a range.",
                "parameters"
            ),
            { Objective: null, Constraints.Count: > 0 } => throw new InputException(
                "Constraints need an objective. Add minimize or maximize, or remove them.",
                "subject_to"
            ),
            { Budget: null, Tolerance: not null } => throw new InputException(
                "A tolerance may never be reached, so it needs a budget beside it.",
                "tolerance"
            ),
            { Budget: null } when grid.Level is null => throw new InputException(
                "An approximation needs a size. Add budget = 200 at the top, or level = 4 below [grid].",
                "budget"
            ),
            _ => study,
        };

    private async ValueTask<string> RefineAsync(IEvaluator evaluator)
    {
        int regular = _grid.Runs.Count;
        while (
            _study.Tolerance is not double tolerance
            || _grid.Runs.All(run => run.Failure is not null)
            || !IsWithin(tolerance, regular)
        )
        {
            int allowance = Math.Max(evaluator.Remaining - _validation.Reserved, 0);
            double[][] values = [.. _outputs.Select(output => _grid.Values(output.Part))];
            if (
                !await _grid.RefineAsync(
                    evaluator,
                    values,
                    Math.Max(evaluator.Parallel, (int)(Growth * _grid.Runs.Count)),
                    allowance
                )
            )
            {
                return allowance == 0 ? "budget spent" : "the grid cannot grow within the budget";
            }
        }

        return "tolerance reached";
    }

    private bool IsWithin(double tolerance, int regular) =>
        _grid.Fit(_outputs) is var fit
        && Errors(fit, fit, regular) is [_, ..] errors
        && errors.All(error => error.Rms <= tolerance);

    private ErrorEstimate[] Errors(Fit fit, Fit whole, int regular)
    {
        if (_validation.Errors(fit) is [_, ..] measured)
        {
            return measured;
        }

        int count = _grid.Runs.Count;
        Fit?[] coarser =
        [
            .. (count == regular ? _coarserSizes : [count / 2, count / 4]).Select(size =>
                _grid.FitFirst(size, _outputs)
            ),
        ];
        ErrorEstimate[] errors = coarser is [{ } middle, ..]
            ? SurrogateErrors.FromCoarser(whole, middle, coarser.ElementAtOrDefault(1))
            : [];

        // The points that coarsening dropped are unseen by what is left.
        return fit.Interpolant.Grid.Count == whole.Interpolant.Grid.Count
            ? errors
            :
            [
                .. errors.Zip(SurrogateErrors.FromCoarser(whole, fit, null), (own, loss) =>
                    loss.Rms > own.Rms
                        ? loss with
                        {
                            Trusted = own.Trusted && loss.Trusted,
                            Method = "the change by coarsening",
                        }
                        : own
                ),
            ];
    }
}
