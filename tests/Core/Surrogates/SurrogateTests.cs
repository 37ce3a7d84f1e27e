using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Core.Surrogates;

public class SurrogateTests
{
    [Fact]
    public async Task Values_derivatives_and_the_integral_are_in_the_users_units()
    {
        Surrogate surrogate = await Installed
            .Cube(1, 2, 6)
            .SurrogateAsync("x1^2", "basis.name=not-a-knot", "grid.level=3");
        double[] value = [0],
            slope = [0],
            curvature = [0];
        surrogate.Evaluate([3.3], value, slope, curvature);
        Assert.Equal(
            [10.89, 6.6, 2, 208.0 / 3],
            (double[])[value[0], slope[0], curvature[0], Analysis.Of(surrogate)[0].Integral],
            (a, b) => Math.Abs(a - b) < 1e-11
        );
    }

    [Fact]
    public async Task A_log_scale_follows_the_chain_rule_and_ends_exactly_at_its_bounds()
    {
        StudyResult result = await new StudyDefinition()
            .Parameter("c", 1e-19, 1e-14, Scale.Log)
            .Parameter("y", 1, 3)
            .With("outputs.f=y * log(c)^2", "basis.name=not-a-knot", "grid.level=3")
            .RunAsync();
        Assert.Equal(
            (1e-19, 1e-14),
            (result.Evaluations.Min(run => run.Point[0]), result.Evaluations.Max(run => run.Point[0]))
        );
        double c = 3e-17,
            log = Math.Log(c);
        double[] value = [0],
            gradient = new double[2],
            hessian = new double[4];
        result.Surrogate!.Evaluate([c, 2], value, gradient, hessian);
        Assert.Equal(
            [4 * log / c, log * log, 4 * (1 - log) / (c * c), 2 * log / c, 2 * log / c],
            (double[])[.. gradient, .. hessian[..3]],
            (a, b) => Math.Abs((a / b) - 1) < 1e-9
        );

        static double Primitive(double x) => x * (Math.Pow(Math.Log(x), 2) - (2 * Math.Log(x)) + 2);
        Assert.Equal(1, Analysis.Of(result.Surrogate)[0].Integral / (4 * (Primitive(1e-14) - Primitive(1e-19))), 1e-11);
    }

    [Fact]
    public async Task A_point_outside_the_box_needs_extrapolation_to_be_asked_for()
    {
        Surrogate surrogate = await Installed
            .Cube(1, 2, 6)
            .SurrogateAsync("x1^2", "basis.name=not-a-knot", "grid.level=3");
        Assert.Throws<ArgumentOutOfRangeException>(() => surrogate.Value(6.01));
        double[] values = new double[2];
        surrogate.Evaluate([7, 1], values, extrapolate: true);
        Assert.Equal([49, 1], values, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData("clenshaw-curtis-not-a-knot")]
    [InlineData("fundamental-modified")]
    public async Task A_saved_surrogate_gives_the_same_numbers(string basis)
    {
        using var workspace = new Workspace();
        Surrogate surrogate = await Installed
            .Cube(2)
            .SurrogateAsync("exp(x1 * x2)", $"basis.name={basis}", "basis.degree={ x1 = 3, x2 = 5 }", "budget=80");
        surrogate.Save(workspace["s.json"]);
        var loaded = Surrogate.Load(workspace["s.json"]);
        Assert.Equal(surrogate.Value(0.3, 0.77), loaded.Value(0.3, 0.77));
        Assert.Equal([3, 5], loaded.Interpolant.Basis.Factors.Select(factor => factor.Degree));
        Assert.Equal(surrogate.Errors, loaded.Errors);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e7)]
    public async Task Sobol_indices_of_a_cubic_meet_their_closed_forms(double offset)
    {
        // On [-1, 1]: Var x = 1/3, Var y³ = 1/7 and Var xy² = 1/15, of which E[y²] x = x/3 belongs to x alone.
        Surrogate surrogate = await Installed
            .Cube(3, -1, 1)
            .SurrogateAsync(Invariant($"{offset} + x1 + 2*x2^3 + 3*x1*x2^2"), "basis.name=not-a-knot", "grid.level=4");
        Analysis analysis = Analysis.Of(surrogate)[0];
        double x = 4.0 / 3,
            y = 4.0 / 7,
            both = (9.0 / 15) - (1.0 / 3),
            variance = x + y + both,
            tolerance = 1e-9 + (1e-14 * offset);
        Assert.Equal([offset, variance], (double[])[analysis.Mean, analysis.Variance], (a, b) =>
            Math.Abs(a - b) < tolerance
        );
        Assert.Equal([x / variance, y / variance, 0], analysis.FirstOrder, (a, b) => Math.Abs(a - b) < tolerance);
        Assert.Equal([(x + both) / variance, (y + both) / variance, 0], analysis.Total, (a, b) =>
            Math.Abs(a - b) < tolerance
        );
        Assert.Equal(0, analysis.Total[2]);
    }

    [Fact]
    public async Task Sobol_indices_of_Ishigamis_function_are_met_on_an_adaptive_grid()
    {
        Surrogate surrogate = await Installed
            .Cube(3, -Math.PI, Math.PI)
            .SurrogateAsync("sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)", "budget=1500", "surrogate.name=sparse-grid");
        double first = 0.5 * Math.Pow(1 + (0.1 * Math.Pow(Math.PI, 4) / 5), 2),
            second = 49.0 / 8,
            both = 0.01 * Math.Pow(Math.PI, 8) * 8 / 225,
            variance = first + second + both;
        Analysis analysis = Analysis.Of(surrogate)[0];
        Assert.Equal([first / variance, second / variance, 0], analysis.FirstOrder, (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Equal([(first + both) / variance, second / variance, both / variance], analysis.Total, (a, b) =>
            Math.Abs(a - b) < 1e-3
        );
    }

    [Fact]
    public async Task A_constant_has_no_variance_and_no_NaN()
    {
        Analysis analysis = Analysis.Of(
            await Installed.Cube(2).SurrogateAsync("3.7", "grid.level=3", "basis.name=not-a-knot")
        )[0];
        Assert.Equal([0, 0, 0, 0, 0], (double[])[analysis.Variance, .. analysis.FirstOrder, .. analysis.Total]);
    }
}
