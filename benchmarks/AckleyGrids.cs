using PluginSparse.Grids;

namespace PluginSparse.Benchmarks;

/// <summary>Ackley's function on [1.5, 6.5]^d, sampled on grids of cubic not-a-knot-modified splines.</summary>
internal static class AckleyGrids
{
    public static TensorBasis Basis(int dimension) =>
        new(
            "not-a-knot-modified",
            [.. Enumerable.Repeat(Bench.Parts.Create<IBasis>("not-a-knot-modified"), dimension)]
        );

    public static double[] Values(SparseGrid grid, TensorBasis basis) =>
        [.. Enumerable.Range(0, grid.Count).Select(k => Ackley(basis.Position(grid[k])))];

    /// <summary>A regular grid of a level, or a Novak–Ritter grid of at most so many points.</summary>
    public static SparseGrid Grid(string kind, int dimension, int size)
    {
        SparseGrid grid = RegularGrids.Sparse(dimension, kind == "regular" ? size : 3, null);
        TensorBasis basis = Basis(dimension);
        IRefinement refinement = Bench.Parts.Create<IRefinement>("novak-ritter");
        List<double> values = kind == "regular" ? [] : [.. Values(grid, basis)];
        while (kind != "regular" && grid.Count + (2 * dimension) <= size)
        {
            var state = new RefinementState
            {
                Grid = grid,
                Basis = basis,
                Values =
                [
                    [.. values],
                ],
                Surpluses = new(() => []),
                MaxLevels = [.. Enumerable.Repeat(20, dimension)],
            };
            foreach (Node[] point in refinement.Propose(state).First())
            {
                grid.Add(point);
                values.Add(Ackley(basis.Position(point)));
            }
        }

        return grid;
    }

    private static double Ackley(double[] unit) => Problems.Ackley(Array.ConvertAll(unit, u => 1.5 + (5 * u)));
}
