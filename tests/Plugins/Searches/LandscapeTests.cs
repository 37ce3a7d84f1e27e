namespace PluginSparse.Tests.Plugins.Searches;

/// <summary>Kinds of objective for which the default search has a step of its own, and what it says of them.</summary>
public sealed class LandscapeTests
{
    // Coordinates round the optimum that are turned against the axes.
    private const string U = "(0.6*(x1 - 0.31) + 0.8*(x2 - 0.62))";
    private const string V = "(0.48*(x2 - 0.62) - 0.64*(x1 - 0.31) + 0.6*(x3 - 0.44))";
    private const string W = "(0.48*(x1 - 0.31) - 0.36*(x2 - 0.62) + 0.8*(x3 - 0.44))";
    private const string Bowl = $"{U}^2 + 2*{V}^2 + 3*{W}^2";

    [Theory]
    [InlineData($"1e6*(cosh{U} - 1) + 1e3*(cosh{V} - 1) + cosh{W} - 1", 100)]
    [InlineData($"1e8*{U}^2 + 1e4*{V}^2 + {W}^2", 40)]
    public async Task A_narrow_valley_is_followed_to_its_end(string valley, int budget) =>
        Assert.InRange(await LeastAsync(valley, budget), -1e-9, 1e-8);

    [Theory]
    [InlineData($"max(abs{U}, 2*abs{V}, 3*abs{W})")]
    [InlineData($"abs{U} + 2*abs{V} + 3*abs{W}")]
    public async Task A_corner_of_flat_facets_is_found_to_many_digits(string corner) =>
        Assert.InRange(await LeastAsync(corner, 120), 0, 1e-8);

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public async Task A_sum_of_terms_with_hundreds_of_basins_is_solved_term_by_term(int workers)
    {
        static double Term(double x, int t) =>
            Math.Pow(x - 0.23 - (0.17 * t), 2) + (0.1 * (1 - Math.Cos(40 * (x - 0.23 - (0.17 * t)))));
        StudyResult result = await Installed
            .Cube(4)
            .Function("f", x => x.Values.Select(Term).Sum())
            .Minimize("f")
            .Budget(200)
            .Set("simulator.parallel", workers)
            .RunAsync();

        Assert.InRange(result.Best!.Objective, 0, 1e-9);
    }

    [Fact]
    public async Task A_sum_that_only_seems_one_at_first_is_still_solved()
    {
        // The coupling is zero on all the first runs, which lie within a quarter of the middle.
        const string Seeming = "(x1 - 0.9)^2 + (x2 - 0.9)^2 + (x3 - 0.4)^2 + 2*max(x1 + x2 - 1.5, 0)^2";

        Assert.Equal(0.036, await LeastAsync(Seeming, 70), 1e-6);
    }

    [Fact]
    public async Task A_trend_is_followed_under_ripples_that_trap_descents()
    {
        const string Ripples = $"sin(150*{U})^2 + sin(150*{V})^2 + sin(150*{W})^2";
        const double Height = 0.02;

        // The box holds a hundred thousand basins, and in the middle, where descents begin, the trend is at 0.08.
        Assert.InRange(await LeastAsync(Invariant($"{Bowl} + {Height}*({Ripples})"), 200), 0, Height);
    }

    [Theory]
    [InlineData($"round(100*({Bowl}))")]
    [InlineData($"{Bowl} + 1e-3*sin(1e7*x1 + 3e7*x2*x3)")]
    public async Task A_rounded_or_rough_bowl_has_no_other_optima(string bowl)
    {
        StudyResult result = await Installed.Cube(3).Minimize(bowl).Budget(300).RunAsync();

        Assert.Empty(result.Details!["local_minima"]!.AsArray());
    }

    [Theory]
    [InlineData(Bowl, 150, false)]
    [InlineData($"1e4*({V} - {U}^2)^2 + 1e4*({W} - {V}^2)^2 + ({U} - 0.3)^2", 40, true)]
    [InlineData($"{Bowl} + 0.3*(sin(30*{U})^2 + sin(30*{V})^2 + sin(30*{W})^2)", 150, true)]
    public async Task More_budget_is_ruled_out_only_after_a_long_look_at_one_basin(
        string formula,
        int budget,
        bool mayHelp
    )
    {
        StudyResult result = await Installed.Cube(3).Minimize(formula).Budget(budget).RunAsync();

        Assert.Equal(mayHelp, (bool)result.Details!["more_budget_likely_helps"]!);
    }

    private static async Task<double> LeastAsync(string formula, int budget) =>
        (await Installed.Cube(3).Minimize(formula).Budget(budget).RunAsync()).Best!.Objective;
}
