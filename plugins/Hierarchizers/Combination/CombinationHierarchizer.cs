using PluginSparse.Grids;

namespace PluginSparse.Hierarchizers.Combination;

[ExportPart(
    typeof(IHierarchizer),
    "combination",
    "The combination technique: a weighted sum of full-grid interpolants, on regular and dimension-adaptive grids."
)]
internal sealed class CombinationHierarchizer : FullGridHierarchizer
{
    // The weight of l is the sum of (-1)^|z| over the z in {0, 1}^d with l + z in the set: a difference along each dimension.
    protected override IEnumerable<(int[] Top, int Weight)> FullGrids(LevelSet levels)
    {
        int[] weights = [.. levels.Levels.Select(_ => 1)];
        for (int t = 0; t < levels.Levels[0].Length; t++)
        {
            int[] before = weights;
            weights =
            [
                .. before.Select(
                    (weight, subspace) =>
                        weight - (levels.Neighbour(subspace, t, 1) is int finer and >= 0 ? before[finer] : 0)
                ),
            ];
        }

        return levels.Levels.Zip(weights).Where(grid => grid.Second != 0);
    }
}
