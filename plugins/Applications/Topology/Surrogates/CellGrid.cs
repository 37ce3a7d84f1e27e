using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Topology.Surrogates;

/// <summary>
/// The offline phase: homogenized cells on a sparse grid, which grows first everywhere and then where a design lives.
/// </summary>
internal sealed class CellGrid
{
    // Each batch adds at most this share of the grid, so that the next one can learn from it.
    private const double Growth = 0.25;

    // The regular grid has at most this share of the points, and the grid for no design in particular that one.
    private const double RegularShare = 0.15;
    private const double GeneralShare = 0.25;

    private const int DeepestStart = 6;

    private readonly MicroCell _cell;
    private readonly SampledGrid _grid;
    private readonly DesignRefinement _refinement;
    private readonly (string Name, Func<Evaluation, double> Part)[] _outputs;
    private readonly Dictionary<int, double[]> _factors = [];
    private readonly int _points;
    private readonly int _reserve;

    /// <param name="cell">The model.</param>
    /// <param name="study">The study.</param>
    /// <param name="options">The regular grid to start from.</param>
    /// <param name="interpolator">The basis and the hierarchizer.</param>
    /// <param name="refinement">The criterion for as long as there is no design.</param>
    /// <param name="points">How large the grid is to grow.</param>
    /// <param name="reserve">How many runs of the budget to leave.</param>
    public CellGrid(
        MicroCell cell,
        Study study,
        GridOptions options,
        Interpolator interpolator,
        IRefinement refinement,
        int points,
        int reserve
    )
    {
        int most = (study.Budget ?? int.MaxValue) - reserve;
        SparseGrid start = options.Create(
            interpolator.Basis,
            options.LevelWithin(interpolator.Basis, RegularShare * Math.Min(points, most), DeepestStart)
        );
        if (start.Count > most)
        {
            throw new InputException(
                Invariant($"The first grid takes {start.Count:N0} runs, and the final design up to one ")
                    + Invariant($"for each of its {reserve:N0} elements. ")
                    + Invariant($"Raise the budget to at least {start.Count + reserve}, or remove it and set ")
                    + "topology.points.",
                "budget"
            );
        }

        _cell = cell;
        _points = Math.Min(points, most);
        _reserve = reserve;
        _refinement = new DesignRefinement(refinement, interpolator.Basis);
        _grid = new SampledGrid(study.Space, interpolator, start, _refinement, Math.Max(_points, start.Count));
        _outputs = [.. TensorSurrogate.Entries(cell).Select(OutputOf)];
    }

    /// <summary>How many grid points have no tensor, or one that is not positive definite.</summary>
    public int Failures => _grid.Values(_outputs[0].Part).Count(double.IsNaN);

    /// <summary>
    /// The first surrogate. It does not depend on the structure, so all studies of a cell share its runs.
    /// </summary>
    public async Task<Fit> StartAsync(IEvaluator evaluator)
    {
        await _grid.StartAsync(evaluator, evaluator.Remaining);
        return await GrowAsync(evaluator, GeneralShare);
    }

    /// <summary>The surrogate after this share of the points that are meant for designs has been added.</summary>
    public Task<Fit> RefineAsync(IEvaluator evaluator, double share, double[] points, double[] sensitivities)
    {
        _refinement.Focus(points, sensitivities);
        return GrowAsync(evaluator, double.Lerp(GeneralShare, 1, share));
    }

    private async Task<Fit> GrowAsync(IEvaluator evaluator, double share)
    {
        int goal = (int)(share * _points);
        bool grows = true;
        while (grows && _grid.Grid.Count < goal)
        {
            double[][] values = [.. _outputs.Select(output => _grid.Values(output.Part))];
            int batch = Math.Min(goal - _grid.Grid.Count, (int)(Growth * _grid.Grid.Count) + 1);
            grows = await _grid.RefineAsync(evaluator, values, batch, Math.Max(evaluator.Remaining - _reserve, 0));
        }

        return _grid.Fit(_outputs);
    }

    private (string Name, Func<Evaluation, double> Part) OutputOf((int Row, int Column) entry, int place) =>
        (Invariant($"R{entry.Row + 1}{entry.Column + 1}"), run => FactorOf(run)[place]);

    private double[] FactorOf(Evaluation run)
    {
        if (!_factors.TryGetValue(run.Id, out double[]? factor))
        {
            factor = TensorSurrogate.Factor(_cell, run.Outputs);
            _factors[run.Id] = factor;
        }

        return factor;
    }
}
