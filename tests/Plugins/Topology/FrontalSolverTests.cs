using MathNet.Numerics.LinearAlgebra;
using PluginSparse.Applications.Topology.Solver;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Tests.Plugins.Topology;

public class FrontalSolverTests
{
    [Theory]
    [InlineData(new[] { 1, 1 }, 2)]
    [InlineData(new[] { 23, 9 }, 2)]
    [InlineData(new[] { 5, 4, 6 }, 3)]
    public void Agrees_with_a_dense_solve_on_a_mesh_with_a_hole_and_fixed_unknowns(int[] counts, int perNode)
    {
        const int Border = 3;
        Mesh mesh = Meshes.OfBox(
            [.. counts.Select(count => (double)count)],
            new Box([.. counts.Select(_ => 1.0)], [.. counts.Select(_ => 3.0)])
        );
        int count = perNode * mesh.Nodes.Length,
            size = (perNode << counts.Length) + Border;
        int[][] unknowns =
        [
            .. mesh.Corners.Select(nodes =>
                nodes
                    .SelectMany(node => Enumerable.Range(node * perNode, perNode))
                    .Select(k => k % 7 == 3 ? -1 : k)
                    .ToArray()
            ),
        ];
        Matrix<double>[] elements =
        [
            .. unknowns
                .Select((_, seed) => Matrix<double>.Build.Random(size + 5, size, seed))
                .Select(root => root.TransposeThisAndMultiply(root)),
        ];
        var whole = Matrix<double>.Build.DenseDiagonal(count + Border, count + Border, k =>
            k < count && k % 7 == 3 ? 1 : 0
        );
        foreach ((int[] own, Matrix<double> element) in unknowns.Zip(elements))
        {
            int[] rows = [.. own, .. Enumerable.Range(count, Border)];
            foreach (
                (int a, int b, double entry) in element
                    .EnumerateIndexed()
                    .Where(entry => rows[entry.Item1] >= 0 && rows[entry.Item2] >= 0)
            )
            {
                whole[rows[a], rows[b]] += entry;
            }
        }

        var solver = new FrontalSolver(
            new Dissection(mesh.Layers(), [.. unknowns.SelectMany(own => own)], count, Border),
            keepsFactor: true,
            allCores: true
        );
        double[,] complement = solver.Factor(
            (k, lower) =>
                Enumerable.Range(0, size).SelectMany(row => elements[k].Row(row).Take(row + 1)).ToArray().CopyTo(lower),
            default
        );

        Matrix<double> right = whole.SubMatrix(0, count, count, Border),
            solution = whole.SubMatrix(0, count, 0, count).Cholesky().Solve(right);
        Assert.InRange(
            (
                whole.SubMatrix(count, Border, count, Border)
                - right.TransposeThisAndMultiply(solution)
                - Matrix<double>.Build.DenseOfArray(complement)
            ).L1Norm(),
            0,
            1e-9
        );
        Assert.All(Enumerable.Range(0, Border), column =>
            Assert.Equal(solution.Column(column), solver.Solve(column), (a, b) => Math.Abs(a - b) < 1e-11)
        );
    }

    [Fact]
    public void Gives_the_same_bits_on_one_core_and_on_all_and_refuses_an_indefinite_matrix()
    {
        Mesh mesh = Meshes.OfBox([16, 16, 16]);
        var dissection = new Dissection(
            mesh.Layers(),
            [.. mesh.Corners.SelectMany(nodes => nodes)],
            mesh.Nodes.Length,
            1
        );
        double[] Solve(bool allCores, double diagonal)
        {
            var solver = new FrontalSolver(dissection, keepsFactor: true, allCores);
            solver.Factor(
                (element, lower) =>
                {
                    lower.Fill(Math.Sin(element));
                    for (int k = 0; k < 9; k++)
                    {
                        lower[FrontalSolver.Packed(k, k)] = diagonal;
                    }
                },
                default
            );
            return solver.Solve(0);
        }

        Assert.Equal(Solve(false, 10), Solve(true, 10));
        Assert.Throws<ArithmeticException>(() => Solve(true, -1));
    }
}
