using PluginSparse.Grids;
using PluginSparse.Integrals;

namespace PluginSparse.Refinement.Surplus;

internal sealed record SurplusOptions : PartOptions
{
    [Description(
        "The share of new points that are simply the coarsest missing ones, which finds features that no surplus shows yet."
    )]
    [Range(0.0, 1.0)]
    public double Exploration { get; init; } = 0.1;
}

/// <summary>
/// Refinement by surpluses (Pflüger, 2010), but point by point: adding all 2d children of a point wastes most runs where
/// only some parameters matter. A missing point is judged by its parents in all dimensions, and comes with those of its
/// ancestors that are missing too.
/// </summary>
[ExportPart(
    typeof(IRefinement),
    "surplus",
    "Adds points where the surpluses are large, for a small error over the whole box. The default for approximation."
)]
internal sealed class SurplusRefinement(SurplusOptions options) : IRefinement
{
    // Contributions below this share of an output's range are rounding, and all equal.
    private const double Rounding = 1e-15;

    private int _proposed;
    private int _explored;

    public GridShape Shape => GridShape.SpatiallyAdaptive;

    public IEnumerable<IReadOnlyList<Node[]>> Propose(RefinementState state)
    {
        SparseGrid grid = state.Grid;
        SparseGrid planned = grid.Take(grid.Count);
        double[] sizes = Contributions.Of(state);
        bool boundary = Enumerable.Range(0, grid.Count).Any(k => grid[k].ToArray().Any(node => node.Level == 0));
        Node[][] byLevel = [.. MissingChildren(state).OrderBy(point => point.Sum(node => Math.Max(node.Level, 1)))];
        Queue<Node[]> coarsest = new(byLevel);
        Queue<Node[]> promising = new(byLevel.OrderByDescending(point => Promise(point, state, sizes, boundary)));
        while (coarsest.Count > 0 && promising.Count > 0)
        {
            bool explores = _explored + 1 <= options.Exploration * _proposed;
            List<Node[]> group = [];
            Plan(explores ? coarsest.Dequeue() : promising.Dequeue(), group);
            _proposed += group.Count;
            _explored += explores ? group.Count : 0;
            if (group.Count > 0)
            {
                yield return group;
            }
        }

        void Plan(Node[] point, List<Node[]> group)
        {
            if (planned.Add(point))
            {
                foreach (Node[] parent in Hierarchy.Parents(point, boundary))
                {
                    Plan(parent, group);
                }

                group.Add(point);
            }
        }
    }

    private static IEnumerable<Node[]> MissingChildren(RefinementState state)
    {
        var seen = new SparseGrid(state.Grid.Dimension);
        for (int k = 0; k < state.Grid.Count; k++)
        {
            foreach (Node[] child in Hierarchy.Children(state.Grid[k].ToArray(), state.MaxLevels))
            {
                if (state.Grid.IndexOf(child) < 0 && seen.Add(child))
                {
                    yield return child;
                }
            }
        }
    }

    // A point whose parents have all failed will probably fail too.
    private static double Promise(Node[] point, RefinementState state, double[] sizes, bool boundary)
    {
        int[] parents = [.. Hierarchy.Parents(point, boundary).Select(parent => state.Grid.IndexOf(parent))];
        double[] known =
        [
            .. parents
                .Where(k => k >= 0 && !double.IsNaN(state.Values[0][k]))
                .Select(k => Math.Max(sizes[k], Rounding)),
        ];
        return known.Length == 0 ? 0 : Math.Sqrt(known.Max() * known.Min()) / (1 + parents.Count(k => k < 0));
    }
}
