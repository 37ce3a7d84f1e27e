using System.Text.Json.Nodes;
using static PluginSparse.Tests.Plugins.Uncertainty.Uncertain;

namespace PluginSparse.Tests.Plugins.Uncertainty;

public class SpreadTests
{
    [Fact]
    public async Task A_product_of_correlated_lognormals_is_lognormal()
    {
        StudyResult result = await RunAsync(
            """
            budget = 20
            outputs = { product = "a * b", sum = "a + b" }
            parameters.a = { distribution = "lognormal", mean = 2, sd = 0.6 }
            parameters.b = { distribution = "lognormal", mean = 5, sd = 2 }
            uncertainty = { correlations = [["a", "b", 0.6]], quantiles = [0.05, 0.999999] }
            """
        );

        // The correlation is that of the values, and their logarithms have the covariance log(1 + 0.6 · 0.3 · 0.4).
        double mean = 10 * 1.072;
        double logVariance = Math.Log(1.09 * 1.16 * 1.072 * 1.072);
        double Quantile(double z) => mean * Math.Exp((z * Math.Sqrt(logVariance)) - (logVariance / 2));
        JsonNode product = result.Output("product");
        Near(mean, product["mean"], 1e-3);
        Near(mean * Math.Sqrt(Math.Exp(logVariance) - 1), product["sd"], 5e-3);
        Near(Quantile(-1.644854), product["quantiles"]![0]!["value"], 5e-3);
        Near(Quantile(4.753424), product["quantiles"]![1]!["value"], 0.02);
        Near(Math.Sqrt(0.36 + 4 + (2 * 0.6 * 0.6 * 2)), result.Output("sum")["sd"], 2e-3);
    }

    [Fact]
    public async Task Sobol_indices_keep_their_definitions_under_correlation()
    {
        StudyResult result = await RunAsync(
            Parameters(3) + "budget = 15\noutputs.f = 'x1 + x2 + 2*x3'\nuncertainty.correlations = [['x2', 'x3', 0.5]]"
        );

        // The variance is 8. Knowing x2 takes (1 + 2 · 0.5)² of it, and knowing the others leaves 1 - 0.5².
        JsonNode sobol = result.Output("f")["sobol"]!;
        (string, double, double)[] variances = [("x1", 1, 1), ("x2", 4, 0.75), ("x3", 6.25, 3)];
        foreach ((string name, double first, double total) in variances)
        {
            Assert.Equal(first / 8, (double)sobol[name]!["first"]!, 0.005);
            Assert.Equal(total / 8, (double)sobol[name]!["total"]!, 0.005);
        }
    }

    [Theory]
    [InlineData("kriging", 25)]
    [InlineData("spline-regression", 60)]
    [InlineData("sparse-grid", 60)]
    public async Task Every_surrogate_finds_the_moments_of_a_truncated_input(string surrogate, int budget)
    {
        StudyResult result = await RunAsync(
            """
            outputs.f = "a^2 + b"
            parameters.a = { distribution = "normal", mean = 0, sd = 1, lower = 0 }
            parameters.b = { lower = 0, upper = 6 }
            """,
            $"budget={budget}",
            $"surrogate.name={surrogate}"
        );

        // The square of a half-normal number has the mean 1 and the variance 2.
        Near(4, result.Output("f")["mean"], 5e-3);
        Near(Math.Sqrt(5), result.Output("f")["sd"], 0.01);
        Assert.Equal(0.4, (double)result.Output("f")["sobol"]!["a"]!["total"]!, 0.01);
        Assert.Equal(surrogate, result.Surrogate!.Name);
        Assert.All(result.Evaluations, run => Assert.True(run.Point[0] >= 0));
        Assert.Contains("No distribution is given for 'b'", result.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public async Task Data_alone_answers_for_other_distributions_than_its_own()
    {
        using var workspace = new Workspace();
        IEnumerable<double> places = Enumerable.Range(0, 15).Select(k => k / 2.0);
        workspace.Write("runs.csv", "x,f\n" + string.Concat(places.Select(x => Invariant($"{x},{x * x}\n"))));
        string study = workspace.Write(
            "s.toml",
            """
            budget = 0
            data = ["runs.csv"]
            parameters.x = { distribution = "normal", mean = 3, sd = 0.6 }
            simulator.outputs = ["f"]
            uncertainty.events = ["f > 25"]
            """
        );

        StudyResult result = await StudyDefinition.Load(study).RunAsync();

        Assert.Empty(result.Evaluations);
        Near(9.36, result.Output("f")["mean"], 1e-3);
        Finds(Below(-2 / 0.6), result.Event(), 0.02);
    }
}
