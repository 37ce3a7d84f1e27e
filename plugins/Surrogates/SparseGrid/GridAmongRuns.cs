using PluginSparse.Grids;

namespace PluginSparse.Surrogates.SparseGrids;

/// <summary>The sparse grid that a table of runs holds: the points of a first grid, and their descendants, that were run.</summary>
internal sealed class GridAmongRuns
{
    // A point comes back from the user's units within this share of the box.
    private const double Resolution = 1.0 / (1L << 36);

    // Several nodes may round to one run where parameters are discrete, and their number multiplies by each of those.
    private const int MostPointsPerRun = 16;

    private readonly RunTable _runs;
    private readonly Interpolator _interpolator;
    private readonly int[] _deepest;
    private readonly SparseGrid _grid;
    private readonly Dictionary<long[], int> _runByKey = new(SequenceComparer<long>.Instance);
    private readonly List<int> _runOfPoint = [];
    private readonly HashSet<int> _onGrid = [];

    public GridAmongRuns(RunTable runs, Interpolator interpolator, SparseGrid first)
    {
        _runs = runs;
        _interpolator = interpolator;
        _deepest = DiscreteAxes.DeepestLevels(runs.Space, interpolator.Basis);
        _grid = new SparseGrid(first.Dimension);
        foreach ((int run, double[] point) in runs.Points.Index())
        {
            _runByKey.TryAdd(Key(point), run);
        }

        for (int k = 0; k < first.Count; k++)
        {
            AddIfRun(first[k]);
        }

        for (int k = 0; k < Count && Count < MostPointsPerRun * runs.Points.Count; k++)
        {
            foreach (Node[] child in Hierarchy.Children(_grid[k].ToArray(), _deepest))
            {
                AddIfRun(child);
            }
        }
    }

    public int Count => _grid.Count;

    /// <summary>Whether a run, or an earlier one that it repeats, is at a grid point.</summary>
    public bool IsOnGrid(int run) => _onGrid.Contains(_runByKey[Key(_runs.Points[run])]);

    /// <summary>The positions of the first of these points that have not been run, without repeats.</summary>
    public List<double[]> Unrun(IEnumerable<Node[]> points, int count) =>
        [
            .. points
                .Select(point => Position(point))
                .Where(position => !_runByKey.ContainsKey(Key(position)))
                .DistinctBy(Key, SequenceComparer<long>.Instance)
                .Take(count),
        ];

    public Interpolant Interpolate()
    {
        if (Count == 0)
        {
            throw new HierarchizationException(
                "no run lies on a sparse grid. Leave out [surrogate], [basis] and [grid] for one that takes any runs"
            );
        }

        return _interpolator.Fit(_grid, _runs.Outputs, Values(), isPlanned: false).Interpolant;
    }

    public RefinementState State()
    {
        double[][] values = Values();
        return new RefinementState
        {
            Grid = _grid,
            Basis = _interpolator.Basis,
            Values = values,
            Surpluses = new(() => _interpolator.Surpluses(_grid, values, isPlanned: false)),
            MaxLevels = _deepest,
        };
    }

    private static long[] Key(double[] point) => Array.ConvertAll(point, unit => (long)Math.Round(unit / Resolution));

    private double[] Position(ReadOnlySpan<Node> point) => _runs.Space.Snap(_interpolator.Basis.Position(point));

    private double[][] Values() => [.. _runs.Values.Select(values => _runOfPoint.Select(run => values[run]).ToArray())];

    private void AddIfRun(ReadOnlySpan<Node> point)
    {
        if (_runByKey.TryGetValue(Key(Position(point)), out int run) && _grid.Add(point))
        {
            _runOfPoint.Add(run);
            _onGrid.Add(run);
        }
    }
}
