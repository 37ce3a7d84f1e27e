using PluginSparse.Grids;
using PluginSparse.Kernel;

namespace PluginSparse.Tests.Fixtures;

/// <summary>Seeded grids, and the plain sum that the kernel is held against.</summary>
internal static class TestGrids
{
    public static SparseGrid Regular(TensorBasis basis, int level, int boundary = 1) =>
        RegularGrids.Sparse(basis.Factors.Count, level, basis.Has(BasisProperties.BoundaryPoints) ? boundary : null);

    /// <summary>Random children are added to a coarse grid, without their other ancestors.</summary>
    public static SparseGrid Adaptive(TensorBasis basis, int added, Random random, int maxLevel = 8)
    {
        SparseGrid grid = Regular(basis, 2);
        for (int goal = grid.Count + added; grid.Count < goal; )
        {
            Node[][] children =
            [
                .. Hierarchy.Children(
                    grid[grid.Count - 1 - (int)(grid.Count * Math.Pow(random.NextDouble(), 3))].ToArray(),
                    [.. basis.Factors.Select(_ => maxLevel)]
                ),
            ];
            Array.ForEach(random.GetItems(children.Length > 0 ? children : [grid[0].ToArray()], 1), child =>
                grid.Add(child)
            );
        }

        return grid;
    }

    /// <summary>The union of a few random full grids, with its points in random order.</summary>
    public static SparseGrid WholeLevels(TensorBasis basis, Random random)
    {
        int d = basis.Factors.Count,
            lowest = basis.Has(BasisProperties.BoundaryPoints) ? 0 : 1;
        int[] Top() =>
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(_ => random.Next(d))
                    .Aggregate(new int[d], (levels, t) => [.. levels.Select((level, s) => level + (s == t ? 1 : 0))])
                    .Select(level => level + lowest),
            ];
        SparseGrid grid = Subspaces.Grid(
            d,
            [
                .. Enumerable
                    .Range(0, 4)
                    .SelectMany(_ => Subspaces.Below(Top(), lowest))
                    .Distinct(SequenceComparer<int>.Instance),
            ]
        );
        return grid.Subset([.. Enumerable.Range(0, grid.Count).OrderBy(_ => random.Next())]);
    }

    public static double[] Sample(SparseGrid grid, TensorBasis basis, Func<double[], double> function) =>
        [.. Enumerable.Range(0, grid.Count).Select(k => function(basis.Position(grid[k])))];

    public static SplineSum Interpolate(SparseGrid grid, TensorBasis basis, Func<double[], double> function) =>
        new(
            grid,
            basis,
            Installed.Parts.Create<IHierarchizer>("auto").Hierarchize(grid, basis, [Sample(grid, basis, function)])
        );

    public static double At(this SplineSum sum, params double[] point)
    {
        double[] values = new double[sum.Outputs];
        sum.Evaluate(point, values);
        return values[0];
    }

    /// <summary>The sum over all grid points, differentiated once along each of the given dimensions.</summary>
    public static double PlainSum(
        SparseGrid grid,
        TensorBasis basis,
        double[] surpluses,
        double[] point,
        params int[] along
    ) =>
        Enumerable
            .Range(0, grid.Count)
            .Sum(k =>
                Enumerable
                    .Range(0, grid.Dimension)
                    .Aggregate(surpluses[k], (product, t) =>
                        product * basis.Function(t, grid[k][t]).Evaluate(point[t], along.Count(s => s == t))
                    )
            );
}
