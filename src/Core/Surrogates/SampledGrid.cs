using PluginSparse.Grids;
using PluginSparse.Searches;

namespace PluginSparse.Surrogates;

/// <summary>A growing grid with a run at each point. Every application that samples on a sparse grid does so through this.</summary>
public sealed class SampledGrid
{
    private readonly ParameterSpace _space;
    private readonly Interpolator _interpolator;
    private readonly SparseGrid _start;
    private readonly IRefinement? _refinement;
    private readonly bool _addsPoints;
    private readonly bool _mayStopAnywhere;
    private readonly int[] _maxLevels;
    private readonly List<Evaluation> _runs = [];

    // False once a batch was cut short, which may leave a shape that the chosen hierarchizer was not asked about.
    private bool _isPlanned = true;

    /// <summary>Plans the sampling and checks, before any run, that the hierarchizer suits it.</summary>
    /// <param name="space">The parameters.</param>
    /// <param name="interpolator">The basis and the hierarchizer.</param>
    /// <param name="start">The first grid.</param>
    /// <param name="refinement">What chooses further points, if there are to be any.</param>
    /// <param name="budget">The most points that the grid can come to have.</param>
    public SampledGrid(
        ParameterSpace space,
        Interpolator interpolator,
        SparseGrid start,
        IRefinement? refinement,
        int budget
    )
    {
        start = start.Take(start.Count);
        (_space, _interpolator, _start, _refinement, Grid) = (
            space,
            interpolator,
            start,
            refinement,
            new SparseGrid(start.Dimension)
        );
        var shape = (GridShape)Math.Max((int)LevelSet.ShapeOf(start), (int)(refinement?.Shape ?? GridShape.Full));
        shape = start.Count > budget ? GridShape.SpatiallyAdaptive : shape;
        _addsPoints = interpolator
            .Require(shape, refinement is null ? Math.Min(start.Count, budget) : budget)
            .AddsPoints;
        _mayStopAnywhere = shape == GridShape.SpatiallyAdaptive && !_addsPoints;
        if (
            _addsPoints
            && !interpolator.Hierarchizer.TryComplete(
                start,
                interpolator.Basis,
                0,
                Math.Min(budget, SparseGrid.MaxPoints)
            )
        )
        {
            throw new InputException(
                "The hierarchizer would have to add more points to the first grid than the budget allows. Choose a weakly fundamental basis, or leave the hierarchizer out.",
                "hierarchizer.name"
            );
        }

        _maxLevels = DiscreteAxes.DeepestLevels(space, interpolator.Basis);
    }

    /// <summary>The points that have been run.</summary>
    public SparseGrid Grid { get; private set; }

    /// <summary>The run at each point.</summary>
    public IReadOnlyList<Evaluation> Runs => _runs;

    /// <summary>Runs the first grid, as far as this many new runs allow.</summary>
    public ValueTask StartAsync(IEvaluator evaluator, int allowance) =>
        RunAsync(GridRuns.Of(evaluator, _space), _start, allowance);

    /// <summary>Runs the first grid for a search, as far as this many new runs allow.</summary>
    public ValueTask StartAsync(ICubeEvaluator evaluator, int allowance) =>
        RunAsync(GridRuns.Of(evaluator), _start, allowance);

    /// <summary>Adds the criterion's next points in one batch.</summary>
    /// <param name="evaluator">Where to run them.</param>
    /// <param name="values">What the criterion is to see: for each output, a value for each of <see cref="Runs"/>.</param>
    /// <param name="wanted">Groups of points are taken until there are this many points.</param>
    /// <param name="allowance">The most new runs.</param>
    /// <param name="regions">See <see cref="RefinementState.Regions"/>.</param>
    /// <returns>False if the grid could not grow.</returns>
    public ValueTask<bool> RefineAsync(
        IEvaluator evaluator,
        IReadOnlyList<double[]> values,
        int wanted,
        int allowance,
        IReadOnlyList<Box>? regions = null
    ) => RefineAsync(GridRuns.Of(evaluator, _space), values, wanted, allowance, regions ?? []);

    /// <summary>Adds the criterion's next points for a search, as the other overload does for an application.</summary>
    public ValueTask<bool> RefineAsync(
        ICubeEvaluator evaluator,
        IReadOnlyList<double[]> values,
        int wanted,
        int allowance
    ) => RefineAsync(GridRuns.Of(evaluator), values, wanted, allowance, []);

    private async ValueTask<bool> RefineAsync(
        GridRuns source,
        IReadOnlyList<double[]> values,
        int wanted,
        int allowance,
        IReadOnlyList<Box> regions
    )
    {
        var state = new RefinementState
        {
            Grid = Grid,
            Basis = _interpolator.Basis,
            Values = values,
            Surpluses = new(() => _interpolator.Surpluses(Grid, values, _isPlanned)),
            MaxLevels = _maxLevels,
            Regions = regions,
        };
        int before = Grid.Count,
            cost = 0;
        List<Node[]> chosen = [];
        SparseGrid? completed = _addsPoints ? Grid.Take(before) : null;
        foreach (IReadOnlyList<Node[]> proposal in _refinement?.Propose(state) ?? [])
        {
            IReadOnlyList<Node[]>? group = completed is null
                ? proposal
                : Complete(completed, proposal, before + allowance + source.Known);
            cost += group?.Count(point => !source.IsKnown(_interpolator.Basis.Position(point))) ?? 0;
            if (group is null || (cost > allowance && !_mayStopAnywhere))
            {
                break;
            }

            chosen.AddRange(group);
            if (chosen.Count >= wanted || cost >= allowance)
            {
                break;
            }
        }

        await RunAsync(source, new SparseGrid(Grid.Dimension, [.. chosen.SelectMany(point => point)]), allowance);
        return Grid.Count > before;
    }

    /// <summary>Takes in the earlier runs that lie on descendants of grid points, whichever way refinement went when they were made.</summary>
    public void Adopt(IEnumerable<Evaluation> history)
    {
        List<(Node[] Point, Evaluation Run)> found = [];
        foreach (Evaluation run in _mayStopAnywhere ? history : [])
        {
            Node?[] nodes = [.. _space.ToUnit(run.Point).Select(NodeAt)];
            found.AddRange(nodes.Contains(null) ? [] : [([.. nodes.Select(node => node!.Value)], run)]);
        }

        foreach ((Node[] point, Evaluation run) in found.OrderBy(entry => entry.Point.Sum(node => node.Level)))
        {
            if (HasAncestor(point) && Grid.Add(point))
            {
                _runs.Add(run);
            }
        }
    }

    /// <summary>One number of each run, or NaN where the run failed.</summary>
    public double[] Values(Func<Evaluation, double> part) =>
        [.. _runs.Select(run => run.Failure is null ? part(run) : double.NaN)];

    /// <summary>Interpolates named parts of the runs.</summary>
    public Fit Fit(IReadOnlyList<(string Name, Func<Evaluation, double> Part)> outputs) =>
        _interpolator.Fit(
            Grid,
            [.. outputs.Select(output => output.Name)],
            [.. outputs.Select(output => Values(output.Part))],
            _isPlanned
        );

    /// <summary>Interpolates the runs that came first; null if they give no surrogate.</summary>
    public Fit? FitFirst(int count, IReadOnlyList<(string Name, Func<Evaluation, double> Part)> outputs)
    {
        try
        {
            return FitSubset([.. Enumerable.Range(0, Math.Min(count, Grid.Count))], outputs);
        }
        catch (HierarchizationException)
        {
            return null;
        }
    }

    /// <summary>Interpolates again without the points whose surpluses are below a share of the largest, for every output.</summary>
    public Fit Coarsen(Fit fit, double share, IReadOnlyList<(string Name, Func<Evaluation, double> Part)> outputs)
    {
        (SparseGrid grid, _, _, IReadOnlyList<double[]> surpluses) = fit.Interpolant;
        double[] limits = [.. surpluses.Select(output => share * Algebra.Vectors.MaxNorm(output))];
        IEnumerable<int> kept = Enumerable
            .Range(0, grid.Count)
            .Where(k => surpluses.Where((output, j) => output[k] != 0 && Math.Abs(output[k]) >= limits[j]).Any());
        return FitSubset([.. kept.DefaultIfEmpty(0).Select(k => Grid.IndexOf(grid[k]))], outputs);
    }

    private Fit FitSubset(int[] points, IReadOnlyList<(string Name, Func<Evaluation, double> Part)> outputs) =>
        _interpolator.Fit(
            Grid.Subset(points),
            [.. outputs.Select(output => output.Name)],
            [
                .. outputs
                    .Select(output => Values(output.Part))
                    .Select(values => Array.ConvertAll(points, k => values[k])),
            ],
            isPlanned: false
        );

    // The coarsest node at which a parameter has the value that this coordinate stands for.
    private Node? NodeAt(double unit, int t)
    {
        const int DeepestAdopted = 20;
        for (Node node = Node.Centre; node.Level < Math.Min(_maxLevels[t], DeepestAdopted); )
        {
            double miss =
                unit - _space.Free[t].ToUnit(_space.Free[t].FromUnit(_interpolator.Basis.Factors[t].Point(node)));
            if (miss == 0)
            {
                return node;
            }

            node = new Node(node.Level + 1, (2 * node.Index) + Math.Sign(miss));
        }

        return null;
    }

    private bool HasAncestor(Node[] point) =>
        Enumerable
            .Range(0, point.Length)
            .Any(t =>
                ((int[])[-1, 1]).Any(side =>
                    point[t].Index + side is int index and > 0
                    && int.TrailingZeroCount(index) is int up
                    && up < point[t].Level
                    && Grid.IndexOf([.. point[..t], new Node(point[t].Level - up, index >> up), .. point[(t + 1)..]])
                        >= 0
                )
            );

    private List<Node[]>? Complete(SparseGrid grid, IReadOnlyList<Node[]> group, int limit)
    {
        int settled = grid.Count;
        foreach (Node[] point in group)
        {
            grid.Add(point);
        }

        return _interpolator.Hierarchizer.TryComplete(grid, _interpolator.Basis, settled, limit)
            ? [.. Enumerable.Range(settled, grid.Count - settled).Select(k => grid[k].ToArray())]
            : null;
    }

    private async ValueTask RunAsync(GridRuns source, SparseGrid points, int allowance)
    {
        List<double[]> batch = [];
        for (int k = 0, cost = 0; k < points.Count; k++)
        {
            double[] point = _interpolator.Basis.Position(points[k]);
            if (allowance < points.Count && !source.IsKnown(point) && ++cost > allowance)
            {
                break;
            }

            batch.Add(point);
        }

        IReadOnlyList<Evaluation> runs = await source.RunAsync(batch);
        _isPlanned &= runs.Count == points.Count || _mayStopAnywhere;
        Grid = Grid.Count == 0 ? points.Take(runs.Count) : Grid;
        for (int k = 0; k < runs.Count; k++)
        {
            if (Grid.Count > _runs.Count || Grid.Add(points[k]))
            {
                _runs.Add(runs[k]);
            }
        }
    }
}
