using PluginSparse.Algebra;

namespace PluginSparse.Applications.Topology.Surrogates;

/// <summary>
/// Surpluses in the piecewise linear basis. The thesis refines by them whatever the basis, as each tells of the function
/// near its own point only, and they need no linear system.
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
            surpluses =
            [
                .. before.Select(
                    (own, k) =>
                        Neighbours(grid, basis.Factors[t], k, t)
                            .Aggregate(own, (rest, other) => Vectors.Add(rest, -other.Weight, before[other.Point]))
                ),
            ];
        }

        return Array.ConvertAll(surpluses, own => own.All(double.IsFinite) ? own : new double[own.Length]);
    }

    // The coarser points on both sides with their weights in linear interpolation, or the one that the grid has.
    private static (int Point, double Weight)[] Neighbours(SparseGrid grid, IBasis basis, int point, int axis)
    {
        Node[] nodes = [.. grid[point]];
        Node own = nodes[axis];
        (int Point, double Distance) Beside(int index)
        {
            int up = Math.Min(int.TrailingZeroCount(index), own.Level);
            nodes[axis] = new Node(own.Level - up, index >> up);
            return (
                grid.IndexOf(nodes),
                nodes[axis].Level == 0
                    ? Math.Abs(nodes[axis].Index - basis.Point(own))
                    : Math.Abs(basis.Point(nodes[axis]) - basis.Point(own))
            );
        }

        (int Point, double Distance)[] found =
            own.Level == 0
                ? []
                : [.. new[] { Beside(own.Index - 1), Beside(own.Index + 1) }.Where(other => other.Point >= 0)];
        return [.. found.Select(other => (other.Point, 1 / other.Distance / found.Sum(each => 1 / each.Distance)))];
    }
}
