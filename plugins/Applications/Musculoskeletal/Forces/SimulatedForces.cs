using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>
/// Forces from runs of the user's simulator or the built-in model. A muscle's force depends on its own activation only,
/// so one run gives all muscles the same one, and the grid has two dimensions however many muscles there are.
/// </summary>
internal sealed class SimulatedForces : IForceSource
{
    // The thesis' 49 points, which suit a simulator that takes hours.
    private const int DefaultLevel = 4;

    // The built-in model costs nothing, and its passive forces have kinks that 49 points do not resolve.
    private const int BuiltInPoints = 500;

    // A round of refinement adds one point for every this many.
    private const int PointsPerNewOne = 6;

    // The first grid takes at most this share of a budget, which leaves the rest to refinement.
    private const double StartShare = 0.5;

    private readonly Study _study;
    private readonly Muscle[] _muscles;
    private readonly double _coarsen;
    private readonly SampledGrid _first;
    private readonly Interpolator _interpolator;
    private readonly IPartProvider _parts;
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
        _study = study;
        _muscles = muscles;
        _interpolator = interpolator;
        _parts = parts;
        _coarsen = options.Coarsen;
        _isSized = study.Budget is not null || grid.Level is not null;
        if (options.Adaptive || study is { Budget: null, Tolerance: not null })
        {
            throw new InputException(
                "Adaptive runs need a limit. Add budget = 60 at the top.",
                options.Adaptive ? MusculoskeletalOptions.Key("adaptive") : "tolerance"
            );
        }

        _first = study.Budget is int budget ? PlanWithin(budget, grid) : PlanRegular(grid);
    }

    public async Task<ForceSurrogates> BuildAsync(IEvaluator evaluator)
    {
        SampledGrid sampled = _first;
        await sampled.StartAsync(evaluator, evaluator.Remaining);
        bool isBuiltIn = _study.UsesBuiltInModel;
        if (isBuiltIn && !_isSized && sampled.Grid.Count < BuiltInPoints)
        {
            sampled = PlanRefined(sampled.Grid, BuiltInPoints);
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

    private SampledGrid PlanRegular(GridOptions grid)
    {
        SparseGrid points = grid.Create(_interpolator.Basis, grid.Level ?? DefaultLevel);
        return new SampledGrid(_study.Space, _interpolator, points, null, points.Count);
    }

    private SampledGrid PlanWithin(int budget, GridOptions grid)
    {
        int level = grid.LevelWithin(_interpolator.Basis, StartShare * budget, DefaultLevel);
        SparseGrid start = grid.Create(_interpolator.Basis, level);
        if (start.Count > budget)
        {
            throw new InputException(
                $"The first grid has {start.Count} points. Raise the budget to that, or lower grid.level.",
                "budget"
            );
        }

        return PlanRefined(start, budget);
    }

    private SampledGrid PlanRefined(SparseGrid start, int budget) =>
        new(_study.Space, _interpolator, start, _parts.CreateChosen<IRefinement>("surplus"), budget);

    private async Task RefineAsync(SampledGrid sampled, IEvaluator evaluator, Func<int> allowance)
    {
        bool grows = true;
        while (grows && !IsWithinTolerance(sampled))
        {
            double[][] forces = [.. _muscles.Select((_, m) => sampled.Values(run => run.Outputs[m]))];
            int batch = Math.Max(evaluator.Parallel, sampled.Grid.Count / PointsPerNewOne);
            grows = await sampled.RefineAsync(evaluator, forces, batch, allowance());
        }
    }

    private bool IsWithinTolerance(SampledGrid sampled)
    {
        if (_study.Tolerance is not double tolerance)
        {
            return false;
        }

        ErrorEstimate[] errors = ForceSurrogates.Of(sampled, _study.Outputs, coarsen: 0, source: "").Errors;
        return errors.Length > 0 && errors.All(error => error.Trusted && error.Rms <= tolerance);
    }
}
