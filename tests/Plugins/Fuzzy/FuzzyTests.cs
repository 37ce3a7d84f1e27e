namespace PluginSparse.Tests.Plugins.Fuzzy;

public class FuzzyTests
{
    private const string Study = """
        application = "fuzzy"
        [parameters]
        a = { fuzzy = { triangular = [0, 1.4, 2] } }
        b = { fuzzy = { trapezoidal = [1, 2, 3, 5] }, lower = 0.5, upper = 6 }
        c = { fuzzy = { gaussian = { mean = 1, sigma = 0.2, cutoff = 2.5 } } }
        [outputs]
        other = "a"
        f = "cosh(a - 0.8) * b + exp(c)"
        [fuzzy]
        output = "f"
        cuts = 6
        """;

    [Theory]
    [InlineData(false, "budget=400")]
    [InlineData(false, "grid.level=5")]
    [InlineData(true, "grid.level=5", "fuzzy.verify=false", "basis.name=not-a-knot")]
    [InlineData(true, "budget=2000", "fuzzy.verify=false", "basis.name=not-a-knot")]
    public async Task Cuts_meet_their_closed_forms_also_with_the_minimum_inside(
        bool predicted,
        params string[] settings
    )
    {
        StudyResult result = await Installed.Study(Study, settings).RunAsync();
        Assert.Equal(predicted, (bool)result.Details!["predicted"]!);
        Assert.Equal(
            [0, 0.2, 0.4, 0.6, 0.8, 1],
            result.Details["cuts"]!.AsArray().Select(cut => (double)cut!["alpha"]!)
        );
        Assert.All(result.Details["cuts"]!.AsArray(), cut =>
        {
            double alpha = (double)cut!["alpha"]!,
                from = 1.4 * alpha,
                to = 2 - (0.6 * alpha),
                reach = 0.2 * Math.Min(2.5, Math.Sqrt(-2 * Math.Log(alpha)));
            Assert.Equal(
                (Math.Cosh(Math.Clamp(0.8, from, to) - 0.8) * (1 + alpha)) + Math.Exp(1 - reach),
                (double)cut["lower"]!,
                1e-4
            );
            Assert.Equal((Math.Cosh(to - 0.8) * (5 - (2 * alpha))) + Math.Exp(1 + reach), (double)cut["upper"]!, 1e-4);
        });
    }

    [Theory]
    [InlineData(300, "0")]
    [InlineData(800, "0")]
    [InlineData(800, "0 * sqrt(abs(c + 0.5) - 0.01)")]
    public async Task A_resonance_inside_the_cuts_is_found_also_beside_failing_runs(int budget, string failure)
    {
        StudyResult result = await Installed
            .Study(
                $$"""
                application = "fuzzy"
                budget = {{budget}}
                outputs.f = "100 / hypot(40 * a - 10 * b, 10 * (3 + c)) + {{failure}}"
                parameters = { a.fuzzy.triangular = [-1, 0.1, 1], b.fuzzy.triangular = [-1, -0.3, 1], c.fuzzy.triangular = [-1, 0.5, 1] }
                """
            )
            .RunAsync();
        Assert.InRange(result.Evaluations.Count, 1, budget);
        Assert.Equal(failure != "0", result.Failed > 0);
        Assert.All(result.Details!["cuts"]!.AsArray(), cut =>
        {
            double alpha = (double)cut!["alpha"]!,
                least = -50 + (57 * alpha),
                most = 50 - (43 * alpha);
            Assert.Equal(100 / double.Hypot(Math.Max(-least, most), 40 - (5 * alpha)), (double)cut["lower"]!, 1e-4);
            Assert.Equal(100 / double.Hypot(Math.Max(least, 0), 20 + (15 * alpha)), (double)cut["upper"]!, 1e-4);
        });
    }

    [Theory]
    [InlineData("parameters.a.fuzzy.triangular=[0, 3, 2]", "ascending order")]
    [InlineData("parameters.a.fuzzy={ triangulr = [0, 1, 2] }", "Did you mean 'triangular'?")]
    [InlineData(
        "parameters.b.upper=4",
        "study:4: parameters.b: A fuzzy parameter is continuous, and its range holds its support"
    )]
    [InlineData("fuzzy.output=g", "Name one of the study's outputs: other, f")]
    [InlineData("fuzzy.cuts=[0, 2]", "Give a number of cuts")]
    public async Task A_fault_is_named(string setting, string message) =>
        Assert.Contains(
            message,
            (
                await Assert.ThrowsAsync<InputException>(() => Installed.Study(Study, "budget=50", setting).RunAsync())
            ).Message
        );
}
