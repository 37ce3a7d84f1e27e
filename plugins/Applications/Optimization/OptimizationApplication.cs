using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Optimization;

internal enum SearchMethod
{
    Auto,
    Surrogate,
    Direct,
}

[StudyTable("search")]
internal sealed record SearchOptions : PartOptions
{
    [Description(
        "auto combines a grid, scans and descents on local models. surrogate is the thesis' method: the budget goes into a grid, whose surrogate is minimized. direct runs the optimizer on the simulator itself."
    )]
    public SearchMethod Method { get; init; }

    [Description(
        "The step of differences when direct needs a gradient, as a share of each range. Raise it for a noisy simulator."
    )]
    [Range(1e-10, 0.1)]
    public double DifferenceStep { get; init; } = 1e-4;
}

/// <summary>One way to spend a budget on finding a minimum.</summary>
internal interface ISearch
{
    Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation);
}

[DefaultPart(DefaultCase.WithObjective)]
[ExportPart(
    typeof(IApplication),
    "optimization",
    "Finds the best design within a budget of runs. The default with an objective."
)]
internal sealed class OptimizationApplication : IApplication
{
    private readonly Study _study;
    private readonly ISearch? _search;

    public OptimizationApplication(
        Study study,
        SearchOptions options,
        GridOptions grid,
        Interpolator interpolator,
        IPartProvider parts
    )
    {
        _study = study switch
        {
            { Objective: null } => throw new InputException(
                "An optimization needs an objective. Add minimize = \"FORMULA\" or maximize at the top.",
                "minimize"
            ),
            { Budget: null } => throw new InputException(
                "An optimization needs a budget. Add budget = 200, or as many runs as you can afford, at the top.",
                "budget"
            ),
            { Tolerance: not null } => throw new InputException(
                "Only an approximation stops at a tolerance. Remove it, or use constraint_tolerance for constraints.",
                "tolerance"
            ),
            _ => study,
        };
        var question = new Question(study);
        _search =
            study.Space.Dimension == 0
                ? null
                : options.Method switch
                {
                    SearchMethod.Direct => new DirectSearch(question, options, parts),
                    SearchMethod.Surrogate => new SurrogateSearch(question, grid, interpolator, parts),
                    _ => new Auto.AutoSearch(question, grid, interpolator, parts),
                };
    }

    public async Task<ApplicationResult> RunAsync(IEvaluator evaluator, CancellationToken cancellation)
    {
        if (_search is null)
        {
            await evaluator.EvaluateAsync([_study.Space.FromUnit([])]);
            return new ApplicationResult("every parameter is fixed");
        }

        await evaluator.EvaluateAsync(
            _study.Start is { } start
                ?
                [
                    [.. start],
                ]
                : []
        );
        return await _search.RunAsync(evaluator, cancellation);
    }
}
