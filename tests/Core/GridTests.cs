using PluginSparse.Grids;

namespace PluginSparse.Tests.Core;

public class GridTests
{
    // Tables 2.1 and 2.2 of the thesis: the interior points, and the ratios for b = 0 to 5 as they are printed.
    [Theory]
    [InlineData(3, 3, 1, new[] { 123.0, 27.0, 9.00, 9.00, 9.00, 9.00 })]
    [InlineData(3, 5, 31, new[] { 22.7, 7.3, 3.39, 1.84, 1.26, 1.26 })]
    [InlineData(3, 7, 351, new[] { 10.9, 4.3, 2.37, 1.55, 1.21, 1.07 })]
    [InlineData(3, 10, 7423, new[] { 6.0, 2.9, 1.83, 1.36, 1.16, 1.06 })]
    [InlineData(10, 12, 241, new[] { 1.0e7, 10046, 1879, 246.0, 5.2, 5.2 })]
    [InlineData(10, 17, 1862145, new[] { 1.7e5, 984, 298, 86.5, 24.2, 6.8 })]
    public void Sizes_are_those_of_the_thesis(int d, int n, int interior, double[] ratios)
    {
        Assert.Equal(interior, RegularGrids.Count(d, n - d + 1, null), 1e-6);
        for (int b = 0; b < ratios.Length; b++)
        {
            double lastDigit =
                ratios[b] > 1e5 ? Math.Pow(10, Math.Floor(Math.Log10(ratios[b])) - 1)
                : ratios[b] > 250 ? 1
                : d == 3 && b > 1 ? 0.01
                : 0.1;
            Assert.Equal(ratios[b], RegularGrids.Count(d, n - d + 1, b) / interior, lastDigit / 2);
        }
    }

    [Fact]
    public void Generated_grids_have_that_many_distinct_points()
    {
        foreach (
            (int d, int level, int? boundary) in from d in Enumerable.Range(1, 4)
            from level in Enumerable.Range(1, 4)
            from b in new int?[] { null, 0, 1, 2, 3, 6 }
            select (d, level, b)
        )
        {
            SparseGrid grid = RegularGrids.Sparse(d, level, boundary);
            Assert.Equal(RegularGrids.Count(d, level, boundary), grid.Count, 1e-6);
            Assert.All(Enumerable.Range(0, grid.Count), k => Assert.Equal(k, grid.IndexOf(grid[k])));
        }
    }

    [Fact]
    public void Shapes_are_recognized()
    {
        Assert.Equal(GridShape.Full, LevelSet.ShapeOf(RegularGrids.Full([2, 4, 1], true)));
        Assert.All(new int?[] { null, 0, 1 }, b =>
            Assert.Equal(GridShape.WholeLevels, LevelSet.ShapeOf(RegularGrids.Sparse(3, 4, b)))
        );
        Assert.Equal(GridShape.SpatiallyAdaptive, LevelSet.ShapeOf(RegularGrids.Sparse(3, 4, 3)));
        Assert.Equal(GridShape.SpatiallyAdaptive, LevelSet.ShapeOf(RegularGrids.Sparse(2, 3, null).Take(16)));
    }

    [Fact]
    public void A_taken_grid_and_its_source_grow_apart()
    {
        var source = new SparseGrid(1);
        source.Add([Node.Centre]);
        SparseGrid copy = source.Take(1);
        source.Add([new Node(2, 1)]);
        copy.Add([new Node(2, 3)]);
        Assert.Equal((1, 3), (source[1][0].Index, copy[1][0].Index));
    }

    [Theory]
    [InlineData("grid.full=true", 81)]
    [InlineData("grid.interior=true", 17)]
    [InlineData("grid.boundary=0", 81)]
    [InlineData("grid.boundary=1", 49)]
    [InlineData("grid.boundary=3", 25)]
    public async Task Each_kind_of_grid_can_be_chosen_and_is_interpolated(string setting, int points)
    {
        var surrogate = await Installed
            .Cube(2)
            .SurrogateAsync("sin(pi*x1) * sin(pi*x2)", "basis.name=not-a-knot", "grid.level=3", setting);
        Assert.Equal(points, surrogate.Interpolant.Grid.Count);
        Assert.Equal(0.5, surrogate.Value(0.25, 0.75), 1e-12);
    }
}
