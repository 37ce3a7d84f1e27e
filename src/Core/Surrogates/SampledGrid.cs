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
        _space = space;
        _interpolator = interpolator;
        _start = start.Take(start.Count);
        _refinement = refinement;
        Grid = new SparseGrid(start.Dimension);

        GridShape shape = FinalShape(_start, refinement, budget);
        int finalSize = refinement is null ? Math.Min(start.Count, budget) : budget;
        _addsPoints = interpolator.Require(shape, finalSize).AddsPoints;
        _mayStopAnywhere = shape == GridShape.SpatiallyAdaptive && !_addsPoints;
        int limit = Math.Min(budget, SparseGrid.MaxPoints);
        if (_addsPoints && !interpolator.Hierarchizer.TryComplete(_start, interpolator.Basis, 0, limit))
        {
            throw new InputException(
                "The hierarchizer would have to add more points to the first grid than the budget allows. "
                    + "Choose a weakly fundamental basis, or leave the hierarchizer out.",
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

    /// <summary>Takes in the earlier runs that lie on descendants of grid points, whichever way refinement went when they were made.</summary>
    public void Adopt(IEnumerable<Evaluation> history)
    {
        if (!_mayStopAnywhere)
        {
            return;
        }

        List<(Node[] Point, Evaluation Run)> found = [];
        foreach (Evaluation run in history)
        {
            Node[] nodes = [.. _space.ToUnit(run.Point).Select(NodeAt).OfType<Node>()];
            if (nodes.Length == _space.Dimension)
            {
                found.Add((nodes, run));
            }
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
        bool Matters(int k) =>
            surpluses.Zip(limits).Any(own => own.First[k] != 0 && Math.Abs(own.First[k]) >= own.Second);
        IEnumerable<int> kept = Enumerable.Range(0, grid.Count).Where(Matters).DefaultIfEmpty(0);
        return FitSubset([.. kept.Select(k => Grid.IndexOf(grid[k]))], outputs);
    }

    // A first grid that the budget cuts short may end anywhere.
    private static GridShape FinalShape(SparseGrid start, IRefinement? refinement, int budget)
    {
        if (start.Count > budget)
        {
            return GridShape.SpatiallyAdaptive;
        }

        return (GridShape)Math.Max((int)LevelSet.ShapeOf(start), (int)(refinement?.Shape ?? GridShape.Full));
    }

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
        int before = Grid.Count;
        await RunAsync(source, Choose(source, _refinement?.Propose(state) ?? [], wanted, allowance), allowance);
        return Grid.Count > before;
    }

    // Takes groups, each with the points that the hierarchizer needs beside it, until there are enough.
    private SparseGrid Choose(GridRuns source, IEnumerable<IReadOnlyList<Node[]>> proposals, int wanted, int allowance)
    {
        int cost = 0;
        List<Node[]> chosen = [];
        SparseGrid? completed = _addsPoints ? Grid.Take(Grid.Count) : null;
        foreach (IReadOnlyList<Node[]> proposal in proposals)
        {
            IReadOnlyList<Node[]>? group = completed is null
                ? proposal
                : Complete(completed, proposal, Grid.Count + allowance + source.Known);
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

        return new SparseGrid(Grid.Dimension, [.. chosen.SelectMany(point => point)]);
    }

    private Fit FitSubset(int[] points, IReadOnlyList<(string Name, Func<Evaluation, double> Part)> outputs)
    {
        IEnumerable<double[]> all = outputs.Select(output => Values(output.Part));
        double[][] values = [.. all.Select(own => Array.ConvertAll(points, k => own[k]))];
        return _interpolator.Fit(
            Grid.Subset(points),
            [.. outputs.Select(output => output.Name)],
            values,
            isPlanned: false
        );
    }

    // The coarsest node at which a parameter has the value that this coordinate stands for.
    private Node? NodeAt(double unit, int t)
    {
        const int DeepestAdopted = 20;
        Parameter parameter = _space.Free[t];
        Node node = Node.Centre;
        while (node.Level < Math.Min(_maxLevels[t], DeepestAdopted))
        {
            double miss = unit - parameter.ToUnit(parameter.FromUnit(_interpolator.Basis.Factors[t].Point(node)));
            if (miss == 0)
            {
                return node;
            }

            node = new Node(node.Level + 1, (2 * node.Index) + Math.Sign(miss));
        }

        return null;
    }

    // Whether the grid has one of the coarser points that lie next to this one along an axis.
    private bool HasAncestor(Node[] point)
    {
        foreach ((int t, Node node) in point.Index())
        {
            foreach (int neighbour in (int[])[node.Index - 1, node.Index + 1])
            {
                int up = int.TrailingZeroCount(neighbour);
                bool isInner = neighbour > 0 && up < node.Level;
                if (
                    isInner
                    && Grid.IndexOf([.. point[..t], new Node(node.Level - up, neighbour >> up), .. point[(t + 1)..]])
                        >= 0
                )
                {
                    return true;
                }
            }
        }

        return false;
    }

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
        int cost = 0;
        for (int k = 0; k < points.Count; k++)
        {
            double[] point = _interpolator.Basis.Position(points[k]);
            cost += allowance < points.Count && !source.IsKnown(point) ? 1 : 0;
            if (cost > Math.Max(allowance, 0))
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
