using PluginSparse.Algebra;
using PluginSparse.Grids;
using PluginSparse.Integrals;

namespace PluginSparse.Refinement.DimensionAdaptive;

/// <summary>
/// Adds whole subspaces, after Gerstner and Griebel (2003). Of those that keep the levels downward closed, it prefers the
/// ones whose coarser neighbours contribute most per point.
/// </summary>
[ExportPart(
    typeof(IRefinement),
    "dimension-adaptive",
    "Adds whole levels along the parameters that matter, which keeps the fast hierarchizers correct."
)]
internal sealed class DimensionAdaptiveRefinement : IRefinement
{
    // Contributions below this share of an output's range are rounding; the smallest subspace then goes first.
    private const double Rounding = 1e-15;

    // A batch takes no subspace that promises less than this share of the best one's gain per point.
    private const double WorthTaking = 0.03;

    public GridShape Shape => GridShape.WholeLevels;

    public IEnumerable<IReadOnlyList<Node[]>> Propose(RefinementState state)
    {
        if (LevelSet.Of(state.Grid) is not { } set)
        {
            throw new InputException(
                "Dimension-adaptive refinement has to start from whole, downward-closed levels. Set boundary to 0 or 1.",
                "grid.boundary"
            );
        }

        double[] sizes = Contributions.Of(state);
        double[] gains =
        [
            .. set.Levels.Select(
                (_, subspace) =>
                    Math.Max(Vectors.Norm([.. set.Points(subspace).ToArray().Select(k => sizes[k])]), Rounding)
            ),
        ];
        int d = state.Grid.Dimension;
        var ranked = (
            from candidate in set
                .Levels.SelectMany(levels =>
                    Enumerable.Range(0, d).Where(t => levels[t] < state.MaxLevels[t]).Select(t => Moved(levels, t, 1))
                )
                .Distinct(SequenceComparer<int>.Instance)
            let coarser = Enumerable
                .Range(0, d)
                .Where(t => candidate[t] > set.Lowest)
                .Select(t => set.IndexOf(Moved(candidate, t, -1)))
                .ToArray()
            where set.IndexOf(candidate) < 0 && !coarser.Contains(-1)
            let promise = Math.Sqrt(coarser.Max(k => gains[k]) * coarser.Min(k => gains[k]) / Subspaces.Size(candidate))
            orderby promise descending
            select (Levels: candidate, Promise: promise)
        ).ToList();
        return ranked
            .TakeWhile(entry => entry.Promise >= WorthTaking * ranked[0].Promise)
            .Select(entry => Points(entry.Levels));
    }

    private static int[] Moved(int[] levels, int dimension, int step) =>
        [.. levels.Select((level, t) => t == dimension ? level + step : level)];

    private static Node[][] Points(int[] levels)
    {
        SparseGrid subspace = Subspaces.Grid(levels.Length, [levels]);
        return [.. Enumerable.Range(0, subspace.Count).Select(k => subspace[k].ToArray())];
    }
}
