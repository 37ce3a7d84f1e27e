using PluginSparse.Optimization;

namespace PluginSparse.Tests.Plugins.Topology;

public class MmaTests
{
    // With a limit on the sum of each half, Σ wᵢ² / xᵢ is least where each xᵢ is in proportion to wᵢ.
    [Fact]
    public async Task Shares_two_budgets_among_twenty_thousand_variables_in_few_steps()
    {
        const int Half = 10_000;
        double[] weights = [.. Enumerable.Range(0, 2 * Half).Select(k => 2 + Math.Sin(k))],
            limits = [0.2 * Half, 0.5 * Half];
        double[][] normals =
        [
            .. limits.Select((_, half) => weights.Select((_, k) => k / Half == half ? 1.0 : 0).ToArray()),
        ];
        var problem = Problem.Of(
            [.. weights.Select(_ => 0.9)],
            (x, _) =>
                new Sample(x, x.Select((value, k) => weights[k] * weights[k] / value).Sum())
                {
                    Gradient = [.. x.Select((value, k) => -Math.Pow(weights[k] / value, 2))],
                    Inequalities = [.. x.Chunk(Half).Select((values, half) => values.Sum() - limits[half])],
                    InequalityGradients = normals,
                },
            Derivatives.Gradient
        );
        Minimum minimum = await Minimizer.RunAsync(
            Installed.Parts.Create<IOptimizer>("mma"),
            problem,
            50,
            new Random(1)
        );
        double[] sums = [.. weights.Chunk(Half).Select(half => half.Sum())];
        Assert.Equal(
            weights.Select((weight, k) => limits[k / Half] * weight / sums[k / Half]),
            minimum.Best!.Point,
            (a, b) => Math.Abs(a - b) < 1e-3
        );
    }

    // The five-segment beam of Svanberg (1987), whose least weight is 1.340.
    [Fact]
    public async Task Finds_the_lightest_stepped_beam()
    {
        StudyResult result = await Installed
            .Cube(5, 1, 10)
            .Minimize("0.0624*(x1 + x2 + x3 + x4 + x5)")
            .SubjectTo("61/x1^3 + 37/x2^3 + 19/x3^3 + 7/x4^3 + 1/x5^3 <= 1")
            .Budget(500)
            .With("search.method=direct", "optimizer.name=mma")
            .RunAsync();
        Assert.True(result.Best!.Feasible);
        Assert.Equal(
            0.0624 * Math.Pow(new[] { 61, 37, 19, 7, 1 }.Sum(c => Math.Pow(c, 0.25)), 4 / 3.0),
            result.Best.Objective,
            1e-5
        );
    }
}
