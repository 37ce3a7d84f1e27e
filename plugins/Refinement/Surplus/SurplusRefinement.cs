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
        SparseGrid grid = state.Grid,
            candidates = new(grid.Dimension),
            planned = grid.Take(grid.Count);
        double[] sizes = Contributions.Of(state);
        bool boundary = Enumerable.Range(0, grid.Count).Any(k => grid[k].ToArray().Any(node => node.Level == 0));
        for (int k = 0; k < grid.Count; k++)
        {
            foreach (
                Node[] child in Hierarchy
                    .Children(grid[k].ToArray(), state.MaxLevels)
                    .Where(child => grid.IndexOf(child) < 0)
            )
            {
                candidates.Add(child);
            }
        }

        // A point whose parents have all failed will probably fail too.
        double Promise(int candidate)
        {
            int[] parents =
            [
                .. Hierarchy.Parents(candidates[candidate].ToArray(), boundary).Select(parent => grid.IndexOf(parent)),
            ];
            double[] known =
            [
                .. parents
                    .Where(k => k >= 0 && !double.IsNaN(state.Values[0][k]))
                    .Select(k => Math.Max(sizes[k], Rounding)),
            ];
            return known.Length == 0 ? 0 : Math.Sqrt(known.Max() * known.Min()) / (1 + parents.Count(k => k < 0));
        }

        int[] coarsest =
        [
            .. Enumerable
                .Range(0, candidates.Count)
                .OrderBy(k => candidates[k].ToArray().Sum(node => Math.Max(node.Level, 1))),
        ];
        int[] promising = [.. coarsest.OrderByDescending(Promise)];
        for (int nextCoarse = 0, nextPromising = 0; nextCoarse < coarsest.Length && nextPromising < promising.Length; )
        {
            bool explore = _explored + 1 <= options.Exploration * _proposed;
            List<Node[]> group = [];
            Plan(candidates[explore ? coarsest[nextCoarse++] : promising[nextPromising++]].ToArray(), group);
            (_proposed, _explored) = (_proposed + group.Count, _explored + (explore ? group.Count : 0));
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
}
