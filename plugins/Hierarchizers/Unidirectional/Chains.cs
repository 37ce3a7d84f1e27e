using PluginSparse.Grids;

namespace PluginSparse.Hierarchizers.Unidirectional;

/// <summary>
/// The unidirectional principle is correct if and only if the grid holds, for each function and each point at which it is
/// not zero, the chain from the one to the other in the reverse order of the dimensions (thesis, section 4.5.3).
/// </summary>
internal sealed class Chains(SparseGrid grid, TensorBasis basis)
{
    // A value below this is a zero of the exact function.
    private const double Rounding = 1e-14;

    // For each dimension, the nodes in the order in which they appeared, and which function is not zero at which point.
    private readonly Dictionary<Node, int>[] _numbers = [.. basis.Factors.Select(_ => new Dictionary<Node, int>())];
    private readonly List<List<bool>>[] _reaches = [.. basis.Factors.Select(_ => new List<List<bool>>())];
    private readonly List<int[]> _points = [];

    /// <summary>Whether every chain is there by the shape of the grid alone.</summary>
    public static bool AreComplete(GridShape shape, TensorBasis basis) =>
        shape == GridShape.Full || (shape == GridShape.WholeLevels && basis.Has(BasisProperties.WeaklyFundamental));

    /// <summary>Appends missing chain points, then theirs, and so on; if asked, also the parents of all points.</summary>
    public bool TryInsert(int settled, int limit, bool withParents)
    {
        if (AreComplete(LevelSet.ShapeOf(grid), basis))
        {
            return grid.Count <= limit;
        }

        var link = new Node[grid.Dimension];
        for (int k = 0; k < grid.Count && grid.Count <= limit; k++)
        {
            Register(k);
            for (int other = 0; k >= settled && other < k && grid.Count <= limit; other++)
            {
                Link(k, other, link);
                Link(other, k, link);
            }

            foreach (
                Node[] parent in withParents && k >= settled
                    ? Hierarchy.Parents(grid[k].ToArray(), basis.Has(BasisProperties.BoundaryPoints))
                    : []
            )
            {
                grid.Add(parent);
            }
        }

        return grid.Count <= limit;
    }

    private void Link(int function, int point, Node[] link)
    {
        int[] from = _points[function];
        int[] to = _points[point];
        for (int t = 0; t < link.Length; t++)
        {
            if (!_reaches[t][from[t]][to[t]])
            {
                return;
            }
        }

        grid[function].CopyTo(link);
        for (int t = link.Length - 1; t > 0; t--)
        {
            if (from[t] != to[t])
            {
                link[t] = grid[point][t];
                grid.Add(link);
            }
        }
    }

    private void Register(int k)
    {
        for (int t = 0; t < grid.Dimension; t++)
        {
            Node node = grid[k][t];
            if (_numbers[t].TryAdd(node, _numbers[t].Count))
            {
                _reaches[t].Add([]);
                foreach ((Node other, int number) in _numbers[t].OrderBy(entry => entry.Value))
                {
                    _reaches[t][number].AddRange(other == node ? [] : [Reaches(t, other, node)]);
                    _reaches[t][^1].Add(Reaches(t, node, other));
                }
            }
        }

        _points.Add([.. _numbers.Select((numbers, t) => numbers[grid[k][t]])]);
    }

    private bool Reaches(int t, Node function, Node point) =>
        !(point.Level < function.Level && basis.Factors[t].Properties.HasFlag(BasisProperties.WeaklyFundamental))
        && Math.Abs(basis.Function(t, function).Evaluate(basis.Factors[t].Point(point))) > Rounding;
}
