using PluginSparse.Grids;
using PluginSparse.Optimization;
using PluginSparse.Surrogates;

namespace PluginSparse.Tests.Plugins.Surrogates;

public class SparseGridTests
{
    [Theory]
    [InlineData("surplus", 2, "exp(-200*((x1 - 0.3)^2 + (x2 - 0.6)^2))", 6)]
    [InlineData("surplus", 5, "sin(9*x1 + 2*x2) + 0.01*x3*x4*x5", 4)]
    [InlineData("dimension-adaptive", 5, "sin(9*x1 + 2*x2) + 0.01*x3*x4*x5", 4)]
    public async Task Refinement_beats_the_regular_grid_and_knows_its_error(
        string refinement,
        int d,
        string formula,
        int level
    )
    {
        (double regular, _) = await ErrorAsync(d, formula, $"grid.level={level}");
        (double refined, double estimate) = await ErrorAsync(
            d,
            formula,
            Invariant($"budget={RegularGrids.Count(d, level, null):0}"),
            $"refinement.name={refinement}"
        );
        Assert.InRange(refined, 0, regular / 2);
        Assert.InRange(estimate / refined, 1.0 / 3, 3);
    }

    [Fact]
    public async Task A_regular_grid_knows_its_error_in_nine_cases_of_ten_without_further_runs()
    {
        var random = new Random(1);
        int hits = 0;
        for (int trial = 0; trial < 30; trial++)
        {
            int d = 2 + (trial % 4);
            string sum = string.Join(
                " + ",
                Enumerable
                    .Range(1, d)
                    .Select(t =>
                        Invariant($"{random.NextDouble():0.00}*(x{t} - {random.NextDouble():0.00})^{1 + (trial % 2)}")
                    )
            );
            (double error, double estimate) = await ErrorAsync(
                d,
                trial % 2 == 0 ? $"cos(3*({sum}))" : $"exp(-4*({sum}))",
                "grid.level=5"
            );
            hits += estimate / error is > 1.0 / 3 and < 3 ? 1 : 0;
        }

        Assert.InRange(hits, 27, 30);
    }

    [Fact]
    public async Task A_tolerance_ends_refinement_for_all_outputs_at_once()
    {
        StudyResult result = await OnGrid(2)
            .With("outputs.a=sin(6*x1)", "outputs.b=100*exp(x1*x2)", "budget=5000", "tolerance=1e-3")
            .RunAsync();
        Assert.Equal("tolerance reached", result.StopReason);
        Assert.InRange(result.Evaluations.Count, 50, 2000);
        double[] values = new double[2];
        result.Surrogate!.Evaluate([0.31, 0.77], values);
        Assert.Equal([Math.Sin(1.86), 100 * Math.Exp(0.31 * 0.77)], values, (a, b) => Math.Abs(a - b) < 3e-3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task Refinement_ends_on_a_jump(int d)
    {
        StudyResult result = await OnGrid(d)
            .With($"outputs.f=step(x1 + x{d} - 0.7)", "budget=600", "tolerance=1e-12")
            .RunAsync();
        Assert.Equal((StudyStatus.Finished, "budget spent"), (result.Status, result.StopReason));
        Assert.InRange(result.Evaluations.Count, 550, 600);
    }

    [Fact]
    public async Task A_poor_surrogate_says_that_it_is_not_to_be_trusted()
    {
        StudyResult result = await OnGrid(4)
            .With("outputs.f=sin(50*x1*x2 + 40*x3*x4)", "outputs.g=x1 + x2", "budget=100")
            .RunAsync();
        Assert.Equal([false, true], result.Surrogate!.Errors.Select(error => error.Trusted));
        Assert.Contains("Do not trust the surrogate of 'f'", Assert.Single(result.Warnings));
    }

    [Fact]
    public async Task A_function_that_hides_from_the_grid_is_caught_by_the_runs_off_it()
    {
        Surrogate surrogate = await OnGrid(2).SurrogateAsync("x1 + sin(64*pi*x1) * sin(64*pi*x2)", "budget=100");
        Assert.False(surrogate.Errors[0].Trusted);
    }

    [Fact]
    public async Task Coarsening_drops_points_and_keeps_the_shape()
    {
        Surrogate surrogate = await OnGrid(2)
            .SurrogateAsync("exp(x1) + x2^2", "grid.level=6", "approximation.coarsen=1e-4");
        Assert.InRange(surrogate.Interpolant.Grid.Count, 5, 60);
        Assert.Equal(Math.Exp(0.3) + 0.49, surrogate.Value(0.3, 0.7), 1e-3);
    }

    [Theory]
    [InlineData("abs(x1 - 0.5) + abs(x2 - 0.5) - 1e-9")]
    [InlineData("1.2 - x1 - x2")]
    public async Task Failed_points_do_not_bend_the_surrogate(string positive)
    {
        Surrogate surrogate = await OnGrid(2)
            .SurrogateAsync($"5 + sin(x1 + 2*x2) + 0*log({positive})", "grid.level=6", "hierarchizer.name=lu-sweeps");
        Assert.Equal(5 + Math.Sin(1.41), surrogate.Value(0.47, 0.47), 1e-4);
    }

    [Fact]
    public async Task A_larger_budget_goes_on_from_the_same_grid()
    {
        using var workspace = new Workspace();
        StudyDefinition study = OnGrid(3).With("outputs.f=exp(x1*x2) + x3^4");
        await study.Budget(200).RunAsync(workspace.Folder);
        StudyResult result = await study.Budget(400).RunAsync(workspace.Folder);
        Assert.InRange(result.Evaluations.Count, 390, 400);
        Assert.InRange(result.Surrogate!.Interpolant.Grid.Count, 330, 400);
    }

    [Fact]
    public async Task A_few_runs_on_the_axes_do_not_earn_trust()
    {
        Surrogate surrogate = await OnGrid(2)
            .SurrogateAsync("x1 + 0.01*x2 + 40*((x1 - 0.5)*(x2 - 0.5))^2", "budget=10");
        Assert.False(surrogate.Errors[0].Trusted);
    }

    [Theory]
    [InlineData("integer=true")]
    [InlineData("step=2")]
    public async Task A_run_at_a_rounded_node_counts_where_it_was_made(string key)
    {
        Surrogate surrogate = await OnGrid(2, 1, 7).SurrogateAsync("x1^2 * x2", "budget=150", $"parameters.x1.{key}");
        Assert.All([1.0, 3, 5, 7], n => Assert.Equal(n * n * 2.5, surrogate.Value(n, 2.5), 1e-9));
    }

    private static StudyDefinition OnGrid(int dimension, double lower = 0, double upper = 1) =>
        Installed.Cube(dimension, lower, upper).With("surrogate.name=sparse-grid");

    private static async Task<(double Error, double Estimate)> ErrorAsync(
        int d,
        string formula,
        params string[] settings
    )
    {
        StudyResult result = await OnGrid(d).Set("outputs.f", formula).With(settings).RunAsync();
        double error = Math.Sqrt(
            new Random(5)
                .SpreadPoints(d)
                .Take(10_000)
                .Average(x => Math.Pow(result.Study.Derive(x, []).Outputs[0] - result.Surrogate!.Value(x), 2))
        );
        return (error, result.Surrogate!.Errors[0].Rms);
    }
}
