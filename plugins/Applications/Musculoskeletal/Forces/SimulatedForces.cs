using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>
/// Forces from runs of the user's simulator or the built-in model. A muscle's force depends on its own activation only, so
/// one run gives all muscles the same one, and the grid has two dimensions however many muscles there are.
/// </summary>
internal sealed class SimulatedForces : IForceSource
{
    // The thesis' 49 points, which suit a simulator that takes hours.
    private const int DefaultLevel = 4;

    // The built-in model costs nothing, and its passive forces have kinks that 49 points do not resolve.
    private const int BuiltInPoints = 500;

    // A round of refinement adds one point for every this many.
    private const int PointsPerNewOne = 6;

    private readonly Study _study;
    private readonly Muscle[] _muscles;
    private readonly double _coarsen;
    private readonly SampledGrid _first;
    private readonly Func<SparseGrid, int, SampledGrid> _planRefined;
    private readonly bool _isSized;

    public SimulatedForces(
        Muscle[] muscles,
        Study study,
        MusculoskeletalOptions options,
        GridOptions grid,
        Interpolator interpolator,
        IPartProvider parts
    )
    {
        (_study, _muscles, _coarsen, _isSized) = (
            study,
            muscles,
            options.Coarsen,
            (study.Budget ?? grid.Level) is not null
        );
        if (options.Adaptive || study is { Budget: null, Tolerance: not null })
        {
            throw new InputException(
                "Adaptive runs need a limit. Add budget = 60 at the top.",
                options.Adaptive ? MusculoskeletalOptions.Key("adaptive") : "tolerance"
            );
        }

        SparseGrid start = grid.Create(
            interpolator.Basis,
            study.Budget is int limit
                ? grid.LevelWithin(interpolator.Basis, limit / 2.0, DefaultLevel)
                : grid.Level ?? DefaultLevel
        );
        _planRefined = (points, budget) =>
            new SampledGrid(study.Space, interpolator, points, parts.CreateChosen<IRefinement>("surplus"), budget);
        _first =
            start.Count > study.Budget
                ? throw new InputException(
                    $"The first grid has {start.Count} points. Raise the budget to that, or lower grid.level.",
                    "budget"
                )
            : study.Budget is int runs ? _planRefined(start, runs)
            : new SampledGrid(study.Space, interpolator, start, null, start.Count);
    }

    public async Task<ForceSurrogates> BuildAsync(IEvaluator evaluator)
    {
        SampledGrid sampled = _first;
        await sampled.StartAsync(evaluator, evaluator.Remaining);
        bool isBuiltIn = _study.UsesBuiltInModel;
        if (isBuiltIn && !_isSized && sampled.Grid.Count < BuiltInPoints)
        {
            sampled = _planRefined(sampled.Grid, BuiltInPoints);
            await sampled.StartAsync(evaluator, evaluator.Remaining);
            await RefineAsync(sampled, evaluator, () => Math.Max(BuiltInPoints - sampled.Grid.Count, 0));
        }
        else if (_study.Budget is not null)
        {
            await RefineAsync(sampled, evaluator, () => evaluator.Remaining);
        }

        return ForceSurrogates.Of(
            sampled,
            _study.Outputs,
            _coarsen,
            isBuiltIn ? "built-in Hill-type model" : "simulator"
        );
    }

    private async Task RefineAsync(SampledGrid sampled, IEvaluator evaluator, Func<int> allowance)
    {
        bool IsWithinTolerance() =>
            _study.Tolerance is double tolerance
            && ForceSurrogates.Of(sampled, _study.Outputs, 0, "").Errors is [_, ..] errors
            && errors.All(error => error.Trusted && error.Rms <= tolerance);

        while (
            !IsWithinTolerance()
            && await sampled.RefineAsync(
                evaluator,
                [.. _muscles.Select((_, m) => sampled.Values(run => run.Outputs[m]))],
                Math.Max(evaluator.Parallel, sampled.Grid.Count / PointsPerNewOne),
                allowance()
            )
        ) { }
    }
}
