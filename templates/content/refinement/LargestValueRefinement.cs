using PluginSparse;
using PluginSparse.Grids;

namespace MyPlugin;

[ExportPart(typeof(IRefinement), "part-name", "Refines where the first output is largest, coarse points first.")]
public sealed class LargestValueRefinement : IRefinement
{
    public GridShape Shape => GridShape.SpatiallyAdaptive;

    public IEnumerable<IReadOnlyList<Node[]>> Propose(RefinementState state)
    {
        // A failed run has the value NaN, which sorts last here.
        SparseGrid grid = state.Grid;
        SparseGrid taken = grid.Take(grid.Count);
        foreach (
            int point in Enumerable
                .Range(0, grid.Count)
                .OrderByDescending(k => Math.ScaleB(Math.Abs(state.Values[0][k]), -grid.LevelSum(k)))
        )
        {
            Node[][] children =
            [
                .. Hierarchy.Children(grid[point].ToArray(), state.MaxLevels).Where(child => taken.Add(child)),
            ];
            if (children.Length > 0)
            {
                yield return children;
            }
        }
    }
}
