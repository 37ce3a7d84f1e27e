using PluginSparse.Algebra;

namespace PluginSparse.Applications.Topology.Surrogates;

/// <summary>
/// Surpluses in the piecewise linear basis. The thesis refines by them whatever the basis, as each tells of the
/// function near its own point only, and they need no linear system.
/// </summary>
internal static class HatSurpluses
{
    /// <summary>For each point, the surplus of each output; zero where a run that it rests on has failed.</summary>
    public static double[][] Of(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> values)
    {
        double[][] surpluses =
        [
            .. Enumerable.Range(0, grid.Count).Select(k => values.Select(output => output[k]).ToArray()),
        ];
        for (int t = 0; t < grid.Dimension; t++)
        {
            double[][] before = surpluses;
            surpluses = [.. before];
            for (int k = 0; k < grid.Count; k++)
            {
                foreach ((int other, double weight) in Neighbours(grid, basis.Factors[t], k, t))
                {
                    surpluses[k] = Vectors.Add(surpluses[k], -weight, before[other]);
                }
            }
        }

        return Array.ConvertAll(surpluses, own => own.All(double.IsFinite) ? own : new double[own.Length]);
    }

    // The coarser points on both sides with their weights in linear interpolation, or the one that the grid has.
    private static (int Point, double Weight)[] Neighbours(SparseGrid grid, IBasis basis, int point, int axis)
    {
        Node[] nodes = [.. grid[point]];
        Node own = nodes[axis];
        if (own.Level == 0)
        {
            return [];
        }

        List<(int Point, double Distance)> found = [];
        foreach (int index in new[] { own.Index - 1, own.Index + 1 })
        {
            int up = Math.Min(int.TrailingZeroCount(index), own.Level);
            var beside = new Node(own.Level - up, index >> up);
            nodes[axis] = beside;
            if (grid.IndexOf(nodes) >= 0)
            {
                double position = beside.Level == 0 ? beside.Index : basis.Point(beside);
                found.Add((grid.IndexOf(nodes), Math.Abs(position - basis.Point(own))));
            }
        }

        double total = found.Sum(other => 1 / other.Distance);
        return [.. found.Select(other => (other.Point, 1 / other.Distance / total))];
    }
}
