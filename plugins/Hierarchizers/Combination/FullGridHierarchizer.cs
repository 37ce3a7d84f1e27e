using PluginSparse.Grids;

namespace PluginSparse.Hierarchizers.Combination;

/// <summary>A method that adds up the surpluses of interpolants on full grids within a sparse one (thesis, section 4.3).</summary>
internal abstract class FullGridHierarchizer : IHierarchizer
{
    // Each point lies in about as many full grids as there are dimensions.
    private const double CostPerCoordinateAndGrid = 500;

    public Suitability Assess(GridShape shape, int points, TensorBasis basis) =>
        shape == GridShape.SpatiallyAdaptive
            ? Suitability.Refused(LevelSet.Requirement)
            : Suitability.Correct(CostPerCoordinateAndGrid * points * basis.Factors.Count * basis.Factors.Count);

    public double[][] Hierarchize(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> values)
    {
        LevelSet levels = LevelSet.Require(grid);
        var sweeps = new UnidirectionalSweeps(basis);
        Func<double[][], int[], double[][]> data = Data(grid, basis, values);
        double[][] surpluses = [.. values.Select(_ => new double[grid.Count])];
        foreach ((int[] top, int weight) in FullGrids(levels))
        {
            int[] points =
            [
                .. Subspaces
                    .Below(top, levels.Lowest)
                    .SelectMany(vector => levels.Points(levels.IndexOf(vector)).ToArray()),
            ];
            foreach (
                (double[] sum, double[] own) in surpluses.Zip(
                    data(surpluses, points).Select(sweeps.Over(grid.Subset(points)))
                )
            )
            {
                for (int k = 0; k < points.Length; k++)
                {
                    sum[points[k]] += weight * own[k];
                }
            }
        }

        return surpluses;
    }

    /// <summary>The top level vector and the weight of each full grid.</summary>
    protected abstract IEnumerable<(int[] Top, int Weight)> FullGrids(LevelSet levels);

    /// <summary>From the surpluses so far and the points of a full grid, the values to interpolate there.</summary>
    protected virtual Func<double[][], int[], double[][]> Data(
        SparseGrid grid,
        TensorBasis basis,
        IReadOnlyList<double[]> values
    ) => (_, points) => [.. values.Select(output => Array.ConvertAll(points, k => output[k]))];
}
