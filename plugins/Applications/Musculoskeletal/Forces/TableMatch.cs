using PluginSparse.Grids;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>How the rows of a table lie on the grid of a basis.</summary>
internal sealed class TableMatch
{
    /// <summary>A table that has this share of a regular or full grid is taken to be that grid with rows missing.</summary>
    public const double NearlyAll = 0.75;

    // On coarse levels a coordinate may be rounded to three decimals of its range. From level 6 on, the tolerance falls
    // faster than the spacing, or every number would be near some node.
    private const double CoarseTolerance = 6e-4;
    private const int CoarseLevels = 5;
    private const int DeepestLevel = 20;

    private readonly TensorBasis _basis;
    private readonly bool _boundary;

    public TableMatch(ForceTable table, ParameterSpace space, TensorBasis basis, GridOptions options, bool adaptive)
    {
        (_basis, _boundary) = (basis, basis.Has(BasisProperties.BoundaryPoints) && !options.Interior);
        Dictionary<double, Node?>[] nodes =
        [
            .. new[] { table.Angles, table.Activations }.Select(
                (values, t) => values.ToDictionary(value => value, value => NodeAt(t, space.Free[t].ToUnit(value)))
            ),
        ];
        SparseGrid found = new(2);
        List<Evaluation> rows = [];
        foreach (Evaluation row in table.Rows)
        {
            bool onGrid =
                nodes[0][row.Point[0]] is Node angle
                && nodes[1][row.Point[1]] is Node activation
                && found.Add([angle, activation]);
            (onGrid ? rows : Strays).Add(row);
        }

        Grid =
            options.Level is int level ? options.Create(basis, level)
            : adaptive || Strays.Count > 0 ? found
            : (table.Fullness < 1 ? RegularGridOf(found, options) : null) ?? WithAncestors(found);
        Grid = Grid.Subset([.. Enumerable.Range(0, Grid.Count).OrderBy(k => Depth(Grid, k))]);
        for (int k = 0; k < Grid.Count; k++)
        {
            double[] point = space.FromUnit(basis.Position(Grid[k]));
            if (found.IndexOf(Grid[k]) is int place and >= 0)
            {
                Runs.Add(rows[place] with { Point = point });
            }
            else
            {
                Missing.Add(point);
            }
        }

        Fits = Missing.Count == 0 && (Strays.Count == 0 || options.Level is not null);
    }

    /// <summary>The grid that the table stands for, coarse points first.</summary>
    public SparseGrid Grid { get; }

    /// <summary>The forces at the points of that grid which the table has.</summary>
    public List<Evaluation> Runs { get; } = [];

    /// <summary>The points of that grid which it lacks.</summary>
    public List<double[]> Missing { get; } = [];

    /// <summary>The rows that lie on no grid point of the basis.</summary>
    public List<Evaluation> Strays { get; } = [];

    public bool Fits { get; }

    /// <summary>A number that grows with the first regular grid to hold a point.</summary>
    public static int Depth(SparseGrid grid, int point) =>
        Math.Max(grid[point][0].Level, 1) + Math.Max(grid[point][1].Level, 1);

    private Node? NodeAt(int t, double unit)
    {
        IBasis basis = _basis.Factors[t];
        List<Node> path = _boundary ? [new Node(0, 0), new Node(0, 1), Node.Centre] : [Node.Centre];
        while (path[^1] is var node && node.Level < Math.Min(basis.MaxLevel, DeepestLevel))
        {
            path.Add(new Node(node.Level + 1, (2 * node.Index) + (unit < basis.Point(node) ? -1 : 1)));
        }

        double Miss(Node node) =>
            Math.Abs(unit - basis.Point(node))
            / Math.ScaleB(CoarseTolerance, -2 * Math.Max(node.Level - CoarseLevels, 0));
        Node nearest = path.MinBy(Miss);
        return Miss(nearest) <= 1 && (_boundary || unit is > 0 and < 1) ? nearest : null;
    }

    private SparseGrid? RegularGridOf(SparseGrid found, GridOptions options) =>
        Enumerable
            .Range(1, _basis.Factors.Min(factor => factor.MaxLevel) - 1)
            .TakeWhile(level => NearlyAll * options.Count(_basis, level) <= found.Count)
            .Select(level => options.Create(_basis, level))
            .FirstOrDefault(regular => Enumerable.Range(0, found.Count).All(k => regular.IndexOf(found[k]) >= 0));

    private SparseGrid WithAncestors(SparseGrid found)
    {
        SparseGrid closed = found.Take(found.Count);
        for (int k = 0; k < closed.Count; k++)
        {
            foreach (Node[] parent in Hierarchy.Parents(closed[k].ToArray(), _boundary))
            {
                closed.Add(parent);
            }
        }

        return closed;
    }
}
