using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Approximation;

internal sealed record ApproximationOptions : PartOptions
{
    [Description(
        "For sparse-grid: the runs off the grid that measure the error. "
            + "By default a tenth of the budget, at most 200; without a budget none."
    )]
    [Range(0, 100_000)]
    public int? Validation { get; init; }

    [Description(
        "For sparse-grid: at the end, drop the points whose surpluses are below this share of the largest, "
            + "for every output."
    )]
    [Range(0.0, 1.0)]
    public double Coarsen { get; init; }

    internal bool AsksForGrid => Validation is not null || Coarsen > 0;
}

[DefaultPart(DefaultCase.WithoutObjective)]
[ExportPart(
    typeof(IApplication),
    "approximation",
    "Builds a surrogate from a budget of runs, from earlier runs, or from both. The default without an objective."
)]
internal sealed class ApproximationApplication : IApplication
{
    private readonly IApplication _job;
    private readonly IReadOnlyList<Evaluation> _data;

    public ApproximationApplication(
        Study study,
        ApproximationOptions options,
        IPartProvider parts,
        IStudyContext context
    )
    {
        Check(study);
        var surrogate = new StudySurrogate(study, parts, context, options.AsksForGrid ? "sparse-grid" : null);
        var request = new ApproximationRequest(surrogate.Name, surrogate.Outputs)
        {
            ValidationRuns = options.Validation,
            Coarsen = options.Coarsen,
        };
        IApplication? planned = study.Budget == 0 ? null : surrogate.Part.Plan(request);
        if (planned is null && options.AsksForGrid)
        {
            throw new InputException(
                $"These keys are for runs on a grid, and the surrogate '{surrogate.Name}' makes none here. Remove them.",
                "approximation"
            );
        }

        _data = study.Data;
        _job = planned ?? new Rounds(study, surrogate);
    }

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        ApplicationResult result = await _job.RunAsync(evaluator, cancellation);
        if (result.Fitted is not { } fitted)
        {
            return result;
        }

        int offered = _data.Count + evaluator.History.Count(run => run is { Id: >= 0, Failure: null });
        return result with
        {
            Surrogate = (fitted.Predictor as SplinePredictor)?.Interpolant,
            Errors = fitted.Errors,
            Warnings = [.. Suspects.Of(fitted, _data), .. Doubts.Of(fitted, offered), .. result.Warnings],
        };
    }

    private static void Check(Study study)
    {
        if (study is { Outputs.Count: 0, Objective: null })
        {
            throw new InputException(
                "There is nothing to approximate. "
                    + "Add a [simulator] with outputs, formulas below [outputs], or an objective.",
                "outputs"
            );
        }

        if (study.Space.Dimension == 0)
        {
            throw new InputException("Every parameter is fixed. Give at least one a range.", "parameters");
        }

        if (study is { Objective: null, Constraints.Count: > 0 })
        {
            throw new InputException(
                "Constraints need an objective. Add minimize or maximize, or remove them.",
                "subject_to"
            );
        }

        if (study is { Budget: null, Tolerance: not null })
        {
            throw new InputException("A tolerance may never be reached, so it needs a budget beside it.", "tolerance");
        }
    }
}
