using PluginSparse.Algebra;
using PluginSparse.Grids;
using PluginSparse.Kernel;

namespace PluginSparse.Hierarchizers.Combination;

[ExportPart(
    typeof(IHierarchizer),
    "residual",
    "Interpolates the residual on each largest full grid in turn, on regular and dimension-adaptive grids."
)]
internal sealed class ResidualHierarchizer : FullGridHierarchizer
{
    protected override IEnumerable<(int[] Top, int Weight)> FullGrids(LevelSet levels) =>
        levels.Maximal().OrderByDescending(top => top.Sum()).Select(top => (top, 1));

    protected override Func<double[][], int[], double[][]> Data(
        SparseGrid grid,
        TensorBasis basis,
        IReadOnlyList<double[]> values
    )
    {
        var matrix = new InterpolationMatrix(grid, basis);
        Func<double[][], int[], double[][]> given = base.Data(grid, basis, values);
        return (surpluses, points) =>
            [
                .. given(surpluses, points)
                    .Zip(matrix.Multiply(surpluses, points), (wanted, reached) => Vectors.Subtract(wanted, reached)),
            ];
    }
}
