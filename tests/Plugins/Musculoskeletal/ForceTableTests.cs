using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Plugins.Musculoskeletal;

public sealed class ForceTableTests : IDisposable
{
    private const string Uniform = "bspline-modified";
    private const string Chebyshev = "clenshaw-curtis-modified";

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData(Uniform, null)]
    [InlineData(Chebyshev, null)]
    [InlineData("not-a-knot", 1)]
    [InlineData("clenshaw-curtis", 3)]
    public async Task A_sparse_table_in_any_order_is_interpolated(string basis, int? boundary)
    {
        double[][] points = [.. Arm.GridPoints(basis, 4, boundary).Reverse()];
        StudyResult result = await _workspace
            .Tabulated(Arm.Table(points, Wavy), $"basis.name={basis}", $"grid.boundary={boundary ?? 1}")
            .RunAsync();
        Assert.Equal((points.Length, 0), (result.Surrogate!.Interpolant.Grid.Count, result.Evaluations.Count));
        Assert.All(points, point => Assert.Equal(Wavy(point[0], point[1])[0], result.Surrogate.Value(point), 1e-8));
    }

    [Fact]
    public async Task Rounded_coordinates_find_their_grid_points()
    {
        string table = Arm.Table(
            Arm.GridPoints(Chebyshev, 4).Select(point => new[] { Math.Round(point[0], 1), Math.Round(point[1], 3) })
        );
        Assert.Equal(
            49,
            (await _workspace.Tabulated(table, $"basis.name={Chebyshev}").RunAsync()).Surrogate!.Interpolant.Grid.Count
        );
    }

    [Theory]
    [InlineData(new[] { 0, 0.1, 0.35, 0.5, 0.9, 1 }, 3)]
    [InlineData(new[] { 0.05, 0.4, 0.8 }, 2)]
    [InlineData(new[] { 0.0, 1 }, 1)]
    public async Task A_full_table_with_any_spacing_reproduces_polynomials_also_when_saved(
        double[] activations,
        int power
    )
    {
        double[] Forces(double angle, double a) =>
            [Math.Pow(angle / 10, 3) * (1 + Math.Pow(a, power)), -angle - (900 * a)];
        double[] angles = [0, 7, 20, 45, 50, 80, 101, 120];
        await _workspace
            .Tabulated(Arm.Table(from angle in angles from a in activations select new[] { angle, a }, Forces))
            .RunAsync(_workspace["out"]);
        var saved = Surrogate.Load(_workspace["out/surrogate.json"]);
        Assert.Equal(
            [new Parameter("angle", 0, 120), new Parameter("activation", activations[0], activations[^1])],
            saved.Inputs
        );
        Assert.All([3.3, 47, 120], angle => Assert.Equal(Forces(angle, 0.77)[0], saved.Value(angle, 0.77), 1e-9));
    }

    [Fact]
    public async Task Activations_keep_to_the_range_of_a_full_table()
    {
        string table = Arm.Table(
            from angle in new[] { 10.0, 90, 150 }
            from a in new[] { 0.1, 0.3, 0.9, 0.95 }
            select new[] { angle, a }
        );
        double[] found = (await _workspace.Tabulated(table, Arm.Steps("load = 22, angle = 75")).RunAsync())
            .Steps()[0]
            .Activations();
        Assert.Equal(0.1, found[0]);
        Assert.Equal(0, Arm.Moment(Arm.Bilinear, 22, found, 75), 1e-8);
    }

    [Fact]
    public async Task The_runs_of_an_adaptive_study_serve_as_a_table()
    {
        StudyResult simulated = await Arm.Simulated(Wavy, "budget=90").RunAsync(_workspace["out"]);
        StudyResult read = await _workspace
            .Tabulated(File.ReadAllText(_workspace["out/evaluations.csv"]), "musculoskeletal.adaptive=true")
            .RunAsync();
        Assert.Equal(simulated.Surrogate!.Value(33, 0.9), read.Surrogate!.Value(33, 0.9), 1e-6);
    }

    [Theory]
    [InlineData(
        Chebyshev,
        Uniform,
        -1,
        "off the grid of the basis 'bspline-modified'",
        "It fits 'clenshaw-curtis-modified'"
    )]
    [InlineData(Uniform, Chebyshev, -1, "off the grid", "'not-a-knot-modified'")]
    [InlineData(Uniform, "not-a-knot", -1, "lacks", "It fits 'bspline-modified'")]
    [InlineData(Uniform, Uniform, 0, "lacks 1 of the 49 points", "(80, 0.5)")]
    [InlineData(Uniform, Uniform, 48, "lacks 1 of the 49 points", "adaptive = true")]
    [InlineData(
        Chebyshev,
        Uniform,
        0,
        "With rows for (angle, activation) = (80, 0.5)",
        "it would fit 'clenshaw-curtis-modified'"
    )]
    public async Task A_misfit_names_the_missing_points_or_the_basis(
        string points,
        string basis,
        int leftOut,
        string fault,
        string cure
    )
    {
        string message = await _workspace
            .Tabulated(Arm.Table(Arm.GridPoints(points, 4).Where((_, k) => k != leftOut)), $"basis.name={basis}")
            .RefusalAsync();
        Assert.Contains(fault, message);
        Assert.Contains(cure, message);
    }

    [Fact]
    public async Task A_hole_in_a_full_table_is_named()
    {
        string table = Arm.Table(
            from i in Enumerable.Range(0, 13)
            from j in Enumerable.Range(0, 6)
            where (i, j) != (4, 3)
            select new[] { 10.0 * i, j / 5.0 }
        );
        Assert.Contains(
            "full grid of 13 angles and 6 activations: (angle, activation) = (40, 0.6).",
            await _workspace.Tabulated(table).RefusalAsync()
        );
    }

    [Theory]
    [InlineData("80,50,1,-1", "forces.csv:2: row 1: the activation must be from 0 to 1")]
    [InlineData("80,0.5,1,-1\n80,0.5,2,-1", "row 2: an earlier row has other forces")]
    [InlineData("80,0.5,1,", "column 'biceps' is empty")]
    [InlineData("", "no rows")]
    [InlineData("1.4,0.5,1,-1\n0.8,0.25,1,-1", "Set angles")]
    public async Task A_faulty_row_is_named(string rows, string message) =>
        Assert.Contains(
            message,
            await _workspace.Tabulated($"angle,activation,triceps,biceps\n{rows}\n").RefusalAsync()
        );

    [Fact]
    public async Task Flexors_with_positive_forces_are_pointed_out()
    {
        StudyResult result = await _workspace
            .Tabulated(Arm.Table(Arm.GridPoints(Uniform, 3), (_, a) => [500 * a, 400 * a]))
            .RunAsync();
        Assert.Contains(result.Warnings, warning =>
            warning.Contains("needs negative forces", StringComparison.Ordinal)
        );
    }

    private static double[] Wavy(double angle, double activation) =>
        [500 * Math.Sin(angle / 40) * Math.Exp(activation), -400 * Math.Cos(angle / 100) * Math.Tanh(0.3 + activation)];
}
