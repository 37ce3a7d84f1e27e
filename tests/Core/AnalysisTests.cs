using MathNet.Numerics.Integration;
using PluginSparse.Kernel;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Core;

public class AnalysisTests
{
    private const int Dimension = 3;
    private const int DeepestLevel = 3;

    // Four Gauss nodes in each cell of the deepest level integrate the square of a cubic spline exactly.
    private static readonly (double Node, double Weight)[] s_rule = [.. CompositeRule(1 << DeepestLevel, 4)];

    [Theory]
    [InlineData("not-a-knot-modified", 3)]
    [InlineData("not-a-knot", 3)]
    [InlineData("bspline", 3)]
    [InlineData("fundamental-modified", 3)]
    [InlineData("hat-modified", 1)]
    public void Sobol_indices_on_a_grid_without_ancestors_equal_those_of_a_full_quadrature(string name, int degree)
    {
        var random = new Random(name.Length);
        TensorBasis basis = Installed.Basis(name, degree, Dimension);
        SparseGrid grid = TestGrids.Adaptive(basis, 60, random, DeepestLevel);
        grid = grid.Subset([.. Enumerable.Range(0, grid.Count).Where(_ => random.NextDouble() < 0.7)]);
        double[] surpluses = random.NextNormal(grid.Count);
        var space = new ParameterSpace(Enumerable.Range(1, Dimension).Select(t => new Parameter($"x{t}", 0, 1)));

        Analysis analysis = Analysis.Of(new Surrogate(space, new Interpolant(grid, basis, ["f"], [surpluses])))[0];

        double[] values = Tabulate(new SplineSum(grid, basis, [surpluses]));
        double meanSquare = MeanSquareOfMean(values, _ => true);
        double squaredMean = MeanSquareOfMean(values, _ => false);
        double variance = meanSquare - squaredMean;
        Assert.Equal(variance, analysis.Variance, 1e-11 * variance);
        for (int t = 0; t < Dimension; t++)
        {
            Assert.Equal(
                (MeanSquareOfMean(values, s => s == t) - squaredMean) / variance,
                analysis.FirstOrder[t],
                1e-11
            );
            Assert.Equal((meanSquare - MeanSquareOfMean(values, s => s != t)) / variance, analysis.Total[t], 1e-11);
        }
    }

    private static IEnumerable<(double, double)> CompositeRule(int cells, int order) =>
        Enumerable
            .Range(0, cells)
            .Select(cell => new GaussLegendreRule((double)cell / cells, (cell + 1.0) / cells, order))
            .SelectMany(rule => rule.Abscissas.Zip(rule.Weights));

    private static int[] Digits(int point) =>
        [point % s_rule.Length, point / s_rule.Length % s_rule.Length, point / s_rule.Length / s_rule.Length];

    private static double[] Tabulate(SplineSum sum)
    {
        double[] values = new double[s_rule.Length * s_rule.Length * s_rule.Length];
        double[] points = [.. Enumerable.Range(0, values.Length).SelectMany(Digits).Select(k => s_rule[k].Node)];
        sum.EvaluateBatch(points, values);
        return values;
    }

    // The mean square over the kept dimensions of the mean over the others.
    private static double MeanSquareOfMean(double[] values, Func<int, bool> isKept)
    {
        double[] sums = new double[values.Length];
        double[] weights = new double[values.Length];
        for (int point = 0; point < values.Length; point++)
        {
            int group = 0;
            double weight = 1;
            foreach ((int t, int digit) in Digits(point).Index())
            {
                group = (group * s_rule.Length) + (isKept(t) ? digit : 0);
                weight *= s_rule[digit].Weight;
            }

            sums[group] += weight * values[point];
            weights[group] += weight;
        }

        return sums.Zip(weights, (sum, weight) => weight > 0 ? sum * sum / weight : 0).Sum();
    }
}
