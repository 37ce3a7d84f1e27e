using Moq;
using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Tests.Plugins;

/// <summary>One suite for every installed optimizer.</summary>
public class OptimizerTests
{
    public static TheoryData<string> All => [.. Installed.Parts.Names<IOptimizer>()];

    public static TheoryData<string> WithInequalities => Having(traits => traits.HandlesInequalities);

    public static TheoryData<string> WithEqualities => Having(traits => traits.HandlesEqualities);

    [Theory]
    [MemberData(nameof(All))]
    public async Task Finds_the_minimum_of_a_tilted_bowl_whatever_its_scale(string name)
    {
        foreach (double scale in (double[])[1e-9, 1, 1e9])
        {
            Minimum minimum = await MinimizeAsync(
                name,
                [0.9, 0.1, 0.5],
                x => [scale * (x[0] - 0.3), scale * 2 * (x[1] - x[0] - 0.3), scale * Math.Sinh(x[2] - 0.7)],
                4000
            );
            Assert.InRange(Vectors.Distance(minimum.Best!.Point, [0.3, 0.6, 0.7]), 0, 2e-3);
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public async Task Works_in_one_dimension_and_returns_the_best_point_when_the_budget_ends(string name)
    {
        Assert.Equal(0.37, (await MinimizeAsync(name, [0.9], x => [x[0] - 0.37], 1000)).Best!.Point[0], 1e-4);
        List<double> seen = [];
        Minimum minimum = await MinimizeAsync(name, [0.9], x => [Math.Pow((3 * x[0]) - 1, 3)], 7, seen);
        Assert.Equal((StopReason.BudgetSpent, 7, seen.Min()), (minimum.Reason, seen.Count, minimum.Best!.Value));
    }

    [Theory]
    [MemberData(nameof(All))]
    public async Task Finds_a_corner_without_leaving_the_box(string name)
    {
        StudyResult result = await Installed
            .Cube(2, 1, 2)
            .Minimize("x1^2 + x2^2")
            .Budget(600)
            .With("search.method=direct", $"optimizer.name={name}")
            .RunAsync();
        Assert.Equal(2, result.Best!.Objective, 1e-5);
        Assert.All(result.Evaluations.SelectMany(run => run.Point), x => Assert.InRange(x, 1, 2));
    }

    [Theory]
    [MemberData(nameof(All))]
    public async Task Keeps_to_a_budget_of_three_and_ends_on_a_constant(string name)
    {
        List<double> seen = [];
        Minimum minimum = await MinimizeAsync(name, [0.5, 0.5, 0.5, 0.5, 0.5], x => x, 3, seen);
        Assert.Equal((3, seen.Min()), (seen.Count, minimum.Best!.Value));
        Assert.Equal(4, (await MinimizeAsync(name, [0.5, 0.5], _ => [2], 300)).Best!.Value);
    }

    [Theory]
    [MemberData(nameof(All))]
    public async Task Steers_round_failures_even_at_the_start_and_repeats_itself_for_a_seed(string name)
    {
        static double[] Residuals(double[] x) => x[0] + x[1] > 1.4 ? [double.NaN, 0] : [x[0] - 0.6, x[1] - 0.7];
        Minimum first = await MinimizeAsync(name, [0.9, 0.9], Residuals, 2000),
            second = await MinimizeAsync(name, [0.9, 0.9], Residuals, 2000);
        Assert.InRange(first.Best!.Value, 0, 1e-6);
        Assert.Equal(first.Best.Point, second.Best!.Point);
    }

    [Theory]
    [MemberData(nameof(All))]
    public async Task Stops_when_cancelled(string name)
    {
        using var source = new CancellationTokenSource();
        var problem = Problem.Of([0.9, 0.9], (x, _) =>
        {
            source.Cancel();
            return new Sample(x, Vectors.Dot(x, x)) { Residuals = x };
        });
        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () =>
            await Minimizer.RunAsync(
                Installed.Parts.Create<IOptimizer>(name),
                problem,
                1000,
                new Random(1),
                source.Token
            )
        );
    }

    [Theory]
    [InlineData("nelder-mead")]
    [InlineData("cma-es")]
    [InlineData("bfgs")]
    [InlineData("sqp")]
    [InlineData("augmented-lagrangian")]
    public async Task The_main_five_solve_a_smooth_study_in_300_runs_and_Rosenbrocks_valley_in_more(string name)
    {
        foreach (string method in (string[])["direct", "surrogate"])
        {
            StudyResult result = await Installed
                .Cube(2, -2, 3)
                .Minimize("exp(x1 - 1) - x1 + 5*(x2 - x1/2 + 0.2)^2")
                .Budget(300)
                .With($"search.method={method}", $"optimizer.name={name}")
                .RunAsync();
            Assert.InRange(result.Best!.Objective, -1e-15, 1e-4);
        }

        double[] Valley(double[] x) =>
            [
                .. Enumerable
                    .Range(0, 3)
                    .SelectMany(t => new[] { 10 * ((4 * x[t + 1]) - 2 - Math.Pow((4 * x[t]) - 2, 2)), 3 - (4 * x[t]) }),
            ];
        Assert.InRange((await MinimizeAsync(name, [0.5, 0.5, 0.5, 0.5], Valley, 3000)).Best!.Value, 0, 1e-7);
    }

    [Theory]
    [MemberData(nameof(WithInequalities))]
    public async Task Ends_just_inside_a_curved_inequality(string name)
    {
        StudyResult result = await Installed
            .Cube(2, -2, 3)
            .Minimize("x1 + 2*x2")
            .SubjectTo("x1^2 + x2^2 <= 1", "x1 >= -1.5")
            .Budget(name is "sqp" or "augmented-lagrangian" ? 300 : 2000)
            .With("search.method=direct", $"optimizer.name={name}")
            .RunAsync();
        Assert.True(result.Best!.Feasible);
        Assert.InRange(result.Best.Objective + Math.Sqrt(5), -1e-11, 1e-4);
    }

    // Problem 71 of Hock and Schittkowski (1981), with its published minimum.
    [Theory]
    [MemberData(nameof(WithEqualities))]
    public async Task Solves_a_problem_with_an_equality_an_inequality_and_an_active_bound(string name)
    {
        StudyResult result = await Installed
            .Cube(4, 1, 5)
            .Minimize("x1*x4*(x1 + x2 + x3) + x3")
            .SubjectTo("x1*x2*x3*x4 >= 25", "x1^2 + x2^2 + x3^2 + x4^2 == 40")
            .Budget(3000)
            .With("search.method=direct", $"optimizer.name={name}")
            .RunAsync();
        Assert.True(result.Best!.Feasible);
        Assert.Equal(17.0140173, result.Best.Objective, 1e-4);
    }

    [Theory]
    [MemberData(nameof(WithInequalities))]
    public async Task Contradicting_constraints_give_the_least_violating_point(string name)
    {
        StudyResult result = await Installed
            .Cube(1, 0, 5)
            .Minimize("x1")
            .SubjectTo("x1 >= 2", "x1 <= 1")
            .Budget(200)
            .With("search.method=direct", $"optimizer.name={name}")
            .RunAsync();
        Assert.Equal((StudyStatus.Infeasible, false), (result.Status, result.Best!.Feasible));
        Assert.Equal(1.5, result.Best.Parameters["x1"], 1e-3);
    }

    [Fact]
    public async Task The_shared_run_clips_points_counts_differences_and_keeps_the_best_point_for_any_optimizer()
    {
        var optimizer = new Mock<IOptimizer>();
        optimizer.SetupGet(mock => mock.Traits).Returns(new OptimizerTraits());
        Sample? last = null;
        optimizer
            .Setup(mock => mock.MinimizeAsync(It.IsAny<IOptimizationRun>()))
            .Returns(
                async (IOptimizationRun run) =>
                {
                    last = await run.EvaluateAsync([7, 0.5], Derivatives.Hessian);
                    return StopReason.Stalled;
                }
            );
        Minimum minimum = await Minimizer.RunAsync(
            optimizer.Object,
            Problem.Of([0, 0], (x, _) => new Sample(x, (x[0] * x[0]) + (3 * x[0] * x[1]))),
            100,
            new Random(1)
        );
        Assert.Equal((StopReason.Stalled, 7, 0), (minimum.Reason, minimum.Evaluations, minimum.Best!.Value));
        Assert.Equal(
            [1, 0.5, 3.5, 3, 2, 3, 3, 0],
            (double[])[.. last!.Point, .. last.Gradient, .. last.Hessian],
            (a, b) => Math.Abs(a - b) < 1e-6
        );
    }

    [Fact]
    public async Task A_step_that_misses_a_bound_by_rounding_lands_on_it()
    {
        var optimizer = new Mock<IOptimizer>();
        optimizer.SetupGet(mock => mock.Traits).Returns(new OptimizerTraits());
        optimizer
            .Setup(mock => mock.MinimizeAsync(It.IsAny<IOptimizationRun>()))
            .Returns(
                async (IOptimizationRun run) =>
                {
                    await run.EvaluateAsync([0.1 + 0.2 - 0.3, Math.BitDecrement(1.0), 1e-12]);
                    return StopReason.Converged;
                }
            );
        Minimum minimum = await Minimizer.RunAsync(
            optimizer.Object,
            Problem.Of([0.5, 0.5, 0.5], (x, _) => new Sample(x, x[0] - x[1])),
            10,
            new Random(1)
        );
        Assert.Equal([0, 1, 1e-12], minimum.Best!.Point);
    }

    private static TheoryData<string> Having(Func<OptimizerTraits, bool> test) =>
        [.. Installed.Parts.Names<IOptimizer>().Where(name => test(Installed.Parts.Create<IOptimizer>(name).Traits))];

    private static async Task<Minimum> MinimizeAsync(
        string name,
        double[] start,
        Func<double[], double[]> residuals,
        int budget,
        List<double>? seen = null
    ) => await Minimizer.RunAsync(Installed.Parts.Create<IOptimizer>(name), Problem.Of(start, (x, _) =>
            {
                double[] terms = residuals(x);
                seen?.Add(Vectors.Dot(terms, terms));
                return new Sample(x, Vectors.Dot(terms, terms)) { Residuals = terms };
            }), budget, new Random(1));
}
