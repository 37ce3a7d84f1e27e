using PluginSparse.Applications.Musculoskeletal;

namespace PluginSparse.Tests.Plugins.Musculoskeletal;

public class RootTests
{
    [Theory]
    [InlineData(new[] { 0.5, 3.7, 8.2 })]
    [InlineData(new[] { 4.41, 4.43 })]
    [InlineData(new[] { 0.0, 5, 10 })]
    [InlineData(new[] { 5, 5.3 })]
    [InlineData(new[] { 4.8, 5 })]
    [InlineData(new[] { 6.25, 6.25 })]
    [InlineData(new[] { -1.0, 11 })]
    public void Each_zero_is_found_once_also_close_pairs_and_zeros_on_samples(double[] zeros)
    {
        Tangent Product(double x) =>
            zeros.Aggregate(new Tangent(1, 0), (product, zero) => product * new Tangent(x - zero, 1));
        double[] points = [.. Enumerable.Range(0, 11).Select(k => (double)k)];
        Assert.Equal(
            zeros.Distinct().Where(zero => zero is >= 0 and <= 10),
            Roots.All(Product, points, Array.ConvertAll(points, Product), 1e-12),
            (a, b) => Math.Abs(a - b) < 1e-8
        );
    }

    [Fact]
    public void Newton_steps_are_few_where_plain_ones_would_diverge()
    {
        int calls = 0;
        double root = Roots.Newton(
            x => (++calls, new Tangent(Math.Atan(x - 3), 1 / (1 + ((x - 3) * (x - 3))))).Item2,
            -10,
            100,
            -1,
            1e-14
        );
        Assert.Equal(3, root, 1e-13);
        Assert.InRange(calls, 1, 15);
    }
}
