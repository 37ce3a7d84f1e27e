using PluginSparse.Algebra;
using PluginSparse.Grids;

namespace PluginSparse.Hierarchizers.LinearSystem;

[ExportPart(
    typeof(IHierarchizer),
    "linear-system",
    "Dense LU of the whole interpolation matrix: any grid and basis, in cubic time."
)]
internal sealed class LinearSystemHierarchizer : IHierarchizer
{
    // The matrix then takes 3.2 GB.
    private const int MostPoints = 20_000;

    // The factorization costs one unit for so many triples of points.
    private const double TriplesPerUnit = 20;

    public Suitability Assess(GridShape shape, int points, TensorBasis basis) =>
        points <= MostPoints
            ? Suitability.Correct((double)points * points * ((points / TriplesPerUnit) + basis.Factors.Count))
            : Suitability.Refused(
                Invariant($"its dense matrix is limited to {MostPoints:N0} points, and the grid can have {points:N0}")
            );

    public double[][] Hierarchize(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> values)
    {
        if (Assess(GridShape.SpatiallyAdaptive, grid.Count, basis).Refusal is { } reason)
        {
            throw new HierarchizationException(reason);
        }

        var factors = new DenseLu(Assemble(grid, basis));
        return factors.IsSingular
            ? throw new HierarchizationException("the interpolation matrix is singular")
            : [.. values.Select(output => factors.Solve(output))];
    }

    private static double[][] Assemble(SparseGrid grid, TensorBasis basis)
    {
        double[][] rows =
        [
            .. Enumerable.Range(0, grid.Count).Select(_ => Enumerable.Repeat(1.0, grid.Count).ToArray()),
        ];
        foreach ((int t, GridAxis axis) in GridAxis.Of(grid).Index())
        {
            int[] places = [.. Enumerable.Range(0, grid.Count).Select(k => axis.IndexOf(grid[k][t]))];
            PiecewisePolynomial[] functions = [.. axis.Nodes.Select(node => basis.Function(t, node))];
            foreach (IGrouping<int, int> sharing in Enumerable.Range(0, grid.Count).GroupBy(k => places[k]))
            {
                double x = basis.Factors[t].Point(axis.Nodes[sharing.Key]);
                double[] byNode = Array.ConvertAll(functions, function => function.Evaluate(x));
                double[] byPoint = Array.ConvertAll(places, place => byNode[place]);
                foreach (int row in sharing)
                {
                    System.Numerics.Tensors.TensorPrimitives.Multiply(rows[row], byPoint, rows[row]);
                }
            }
        }

        return rows;
    }
}
