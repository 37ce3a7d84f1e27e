using PluginSparse.Grids;

namespace PluginSparse.Applications.Musculoskeletal;

/// <summary>How the rows of a table lie on the grid of a basis.</summary>
internal sealed class TableMatch
{
    /// <summary>
    /// A table that has this share of a regular or full grid is taken to be that grid with rows missing.
    /// </summary>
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
        _basis = basis;
        _boundary = basis.Has(BasisProperties.BoundaryPoints) && !options.Interior;
        (SparseGrid found, List<Evaluation> rows) = PlaceRows(table, space);
        SparseGrid meant = GridMeant(found, table, options, adaptive);
        Grid = meant.Subset([.. Enumerable.Range(0, meant.Count).OrderBy(k => Depth(meant, k))]);
        for (int k = 0; k < Grid.Count; k++)
        {
            double[] point = space.FromUnit(basis.Position(Grid[k]));
            int place = found.IndexOf(Grid[k]);
            if (place >= 0)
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

    // The grid points that the table has, and the row of each. All other rows become strays.
    private (SparseGrid Found, List<Evaluation> Rows) PlaceRows(ForceTable table, ParameterSpace space)
    {
        Dictionary<double, Node?> NodesOf(double[] values, int axis) =>
            values.ToDictionary(value => value, value => NodeAt(axis, space.Free[axis].ToUnit(value)));

        Dictionary<double, Node?> angles = NodesOf(table.Angles, 0);
        Dictionary<double, Node?> activations = NodesOf(table.Activations, 1);
        var found = new SparseGrid(2);
        List<Evaluation> rows = [];
        foreach (Evaluation row in table.Rows)
        {
            Node? angle = angles[row.Point[0]];
            Node? activation = activations[row.Point[1]];
            bool isOnGrid = angle.HasValue && activation.HasValue;
            if (isOnGrid && found.Add([angle!.Value, activation!.Value]))
            {
                rows.Add(row);
            }
            else
            {
                Strays.Add(row);
            }
        }

        return (found, rows);
    }

    private SparseGrid GridMeant(SparseGrid found, ForceTable table, GridOptions options, bool adaptive)
    {
        if (options.Level is int level)
        {
            return options.Create(_basis, level);
        }

        if (adaptive || Strays.Count > 0)
        {
            return found;
        }

        SparseGrid? regular = table.Fullness < 1 ? RegularGridOf(found, options) : null;
        return regular ?? WithAncestors(found);
    }

    private Node? NodeAt(int axis, double unit)
    {
        IBasis basis = _basis.Factors[axis];
        List<Node> path = _boundary ? [new Node(0, 0), new Node(0, 1), Node.Centre] : [Node.Centre];
        while (path[^1].Level < Math.Min(basis.MaxLevel, DeepestLevel))
        {
            Node parent = path[^1];
            int side = unit < basis.Point(parent) ? -1 : 1;
            path.Add(new Node(parent.Level + 1, (2 * parent.Index) + side));
        }

        double Miss(Node node) => Math.Abs(unit - basis.Point(node)) / Tolerance(node.Level);
        Node nearest = path.MinBy(Miss);
        bool isInRange = _boundary || unit is > 0 and < 1;
        return isInRange && Miss(nearest) <= 1 ? nearest : null;
    }

    private static double Tolerance(int level) => Math.ScaleB(CoarseTolerance, -2 * Math.Max(level - CoarseLevels, 0));

    // The coarsest regular grid that holds all the points, if they are nearly all of it.
    private SparseGrid? RegularGridOf(SparseGrid found, GridOptions options)
    {
        int deepest = _basis.Factors.Min(factor => factor.MaxLevel);
        for (int level = 1; level < deepest && NearlyAll * options.Count(_basis, level) <= found.Count; level++)
        {
            SparseGrid regular = options.Create(_basis, level);
            if (Enumerable.Range(0, found.Count).All(k => regular.IndexOf(found[k]) >= 0))
            {
                return regular;
            }
        }

        return null;
    }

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
