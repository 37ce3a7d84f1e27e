using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>How the study wants its grids made, checked before anything is solved.</summary>
internal sealed class GridPlan
{
    private const string DefaultRefinement = "surplus";

    // The default basis is the thesis', since the host's overshoots next to kinks. It has boundary
    // points, 3^d of them on the first level, so beyond this many stocks a modified one takes its place.
    private const int MostStocksWithBoundary = 5;

    // By the number of stocks; the last serves for more.
    private static readonly (int Policy, int Value)[] s_defaultPoints =
    [
        (100, 100),
        (800, 800),
        (1500, 1500),
        (2000, 2000),
        (2000, 2500),
    ];

    // Unless the study sets a level, the regular grid from which refinement starts has at most this share of the
    // points.
    private const double StartShare = 0.25;
    private const int DeepestStart = 5;

    private readonly GridOptions _grid;
    private readonly IPartProvider _parts;
    private readonly IHierarchizer _automatic;

    public GridPlan(PortfolioOptions options, GridOptions grid, TensorBasis chosen, IPartProvider parts)
    {
        int stocks = chosen.Factors.Count;
        var interpolator = new Interpolator(Preferred(chosen, parts), parts);
        (int policy, int value) = s_defaultPoints[Math.Min(stocks, s_defaultPoints.Length) - 1];
        PolicyPoints = options.PolicyPoints ?? policy;
        ValuePoints = options.ValuePoints ?? value;
        Interpolator = interpolator;
        _parts = parts;
        _grid = grid;
        CheckGrid();
        var shape = (GridShape)Math.Max((int)LevelSet.ShapeOf(Start(PolicyPoints)), (int)CreateRefinement().Shape);
        AddsPoints = interpolator.Require(shape, Math.Max(PolicyPoints, ValuePoints)).AddsPoints;

        // As in the thesis, hat functions steer the refinement: their surpluses are local and cost one pass.
        string hat = interpolator.Basis.Has(BasisProperties.BoundaryPoints) ? "hat" : "hat-modified";
        Steering = parts.Names<IBasis>().Contains(hat)
            ? Uniform(hat, parts.Create<IBasis>(hat), stocks)
            : interpolator.Basis;
        _automatic = parts.Create<IHierarchizer>("auto");
    }

    public int PolicyPoints { get; }

    public int ValuePoints { get; }

    public Interpolator Interpolator { get; }

    /// <summary>Whether the study's hierarchizer adds points of its own.</summary>
    public bool AddsPoints { get; }

    /// <summary>The basis whose surpluses choose new points and give warm starts.</summary>
    public TensorBasis Steering { get; }

    /// <summary>A text with all of the plan that decides the grids.</summary>
    public string Identity
    {
        get
        {
            TensorBasis basis = Interpolator.Basis;
            string degrees = string.Join(' ', basis.Factors.Select(factor => factor.Degree));
            string refinement = _parts.ChosenName<IRefinement>() ?? DefaultRefinement;
            string options =
                _parts.ChosenOptions<IBasis>()
                + _parts.ChosenOptions<IRefinement>()
                + _parts.ChosenOptions<IHierarchizer>();
            return Invariant(
                $"{PolicyPoints} {ValuePoints} {_grid} {basis.Name} {degrees} {refinement} {AddsPoints}{options}"
            );
        }
    }

    public SparseGrid Start(int points) =>
        _grid.Create(Interpolator.Basis, _grid.LevelWithin(Interpolator.Basis, StartShare * points, DeepestStart));

    public IRefinement CreateRefinement() => _parts.CreateChosen<IRefinement>(DefaultRefinement);

    public Interpolant Steer(SparseGrid grid, double[] values) =>
        new(grid, Steering, [""], _automatic.Hierarchize(grid, Steering, [values]));

    private static TensorBasis Uniform(string name, IBasis factor, int stocks) =>
        new(name, [.. Enumerable.Repeat(factor, stocks)]);

    private static TensorBasis Preferred(TensorBasis chosen, IPartProvider parts)
    {
        int stocks = chosen.Factors.Count;
        string name = stocks <= MostStocksWithBoundary ? "weakly-fundamental-not-a-knot" : "fundamental-modified";
        bool isOpen = parts.ChosenName<IBasis>() is null && parts.Names<IBasis>().Contains(name);
        return isOpen ? Uniform(name, parts.CreateChosen<IBasis>(name), stocks) : chosen;
    }

    private void CheckGrid()
    {
        if (_grid.Interior)
        {
            throw new InputException(
                "Value and policy do not vanish on the boundary. Remove this key; "
                    + "a modified basis needs no boundary points.",
                "grid.interior"
            );
        }

        if (_grid.Count(Interpolator.Basis, _grid.Level ?? 1) > PortfolioOptions.MostGridPoints)
        {
            throw new InputException(
                Invariant($"This grid has more than the limit of {PortfolioOptions.MostGridPoints:N0} ")
                    + "points. Lower the level.",
                "grid.level"
            );
        }
    }
}
