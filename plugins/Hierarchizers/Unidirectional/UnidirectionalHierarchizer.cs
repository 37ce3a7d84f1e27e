using PluginSparse.Grids;
using PluginSparse.Kernel;

namespace PluginSparse.Hierarchizers.Unidirectional;

/// <summary>The thesis' algorithm 4.1.</summary>
[ExportPart(
    typeof(IHierarchizer),
    "unidirectional",
    "Interpolates pole by pole: full grids, and other grids after it has added their chain points."
)]
internal class UnidirectionalHierarchizer : IHierarchizer
{
    private const double CostPerCoordinate = 50;

    // A residual above this share of the values is no rounding.
    private const double Acceptable = 1e-8;

    public virtual Suitability Assess(GridShape shape, int points, TensorBasis basis) =>
        Suitability.Correct(
            CostPerCoordinate * points * basis.Factors.Count,
            addsPoints: !Chains.AreComplete(shape, basis)
        );

    public virtual bool TryComplete(SparseGrid grid, TensorBasis basis, int settled, int limit) =>
        new Chains(grid, basis).TryInsert(settled, limit, withParents: false);

    public double[][] Hierarchize(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> values)
    {
        GridShape shape = LevelSet.ShapeOf(grid);
        if (Assess(shape, grid.Count, basis).Refusal is { } reason)
        {
            throw new HierarchizationException(reason);
        }

        // Looking for a missing chain takes far longer than seeing its effect.
        double[][] surpluses = [.. values.Select(Sweeps(basis).Over(grid))];
        double Residual() =>
            new InterpolationMatrix(grid, basis).RelativeResidual(
                surpluses,
                values,
                [.. Enumerable.Range(0, grid.Count)]
            );
        if (Chains.AreComplete(shape, basis) || Residual() <= Acceptable)
        {
            return surpluses;
        }

        throw new HierarchizationException(
            "the grid lacks chain points, without which the unidirectional principle is not correct"
        );
    }

    protected virtual UnidirectionalSweeps Sweeps(TensorBasis basis) => new(basis);
}
