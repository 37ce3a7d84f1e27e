using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Algebra;
using PluginSparse.Applications.Topology;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Structures;
using PluginSparse.Applications.Topology.Surrogates;
using PluginSparse.Grids;
using PluginSparse.Kernel;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Plugins.Topology;

public class DesignProblemTests
{
    [Theory]
    [MemberData(nameof(HomogenizerTests.Cells), MemberType = typeof(HomogenizerTests))]
    public void Sensitivities_agree_with_differences_through_the_filter_and_the_surrogate(string name)
    {
        (MicroCell cell, Random random) = (MicroCell.All.Single(cell => cell.Name == name), new Random(1));
        double[] Point(params double[] coordinates) => coordinates[..cell.Dimension];
        var structure = new Structure(
            Scenarios.Complete(
                new()
                {
                    Scenario = $"cantilever-{cell.Dimension}d",
                    Resolution = 3.4,
                    Material = new() { Young = 7 },
                    Loads =
                    [
                        new()
                        {
                            At = Point(1, 0.2, 0),
                            Force = Point(0.3, -1, 1),
                            Case = "a",
                        },
                        new()
                        {
                            At = Point(0.6, 1, 1),
                            Force = Point(1, 0, 0),
                            Case = "b",
                        },
                    ],
                    Weights = new Dictionary<string, double> { ["b"] = 3 },
                }
            )
        );
        var problem = new DesignProblem(cell, new MacroSolver(structure), structure.Mesh.Count, Factors(cell));
        var filter = new DensityFilter(structure.Mesh, 1.6);
        double[] Random() =>
            [
                .. Enumerable
                    .Range(0, structure.Mesh.Count * cell.Parameters.Count)
                    .Select(_ => 0.1 + (0.5 * random.NextDouble())),
            ];
        double[] variables = Random();
        Sample At(double step, double[] direction) =>
            problem.Evaluate(Vectors.Add(variables, step, direction), filter, 0.4, default);
        for (int trial = 0; trial < 4; trial++)
        {
            double[] direction = Vectors.Subtract(Random(), Random());
            (Sample here, Sample ahead, Sample behind) = (At(0, direction), At(1e-5, direction), At(-1e-5, direction));
            Assert.Equal((ahead.Value - behind.Value) / 2e-5, Vectors.Dot(here.Gradient, direction), 1e-7);
            Assert.Equal(
                (ahead.Inequalities[0] - behind.Inequalities[0]) / 2e-5,
                Vectors.Dot(here.InequalityGradients[0], direction),
                1e-7
            );
        }
    }

    [Theory]
    [MemberData(nameof(HomogenizerTests.Cells), MemberType = typeof(HomogenizerTests))]
    public void The_surrogate_is_exact_on_its_grid_and_positive_definite_even_where_it_is_poor(string name)
    {
        (MicroCell cell, Random random) = (MicroCell.All.Single(cell => cell.Name == name), new Random(1));
        var surrogate = new TensorSurrogate(cell, Factors(cell));
        double[] Tensor(double[] unit)
        {
            double[] factors = new double[TensorSurrogate.Entries(cell).Length];
            surrogate.Evaluate(unit, factors, []);
            return surrogate.Tensors(factors);
        }

        Assert.Equal(
            new Homogenizer(cell, 4, 0.3).Run(cell.Uniform(0.5), default)[..^1],
            Tensor(cell.Uniform(0.5)),
            (a, b) => Math.Abs(a - b) < 1e-9
        );
        Assert.All(Enumerable.Range(0, 200), _ =>
            Assert.True(
                cell.Voigt.Unpack(Tensor([.. cell.Parameters.Select(_ => Math.Pow(random.NextDouble(), 3))]))
                    .Evd(Symmetricity.Symmetric)
                    .EigenValues.All(value => value.Real > 0)
            )
        );
    }

    [Fact]
    public void The_filter_weighs_by_distance_and_keeps_constants_at_a_cutout()
    {
        Mesh mesh = Meshes.OfBox([5, 5], new Box([4, 4], [5, 5]));
        var filter = new DensityFilter(mesh, 1.6);
        Assert.All(filter.Apply([.. Enumerable.Repeat(0.3, mesh.Count)]), value => Assert.Equal(0.3, value, 1e-15));
        Assert.Equal(
            0.6 / (1.6 + (4 * 0.6) + (4 * (1.6 - Math.Sqrt(2)))),
            filter.Apply([.. Enumerable.Range(0, mesh.Count).Select(k => k == 11 ? 1.0 : 0)])[12],
            1e-15
        );
    }

    [Fact]
    public void Hat_surpluses_are_those_of_the_hierarchizer()
    {
        (SparseGrid grid, TensorBasis basis) = (RegularGrids.Sparse(3, 3, 1), Installed.Basis("hat", 1, 3));
        double[][] values =
        [
            [.. Enumerable.Range(0, grid.Count).Select(k => Math.Sin(k))],
        ];
        Assert.Equal(
            Installed.Parts.Create<IHierarchizer>("linear-system").Hierarchize(grid, basis, values)[0],
            HatSurpluses.Of(grid, basis, values).Select(own => own[0]),
            (a, b) => Math.Abs(a - b) < 1e-12
        );
    }

    private static SplineSum Factors(MicroCell cell)
    {
        (SparseGrid grid, TensorBasis basis) = (
            RegularGrids.Sparse(cell.Parameters.Count, 3, null),
            Installed.Basis("not-a-knot-modified", 3, cell.Parameters.Count)
        );
        double[][] factors =
        [
            .. Enumerable
                .Range(0, grid.Count)
                .Select(k =>
                    TensorSurrogate.Factor(
                        cell,
                        new Homogenizer(cell, 4, 0.3).Run(
                            new ParameterSpace(cell.Parameters).FromUnit(basis.Position(grid[k])),
                            default
                        )
                    )
                ),
        ];
        return new Interpolator(basis, Installed.Parts)
            .Fit(
                grid,
                [.. factors[0].Select(_ => "")],
                [.. factors[0].Select((_, entry) => Array.ConvertAll(factors, factor => factor[entry]))]
            )
            .Sum;
    }
}
