using PluginSparse.Algebra;
using PluginSparse.Grids;
using PluginSparse.Kernel;
using PluginSparse.Optimization;

namespace PluginSparse.Tests.Plugins;

public class HierarchizerTests
{
    public static TheoryData<string, int> Bases => Installed.Bases(3, 5);

    [Theory]
    [MemberData(nameof(Bases))]
    public void Each_equals_the_linear_system_where_it_claims_to_be_correct_and_refuses_the_rest(
        string name,
        int degree
    )
    {
        var random = new Random(degree + name.Length);
        TensorBasis plane = Installed.Basis(name, degree, 2),
            space = Installed.Basis(name, degree, 3);
        (SparseGrid, TensorBasis)[] cases =
        [
            (RegularGrids.Full([2, 4], plane.Has(BasisProperties.BoundaryPoints)), plane),
            (TestGrids.Regular(plane, 3, 0), plane),
            (TestGrids.Regular(plane, 4, 3), plane),
            (TestGrids.WholeLevels(space, random), space),
            (TestGrids.Adaptive(plane, 30, random, 5), plane),
            (TestGrids.Adaptive(space, 12, random, 3), space),
        ];
        foreach (
            ((SparseGrid original, TensorBasis basis), string method) in cases.SelectMany(one =>
                Installed.Parts.Names<IHierarchizer>().Select(method => (one, method))
            )
        )
        {
            IHierarchizer hierarchizer = Installed.Parts.Create<IHierarchizer>(method);
            SparseGrid grid = original.Take(original.Count);
            Suitability claim = hierarchizer.Assess(LevelSet.ShapeOf(grid), grid.Count, basis);
            Assert.True(!claim.AddsPoints || hierarchizer.TryComplete(grid, basis, 0, 4000));
            double[][] values = [random.NextNormal(grid.Count), TestGrids.Sample(grid, basis, x => Math.Exp(x.Sum()))],
                found = [];
            Exception? error = Record.Exception(() => found = hierarchizer.Hierarchize(grid, basis, values));
            if (claim.Refusal is not null || (error is not null && method == "iterative-refinement"))
            {
                Assert.IsType<HierarchizationException>(error);
                continue;
            }

            Assert.True(error is null, $"{method} on {grid.Count} points: {error}");
            foreach (
                (double[] expected, double[] actual) in Installed
                    .Parts.Create<IHierarchizer>("linear-system")
                    .Hierarchize(grid, basis, values)
                    .Zip(found)
            )
            {
                double miss = Vectors.MaxNorm(Vectors.Subtract(expected, actual)) / Vectors.MaxNorm(expected);
                Assert.True(miss < 1e-7, $"{method} on {grid.Count} points misses by {miss}");
            }
        }
    }

    [Theory]
    [InlineData("lu-sweeps", "not-a-knot-modified", 11)]
    [InlineData("lu-sweeps", "fundamental", 8)]
    [InlineData("hermite", "weakly-fundamental-not-a-knot", 10)]
    public void Long_poles_are_solved_to_rounding(string method, string name, int level)
    {
        TensorBasis basis = Installed.Basis(name, 3, 2);
        SparseGrid grid = TestGrids.Regular(basis, level);
        double[][] values = [TestGrids.Sample(grid, basis, x => Math.Sin(40 * x[0] * x[1]))];
        Assert.InRange(
            new InterpolationMatrix(grid, basis).RelativeResidual(
                Installed.Parts.Create<IHierarchizer>(method).Hierarchize(grid, basis, values),
                values,
                [.. Enumerable.Range(0, grid.Count)]
            ),
            0,
            1e-10
        );
    }

    [Fact]
    public void Iterative_refinement_converges_in_a_plane_and_reports_divergence_for_a_high_degree_in_space()
    {
        IHierarchizer method = Installed.Parts.Create<IHierarchizer>("iterative-refinement");
        double Residual(int degree, int d)
        {
            TensorBasis basis = Installed.Basis("bspline", degree, d);
            SparseGrid grid = TestGrids.Regular(basis, 4);
            double[][] values = [TestGrids.Sample(grid, basis, x => Math.Exp(x.Sum()))];
            return new InterpolationMatrix(grid, basis).RelativeResidual(
                method.Hierarchize(grid, basis, values),
                values,
                [.. Enumerable.Range(0, grid.Count)]
            );
        }

        Assert.InRange(Residual(3, 2), 0, 1e-10);
        Assert.Contains("diverges", Assert.Throws<HierarchizationException>(() => Residual(9, 4)).Message);
    }

    [Fact]
    public void The_unidirectional_principle_needs_chain_points_and_fewer_for_a_weakly_fundamental_basis()
    {
        IHierarchizer method = Installed.Parts.Create<IHierarchizer>("unidirectional");
        TensorBasis plain = Installed.Basis("bspline", 3, 2),
            weakly = Installed.Basis("weakly-fundamental", 3, 2);
        SparseGrid grid = TestGrids.Regular(plain, 4),
            other = TestGrids.Regular(weakly, 4);
        Assert.Contains(
            "chain points",
            Assert
                .Throws<HierarchizationException>(() =>
                    method.Hierarchize(grid, plain, [new Random(1).NextNormal(grid.Count)])
                )
                .Message
        );
        Assert.False(method.TryComplete(grid.Take(grid.Count), plain, 0, grid.Count + 5));
        Assert.True(method.TryComplete(grid, plain, 0, 1000) && method.TryComplete(other, weakly, 0, 1000));
        Assert.Equal((17 * 17, 113), (grid.Count, other.Count));
    }

    [Theory]
    [InlineData("unidirectional")]
    [InlineData("hermite")]
    public async Task A_study_pays_for_chain_points_out_of_its_budget(string method)
    {
        StudyResult result = await Installed
            .Cube(2)
            .With(
                "outputs.f=exp(-30*((x1 - 0.3)^2 + (x2 - 0.6)^2))",
                "basis.name=weakly-fundamental-not-a-knot",
                $"hierarchizer.name={method}",
                "budget=300"
            )
            .RunAsync();
        Assert.InRange(result.Evaluations.Count, 200, 300);
        Assert.Equal(1, result.Surrogate!.Value(0.3, 0.6), 5e-3);
        Assert.Empty(result.Warnings);
    }
}
