using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>The growing grid of one function: the value or a part of the policy (thesis, section 8.2.6).</summary>
internal sealed class AdaptiveGrid
{
    // Each round adds this share. Less follows kinks more closely, and takes more rounds.
    private const double Growth = 0.25;

    private readonly GridPlan _plan;
    private readonly IRefinement _refinement;
    private readonly int _points;
    private readonly double _noise;
    private readonly Func<Optimum, double> _part;
    private readonly SparseGrid _grid;
    private readonly List<double> _values = [];

    /// <param name="plan">The basis and the criterion.</param>
    /// <param name="points">The size to reach.</param>
    /// <param name="noise">Refinement ends early if no surplus of a round is above this.</param>
    /// <param name="part">The number to interpolate.</param>
    public AdaptiveGrid(GridPlan plan, int points, double noise, Func<Optimum, double> part)
    {
        _plan = plan;
        _refinement = plan.CreateRefinement();
        _points = points;
        _noise = noise;
        _part = part;
        _grid = plan.Start(points);
        Complete(0);
    }

    /// <summary>The interpolant in the steering basis, once there are values.</summary>
    public Interpolant? Rough { get; private set; }

    /// <summary>The points without a value; none once refinement is over.</summary>
    public IEnumerable<Node[]> Open =>
        Enumerable.Range(_values.Count, _grid.Count - _values.Count).Select(k => _grid[k].ToArray());

    public double Progress => Open.Any() ? Math.Min((double)_values.Count / _points, 1) : 1;

    /// <summary>Takes in the optima at the open points, and chooses the next ones.</summary>
    public void Advance(Func<Node[], Optimum> optimumAt)
    {
        int before = _values.Count;
        int count = _grid.Count;
        if (before == count)
        {
            return;
        }

        _values.AddRange([.. Open.Select(point => _part(optimumAt(point)))]);
        double[] values = [.. _values];
        Rough = _plan.Steer(_grid.Take(count), values);
        bool isOnlyNoise = before > 0 && Algebra.Vectors.MaxNorm(Rough.Surpluses[0].AsSpan(before)) <= _noise;
        if (count < _points && !isOnlyNoise)
        {
            Refine(Rough, values);
        }
    }

    private void Refine(Interpolant rough, double[] values)
    {
        int count = _grid.Count;
        var state = new RefinementState
        {
            Grid = rough.Grid,
            Basis = rough.Basis,
            Values = [values],
            Surpluses = new(rough.Surpluses),
            MaxLevels = [.. _plan.Interpolator.Basis.Factors.Select(factor => factor.MaxLevel)],
        };
        foreach (IReadOnlyList<Node[]> group in _refinement.Propose(state))
        {
            if (_grid.Count >= (1 + Growth) * count || _grid.Count + group.Count > _points)
            {
                break;
            }

            int settled = _grid.Count;
            foreach (Node[] point in group)
            {
                _grid.Add(point);
            }

            Complete(settled);
        }
    }

    /// <summary>The interpolant in the study's basis.</summary>
    public Fit Fit() => _plan.Interpolator.Fit(_grid, [""], [_values.ToArray()]);

    private void Complete(int settled)
    {
        Interpolator interpolator = _plan.Interpolator;
        const int Most = PortfolioOptions.MostGridPoints;
        if (_plan.AddsPoints && !interpolator.Hierarchizer.TryComplete(_grid, interpolator.Basis, settled, Most))
        {
            throw new InputException(
                "The hierarchizer would add more points than a grid may have. "
                    + "Choose a weakly fundamental basis, or leave the hierarchizer out.",
                "hierarchizer.name"
            );
        }
    }
}
