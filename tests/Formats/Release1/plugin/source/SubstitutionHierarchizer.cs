using PluginSparse;

namespace MyPlugin;

/// <summary>For a fundamental basis, a surplus is what the coarser points leave unexplained at its own point.</summary>
[ExportPart(typeof(IHierarchizer), "part-name", "Forward substitution, from coarse to fine.")]
public sealed class SubstitutionHierarchizer : IHierarchizer
{
    public Suitability Assess(GridShape shape, int points, TensorBasis basis) =>
        basis.Has(BasisProperties.Fundamental) ? Suitability.Correct(cost: 100.0 * points * points * basis.Factors.Count) : Suitability.Refused("it needs a fundamental basis");

    public double[][] Hierarchize(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> values)
    {
        double[][] surpluses = [.. values.Select(output => output.ToArray())];
        int[] order = [.. Enumerable.Range(0, grid.Count).OrderBy(grid.LevelSum)];
        foreach ((int place, int point) in order.Index())
        {
            double[] position = basis.Position(grid[point]);
            foreach (int coarser in order.Take(place))
            {
                double weight = position.Select((x, t) => basis.Function(t, grid[coarser][t]).Evaluate(x)).Aggregate((a, b) => a * b);
                Array.ForEach(surpluses, output => output[point] -= weight * output[coarser]);
            }
        }

        return surpluses;
    }
}
