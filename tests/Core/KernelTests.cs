using PluginSparse.Kernel;
using PluginSparse.Optimization;

namespace PluginSparse.Tests.Core;

public class KernelTests
{
    public static TheoryData<string, int> Bases => Installed.Bases(3, 5);

    [Theory]
    [MemberData(nameof(Bases))]
    public void Values_gradients_and_Hessians_equal_the_plain_sum(string name, int degree)
    {
        var random = new Random(degree);
        int d = name.Contains("modified", StringComparison.Ordinal) ? 5 : 2;
        TensorBasis basis = Installed.Basis(name, degree, d);
        SparseGrid grid = TestGrids.Adaptive(basis, 120, random, 6);
        double[][] surpluses = [random.NextNormal(grid.Count), random.NextNormal(grid.Count)];
        var sum = new SplineSum(grid, basis, surpluses);
        foreach (
            double[] x in (double[][])
                [random.NextPoint(d), random.NextPoint(d), new double[d], [.. Enumerable.Repeat(1.0, d)]]
        )
        {
            double[] values = new double[2],
                gradients = new double[2 * d],
                hessians = new double[2 * d * d];
            sum.Evaluate(x, values, gradients, hessians);
            Assert.Equal(TestGrids.PlainSum(grid, basis, surpluses[0], x), sum.At(x), 1e-10);
            Assert.Equal(TestGrids.PlainSum(grid, basis, surpluses[1], x), values[1], 1e-10);
            for (int k = 0; k < d * d; k++)
            {
                Assert.Equal(TestGrids.PlainSum(grid, basis, surpluses[1], x, k % d), gradients[d + (k % d)], 1e-8);
                Assert.Equal(
                    TestGrids.PlainSum(grid, basis, surpluses[1], x, k / d, k % d),
                    hessians[(d * d) + k],
                    1e-6
                );
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(16)]
    [InlineData(4)]
    [InlineData(8)]
    public void A_batch_of_any_width_on_all_cores_gives_exactly_the_results_of_single_points(int width)
    {
        const int Count = 1237;
        var random = new Random(width);
        (SplineSum sum, _, _) = RandomSum(random);
        double[] points = random.NextPoint(3 * Count),
            values = new double[2 * Count],
            again = new double[2 * Count],
            gradients = new double[6 * Count];
        sum.EvaluateBatch(points, values, [], true, width);
        sum.EvaluateBatch(points, again, gradients, true, width);
        for (int k = 0; k < Count; k++)
        {
            double[] value = new double[2],
                gradient = new double[6];
            sum.Evaluate(points.AsSpan(3 * k, 3), value);
            Assert.Equal(value, values[(2 * k)..((2 * k) + 2)]);
            sum.Evaluate(points.AsSpan(3 * k, 3), value, gradient);
            Assert.Equal(
                [.. value, .. gradient],
                (double[])[.. again[(2 * k)..((2 * k) + 2)], .. gradients[(6 * k)..((6 * k) + 6)]]
            );
        }
    }

    [Fact]
    public void Many_threads_get_the_same_values_as_one()
    {
        var random = new Random(1);
        (SplineSum sum, _, _) = RandomSum(random);
        double[][] points = [.. Enumerable.Range(0, 20_000).Select(_ => random.NextPoint(3))];
        Assert.Equal(points.Select(sum.At), points.AsParallel().AsOrdered().WithDegreeOfParallelism(8).Select(sum.At));
    }

    [Fact]
    public void Evaluating_allocates_nothing()
    {
        (SplineSum sum, _, _) = RandomSum(new Random(2));
        double[] point = [0.1, 0.5, 0.9],
            values = new double[2],
            gradients = new double[6],
            hessians = new double[18];
        sum.Evaluate(point, values, gradients, hessians);
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int k = 0; k < 100; k++)
        {
            sum.Evaluate(point, values, gradients, hessians);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void Refinement_to_level_30_stays_exact()
    {
        TensorBasis basis = Installed.Basis("not-a-knot-modified", 3, 1);
        var grid = new SparseGrid(
            1,
            [.. Enumerable.Range(1, 30).Select(level => new Node(level, (int)Math.ScaleB(0.3, level) | 1))]
        );
        double[] surpluses = new Random(3).NextNormal(30);
        var sum = new SplineSum(grid, basis, [surpluses]);
        Assert.All(Enumerable.Range(-20, 40).Select(k => 0.3 + Math.ScaleB(k, -32)), x =>
            Assert.Equal(TestGrids.PlainSum(grid, basis, surpluses, [x]), sum.At(x), 1e-12)
        );
    }

    private static (SplineSum Sum, SparseGrid Grid, TensorBasis Basis) RandomSum(Random random)
    {
        TensorBasis basis = Installed.Basis("not-a-knot-modified", 3, 3);
        SparseGrid grid = TestGrids.Adaptive(basis, 400, random);
        return (
            new SplineSum(grid, basis, [random.NextNormal(grid.Count), random.NextNormal(grid.Count)]),
            grid,
            basis
        );
    }
}
