using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using PluginSparse.Grids;

namespace PluginSparse.Tests.Plugins;

public class SearchTests
{
    private const string Wavy = "(x1 - 0.31)^2 + 2*(x2 - x1/2 - 0.5)^2 + 0.3*sin(9*(x1 - 0.31))^2";

    public static TheoryData<string> ThesisProblems =>
        [
            .. Directory
                .GetFiles(Path.Combine(Installed.Repository, "examples", "thesis"), "*.toml")
                .Select(file => Path.GetFileName(file)),
        ];

    public static TheoryData<string> Methods => ["auto", "surrogate", "direct"];

    [Theory]
    [MemberData(nameof(ThesisProblems))]
    public async Task The_default_search_solves_each_problem_of_the_thesis(string name)
    {
        string path = Path.Combine(Installed.Repository, "examples", "thesis", name);
        double minimum = double.Parse(
            File.ReadLines(path).ElementAt(1)["# minimum: ".Length..],
            CultureInfo.InvariantCulture
        );
        StudyResult result = await StudyDefinition.Load(path).RunAsync();
        Assert.Equal(minimum, result.Best!.Objective, 1e-6 * (minimum == 0 ? 1 : Math.Abs(minimum)));
        Assert.Equal(1000, result.Evaluations.Count);
        Assert.All(result.Evaluations, run => Assert.True(run.IsFeasible));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task The_hard_cases_hold_for_each_method(string method)
    {
        async Task<StudyResult> RunAsync(StudyDefinition study) =>
            await study.With($"search.method={method}").RunAsync();
        StudyResult tiny = await RunAsync(Installed.Cube(5).Minimize("x1 + x2*x3 - x4 + x5").Budget(3));
        Assert.Equal((3, tiny.Evaluations.Min(run => run.Objective)), (tiny.Evaluations.Count, tiny.Best!.Objective));
        Assert.Single((await RunAsync(Installed.Cube(2).Minimize("x1").Budget(1))).Evaluations);

        StudyResult corner = await RunAsync(
            Installed.Cube(2, 1, 2).Maximize("-x1^2 - x2^2 - k").Parameter("k", 3, 3).Budget(60)
        );
        Assert.Equal([1, 1, 3, -5], (double[])[.. corner.Best!.Parameters.Values, corner.Best.Objective]);
        Assert.Equal(
            ["x1 >= 1", "x2 >= 1"],
            corner.Details!["active_bounds"]!.AsArray().Select(bound => (string?)bound)
        );

        StudyResult constant = await RunAsync(Installed.Cube(2).Minimize("7").Budget(80));
        Assert.Equal((StudyStatus.Finished, 7), (constant.Status, constant.Best!.Objective));
        Assert.DoesNotContain("null", constant.ToJson());

        StudyResult infeasible = await RunAsync(
            Installed.Cube(1, 0, 5).Minimize("x1").SubjectTo("x1 >= 2", "x1 <= 1").Budget(60)
        );
        Assert.Equal((StudyStatus.Infeasible, false), (infeasible.Status, infeasible.Best!.Feasible));
        Assert.Equal(1.5, infeasible.Best.Parameters["x1"], 0.05);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task The_start_is_run_first_and_never_beaten_by_something_worse(string method)
    {
        StudyResult result = await Installed
            .Cube(2)
            .Minimize("x1 - 9*exp(-1e12*((x1 - 0.7123)^2 + (x2 - 0.1)^2))")
            .Budget(40)
            .With($"search.method={method}", "start={ x1 = 0.7123, x2 = 0.1 }")
            .RunAsync();
        Assert.Equal([0.7123, 0.1], result.Evaluations[0].Point);
        Assert.InRange(result.Best!.Objective, -9, result.Evaluations[0].Objective);
    }

    [Theory]
    [InlineData("auto", 80, 1e-7)]
    [InlineData("direct", 80, 1e-7)]
    [InlineData("surrogate", 300, 1e-3)]
    public async Task Constraints_on_outputs_are_modelled_and_met(string method, int budget, double tolerance)
    {
        StudyResult result = await Installed
            .Cube(3, -1, 2)
            .Minimize("cost")
            .SubjectTo("radius <= 1", "tilt == 0.5", "x1 <= 1.9")
            .Budget(budget)
            .With($"search.method={method}")
            .Function(["cost", "radius", "tilt"], (x, _) =>
                Task.FromResult<double[]>([
                    -x["x1"] - x["x2"],
                    Math.Log(1 + x.Values.Sum(z => z * z)) / Math.Log(2),
                    Math.Sinh(x["x3"] - 0.6) + 0.5,
                ])
            )
            .RunAsync();
        Assert.True(result.Best!.Feasible);
        Assert.InRange(result.Best.Outputs["radius"], 0, 1 + 1e-11);
        Assert.Equal(-0.8 * Math.Sqrt(2), result.Best.Objective, tolerance + 2e-6);
        Assert.Equal(
            ["radius <= 1", "tilt == 0.5"],
            result.Details!["active_constraints"]!.AsArray().Select(text => (string?)text)
        );
    }

    [Theory]
    [InlineData("(x1 - 0.83)^2 + (x2 - 0.17)^2 + (x3 - 0.4)^2 + (x4 - 0.9)^2 <= 1e-4")]
    [InlineData("g <= 1e-4")]
    public async Task A_tiny_feasible_set_is_found(string constraint)
    {
        StudyResult result = await Installed
            .Cube(4)
            .Minimize("x1 + x2 + x3 + x4")
            .SubjectTo(constraint)
            .Set("outputs.g", "(x1 - 0.83)^2 + (x2 - 0.17)^2 + (x3 - 0.4)^2 + (x4 - 0.9)^2")
            .Budget(200)
            .RunAsync();
        Assert.True(result.Best!.Feasible);
        Assert.Equal(2.3 - 0.02, result.Best.Objective, 1e-6);
    }

    [Fact]
    public async Task No_run_is_wasted_off_an_equality_on_parameters()
    {
        StudyResult result = await Installed
            .Cube(3)
            .Maximize("x1 * x2^2 * x3^3")
            .SubjectTo("x1 + x2 + x3 == 1")
            .Budget(100)
            .RunAsync();
        Assert.All(result.Evaluations, run => Assert.Equal(1, run.Point.Sum(), 3e-6));
        Assert.Equal(1.0 / 432, result.Best!.Objective, 1e-9);
    }

    [Theory]
    [InlineData("1e-12 * (F)")]
    [InlineData("1e12 * (F)")]
    [InlineData("1e5 + F")]
    [InlineData("F + 1e-9 * sin(1e9 * x1 + 3e9 * x2)")]
    public async Task Scale_offset_and_noise_do_not_move_the_optimum(string form)
    {
        StudyResult result = await Installed
            .Cube(2)
            .Minimize(form.Replace("F", Wavy, StringComparison.Ordinal))
            .Budget(150)
            .RunAsync();
        Assert.Equal([0.31, 0.655], result.Best!.Parameters.Values, (a, b) => Math.Abs(a - b) < 1e-4);
    }

    [Fact]
    public async Task A_seed_fixes_the_course_and_the_result_names_the_other_minima()
    {
        async Task<StudyResult> RunAsync(int seed, int budget) =>
            await Installed
                .Cube(1, -2, 2)
                .Minimize("(x1^2 - 1)^2 + 0.1*x1")
                .Budget(budget)
                .Set("seed", seed)
                .RunAsync();
        StudyResult result = await RunAsync(1, 150);
        Assert.Equal(
            result.Evaluations.Select(run => run.Point[0]),
            (await RunAsync(1, 150)).Evaluations.Select(run => run.Point[0])
        );
        Assert.NotEqual(
            result.Evaluations.Select(run => run.Point[0]),
            (await RunAsync(2, 150)).Evaluations.Select(run => run.Point[0])
        );
        Assert.Equal(
            0.987,
            (double)Assert.Single(result.Details!["local_minima"]!.AsArray())!["parameters"]!["x1"]!,
            0.02
        );
        Assert.Equal(
            (false, true),
            (
                (bool)result.Details["more_budget_likely_helps"]!,
                (bool)(await RunAsync(1, 6)).Details!["more_budget_likely_helps"]!
            )
        );
    }

    [Fact]
    public async Task A_formula_of_smooth_outputs_is_solved_through_its_kink()
    {
        StudyResult result = await Installed
            .Cube(3)
            .Minimize("max(abs(a - 2), abs(b - 0.5), abs(c))")
            .Budget(50)
            .Function(["a", "b", "c"], (x, _) =>
                Task.FromResult<double[]>([
                    Math.Exp(x["x1"] + x["x2"]),
                    Math.Sin(x["x2"] + x["x3"]),
                    x["x1"] - (2 * x["x3"]) - 0.1,
                ])
            )
            .RunAsync();
        Assert.InRange(result.Best!.Objective, 0, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task Integers_are_whole_and_never_run_twice(string method)
    {
        StudyResult result = await Installed
            .Cube(1)
            .Parameter("n", 1, 40, wholeNumbers: true)
            .Parameter("m", -5, 5, wholeNumbers: true)
            .Minimize("(n - 27.3)^2/50 + (m + 2.2)^2 + 10*(x1 - n/50)^2")
            .Budget(200)
            .With($"search.method={method}")
            .RunAsync();
        Assert.All(result.Evaluations.SelectMany(run => run.Point[1..]), value => Assert.True(double.IsInteger(value)));
        Assert.Equal(
            result.Evaluations.Count,
            result.Evaluations.Select(run => run.Point).Distinct(SequenceComparer<double>.Instance).Count()
        );
        Assert.InRange(result.Best!.Objective - 0.0418, -1e-12, method == "auto" ? 1e-8 : 0.2);
    }

    [Fact]
    public async Task A_small_space_ends_when_it_is_exhausted()
    {
        StudyResult result = await new StudyDefinition()
            .Parameter("a", 1, 6, wholeNumbers: true)
            .Parameter("b", 1, 5, wholeNumbers: true)
            .Minimize("sin(7*a*b + a)")
            .SubjectTo("a + b <= 10")
            .Budget(500)
            .RunAsync();
        Assert.Equal((29, "no allowed point is left"), (result.Evaluations.Count, result.StopReason));
    }

    [Fact]
    public async Task Batches_keep_the_workers_busy()
    {
        var counter = new Counter();
        await using ServiceProvider services = new ServiceCollection()
            .AddKeyedSingleton<IExecutor>("local", counter)
            .AddPluginSparse()
            .BuildServiceProvider();
        StudyResult result = await services
            .GetRequiredService<StudyRunner>()
            .RunAsync(
                Installed
                    .Cube(3)
                    .Minimize("f")
                    .Budget(240)
                    .With("simulator={ command = ['none', '{x1}{x2}{x3}'], outputs = ['f'], parallel = 4 }")
            );
        Assert.InRange(counter.Rounds, 60, 70);
        Assert.InRange(result.Best!.Objective, 0, 1e-9);
    }

    [Theory]
    [InlineData(0.6, 0.7, 0, 1e-9)]
    [InlineData(0.8, 0.8, 0.02, 1e-7)]
    public async Task The_search_converges_next_to_a_region_that_fails(
        double x,
        double y,
        double minimum,
        double tolerance
    )
    {
        StudyResult result = await Installed
            .Cube(2)
            .Minimize("f")
            .Budget(120)
            .Function("f", p =>
                p["x1"] + p["x2"] > 1.4 || (p["x1"], p["x2"]) == (0.5, 0.5)
                    ? throw new InvalidOperationException("crash")
                    : Math.Pow(p["x1"] - x, 2) + Math.Pow(p["x2"] - y, 2)
            )
            .RunAsync();
        Assert.Equal(minimum, result.Best!.Objective, tolerance);

        // Closing in on the edge is a bisection, of which half fails. Well beyond it, evenly spread runs would fail 15 times.
        Assert.InRange(result.Evaluations.Count(run => run.Point.Sum() > 1.5), 0, 12);
    }

    [Theory]
    [InlineData(2, 20, 1e-4)]
    [InlineData(20, 300, 1e-3)]
    [InlineData(3, 5000, 1e-12)]
    public async Task Small_and_large_studies_use_their_whole_budget(int d, int budget, double gap)
    {
        StudyResult result = await Installed
            .Cube(d)
            .Minimize(
                string.Join(" + ", Enumerable.Range(1, d).Select(t => $"cosh(2*(x{t} - x{(t % d) + 1}/3 - 0.4)) - 1"))
            )
            .Budget(budget)
            .RunAsync();
        Assert.Equal(budget, result.Evaluations.Count);
        Assert.InRange(result.Best!.Objective, -1e-14, gap);
        Assert.InRange(result.Surrogate!.Runs, budget > 1000 ? 400 : (2 * d) + 1, budget);
    }

    [Fact]
    public async Task The_surrogate_learns_from_the_runs_off_the_grid_and_knows_its_error()
    {
        static double F(double[] x) =>
            Math.Exp(x[0] * x[1]) + (3 * Math.Pow(x[0] - 0.1, 2)) + Math.Cosh((2 * x[1]) - x[2]) - x[2];
        StudyResult result = await Installed
            .Cube(3)
            .Minimize("f")
            .Budget(200)
            .Function("f", p => F([.. p.Values]))
            .RunAsync();
        var random = new Random(1);
        double rms = Math.Sqrt(
            Enumerable
                .Range(0, 2000)
                .Select(_ => new[] { random.NextDouble(), random.NextDouble(), random.NextDouble() })
                .Average(x => Math.Pow(result.Surrogate!.Value(x) - F(x), 2))
        );
        ErrorEstimate estimate = Assert.Single(result.Surrogate!.Errors);
        Assert.Contains("left out", estimate.Method);
        Assert.InRange(estimate.Rms, rms / 3, rms * 3);
        Assert.True(estimate.Trusted);
        Assert.Equal(result.Best!.Objective, result.Surrogate.Value([.. result.Best.Parameters.Values]), rms);
    }

    private sealed class Counter : IExecutor
    {
        public int Rounds { get; private set; }

        public Task ExecuteAsync(
            IReadOnlyList<RunRequest> runs,
            Action<RunOutcome> report,
            CancellationToken cancellation
        )
        {
            Rounds += (runs.Count + 3) / 4;
            runs.ToList()
                .ForEach(run =>
                    report(
                        RunOutcome.Success(
                            run.Id,
                            [
                                run
                                    .Point.Select(
                                        (x, t) => Math.Cosh(3 * (x - (0.2 * t) - (0.3 * run.Point[0]) - 0.2)) - 1
                                    )
                                    .Sum(),
                            ]
                        )
                    )
                );
            return Task.CompletedTask;
        }
    }
}
