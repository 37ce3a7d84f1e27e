using PluginSparse.Kernel;

namespace PluginSparse.Hierarchizers.BreadthFirst;

/// <summary>
/// Forward substitution (thesis, section 4.4.1). The layers of the search are the level sums. Taking a whole layer at once
/// lets the kernel do the work, and needs no path from the corners to each point.
/// </summary>
[ExportPart(
    typeof(IHierarchizer),
    "breadth-first",
    "Forward substitution by level sums: fundamental bases on any grid."
)]
internal sealed class BreadthFirstHierarchizer : IHierarchizer
{
    // The cost: this much for each coordinate, and one unit for so many pairs of points.
    private const double CostPerCoordinate = 60;
    private const double PairsPerUnit = 20;

    public Suitability Assess(GridShape shape, int points, TensorBasis basis) =>
        basis.Has(BasisProperties.Fundamental)
            ? Suitability.Correct(points * ((CostPerCoordinate * basis.Factors.Count) + (points / PairsPerUnit)))
            : Suitability.Refused($"it needs a fundamental basis, which '{basis.Name}' of this degree is not");

    public double[][] Hierarchize(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> values)
    {
        if (Assess(GridShape.SpatiallyAdaptive, grid.Count, basis).Refusal is { } reason)
        {
            throw new HierarchizationException(reason);
        }

        var matrix = new InterpolationMatrix(grid, basis);
        double[][] surpluses = [.. values.Select(_ => new double[grid.Count])];
        foreach (
            int[] layer in Enumerable
                .Range(0, grid.Count)
                .GroupBy(grid.LevelSum)
                .OrderBy(group => group.Key)
                .Select(group => group.ToArray())
        )
        {
            foreach ((int output, double[] coarser) in matrix.Multiply(surpluses, layer).Index())
            {
                for (int k = 0; k < layer.Length; k++)
                {
                    surpluses[output][layer[k]] = values[output][layer[k]] - coarser[k];
                }
            }
        }

        return surpluses;
    }
}
