using PluginSparse.Grids;

namespace PluginSparse.Hierarchizers.Sweeps;

[ExportPart(
    typeof(IHierarchizer),
    "lu-sweeps",
    "One-dimensional LU factors swept along the poles: any basis on regular and dimension-adaptive grids, in linear time."
)]
internal sealed class LuSweepsHierarchizer : IHierarchizer
{
    private const double CostPerCoordinate = 40;

    public Suitability Assess(GridShape shape, int points, TensorBasis basis) =>
        shape == GridShape.SpatiallyAdaptive
            ? Suitability.Refused(LevelSet.Requirement)
            : Suitability.Correct(CostPerCoordinate * points * basis.Factors.Count);

    public double[][] Hierarchize(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> values)
    {
        Poles[] poles = Poles.Of(grid, LevelSet.Require(grid));
        return [.. values.Select(new LuSweeps(poles, basis).Apply)];
    }
}
