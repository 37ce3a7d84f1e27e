using System.Text.Json.Nodes;
using PluginSparse.Fronts;
using PluginSparse.Optimization;
using Point = System.Collections.Generic.IReadOnlyDictionary<string, double>;

namespace PluginSparse.Tests.Fronts;

/// <summary>The search on problems whose fronts are known, with all that a study of one objective may have.</summary>
public sealed class ParetoSearchTests : IDisposable
{
    private readonly Workspace _workspace = new();
    private int _calls;

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task It_finds_the_ends_and_the_middle_of_a_convex_front()
    {
        StudyResult result = await Bowls(30).RunAsync();

        // Thirty points on the true front, placed as well as can be, reach 0.853; the whole front has 0.862.
        Assert.InRange(Volume(result), 0.835, 0.863);
        Assert.Equal((0, 0), (Math.Round(result.Front[0].Objective, 2), Math.Round(result.Front[^1].Objectives[1], 2)));
        Assert.Equal(0.5, result.Best!.Parameters["x1"], 0.05);
    }

    [Theory]
    [InlineData("1e-9 * a", "-1e12 * b")]
    [InlineData("a + 1000", "-b / 1000 - 5")]
    public async Task The_units_of_the_objectives_do_not_matter(string least, string most)
    {
        StudyResult result = await Bowls(30).Minimize(least).Maximize(most).RunAsync();

        Assert.InRange(Volume(result), 0.835, 0.863);
    }

    [Fact]
    public async Task It_finds_a_concave_front_of_three_objectives()
    {
        const string Radius = "(1 + (x3 - 0.3)^2)";
        StudyResult result = await Installed
            .Cube(3)
            .Minimize(
                $"{Radius} * cos(pi/2 * x1) * cos(pi/2 * x2)",
                $"{Radius} * cos(pi/2 * x1) * sin(pi/2 * x2)",
                $"{Radius} * sin(pi/2 * x1)"
            )
            .Budget(36)
            .RunAsync();

        // The true front is an eighth of the unit sphere.
        Assert.InRange(result.Front.Count(design => design.Objectives.Sum(f => f * f) < 1.02), 18, 36);
        Assert.All([0, 1, 2], k => Assert.InRange(result.Front.Max(design => design.Objectives[k]), 0.95, 1.5));
        Assert.Contains("It is concave", result.ToJson());
    }

    [Fact]
    public async Task It_finds_each_piece_of_a_front_that_a_constraint_cuts()
    {
        StudyResult result = await Bowls(36).SubjectTo("abs(a - b) >= 0.3").RunAsync();

        Assert.All(result.Front, design =>
            Assert.InRange(Math.Abs(design.Objectives[0] - design.Objectives[1]), 0.3 - 1e-9, 2)
        );
        Assert.Contains("It is in 2 pieces", result.ToJson());
    }

    [Fact]
    public async Task Objectives_that_agree_are_minimized_as_one()
    {
        StudyResult result = await Bowls(25).Minimize("a", "a + a^2", "7").RunAsync();

        Assert.Equal(0, Assert.Single(result.Front).Objective, 1e-4);
    }

    [Fact]
    public async Task Its_runs_go_where_the_values_are_of_interest()
    {
        StudyResult result = await Bowls(26).With("ignore_beyond.a=0.1").RunAsync();

        Assert.InRange(result.Evaluations.TakeLast(14).Count(run => run.Outputs[0] <= 0.1), 11, 14);
    }

    [Fact]
    public async Task It_takes_steps_and_labels_and_keeps_away_from_failures()
    {
        double[] Simulate(Point x)
        {
            double penalty = x.Label("metal") == "brass" ? 0 : 0.3;
            return x["x2"] > 0.8 ? throw new InvalidOperationException() : [.. Distances(x).Select(f => f + penalty)];
        }

        StudyResult result = await Bowls(36, Simulate)
            .Steps("x1", 0, 1, 0.1)
            .Labels("metal", "steel", "brass", "lead")
            .RunAsync();

        // Brass is best at each of the seven steps from 0.2 to 0.8.
        Design[] exact = [.. result.Front.Where(design => Math.Abs(design.Parameters["x2"] - 0.4) < 0.03)];
        Assert.All(exact, design => Assert.Equal("brass", design.Parameters.Label("metal")));
        Assert.Equal(7, exact.Select(design => design.Parameters["x1"]).Distinct().Count());
        Assert.InRange(result.Evaluations.Count(run => run.Failure is not null), 1, 6);
    }

    [Fact]
    public async Task A_box_of_few_points_is_run_once_and_whole()
    {
        StudyResult result = await Bowls(50)
            .Values("x1", 0, 0.2, 0.5, 0.8)
            .Values("x2", 0.4, 1)
            .With("noise=0")
            .RunAsync();

        Assert.Equal(8, result.Evaluations.Count);
        Assert.Equal([0.2, 0.5, 0.8], result.Front.Select(design => design.Parameters["x1"]));
    }

    [Theory]
    [InlineData("noise=auto")]
    [InlineData("noise={a=0.05,b=0.05}")]
    public async Task A_noisy_front_is_judged_by_what_repeats_would_give(string setting)
    {
        const double Noise = 0.05;
        var random = new Random(1);
        StudyResult result = await Bowls(45, x =>
                [.. Distances(x).Zip(random.NextNormal(2), (f, z) => f + (Noise * z))]
            )
            .With(setting)
            .RunAsync();

        double Error(Func<Design, IEnumerable<double>> claim) =>
            Math.Sqrt(
                result
                    .Front.SelectMany(own => claim(own).Zip(Distances(own.Parameters), (a, b) => a - b))
                    .Average(e => e * e)
            );
        Assert.InRange(Error(design => design.Predicted!.Objectives), 0, 0.6 * Error(design => design.Objectives));
        Assert.All(result.Noise.Values, found => Assert.InRange(found, Noise / 2, 2 * Noise));
        Assert.Equal(["a", "b"], result.Noise.Keys);
        Assert.InRange(Volume(result), 0.78, 0.863);
        Assert.Contains("The runs are noisy", result.ToJson());
    }

    [Fact]
    public async Task A_stall_ends_the_study_once_the_hypervolume_rests()
    {
        StudyResult result = await Bowls(200).Steps("x1", 0, 1, 0.2).With("stop.stall=6").RunAsync();

        Assert.Contains("stall", result.StopReason);
        Assert.InRange(result.Evaluations.Count, 12, 40);
        Assert.Equal(4, result.Front.Count(design => Math.Abs(design.Parameters["x2"] - 0.4) < 0.03));
    }

    [Theory]
    [InlineData("simulator.refill=false")]
    [InlineData("simulator.refill=true")]
    public async Task An_interrupted_study_of_several_workers_goes_on_without_paying_twice(string refill)
    {
        const int Workers = 3;
        using var stop = new CancellationTokenSource();
        double[] Simulate(Point x)
        {
            if (_calls == 14)
            {
                stop.Cancel();
            }

            return Distances(x);
        }

        StudyDefinition study = Bowls(24, Simulate).Set("simulator.parallel", Workers).With(refill);
        StudyResult first = await study.RunAsync(_workspace.Folder, stop.Token);
        StudyResult second = await study.RunAsync(_workspace.Folder);

        Assert.Equal((StudyStatus.Interrupted, StudyStatus.Finished), (first.Status, second.Status));
        Assert.Equal(24 - first.Evaluations.Count, second.NewEvaluations);
        Assert.Equal(24, second.Evaluations.DistinctBy(run => string.Join(' ', run.Point)).Count());
        Assert.InRange(Volume(second), 0.8, 0.863);
        Assert.DoesNotContain("\"restart\"", File.ReadAllText(_workspace["journal.jsonl"]));
    }

    [Fact]
    public async Task A_changed_question_keeps_its_runs()
    {
        await Bowls(12).Minimize("a").RunAsync(_workspace.Folder);
        StudyResult added = await Bowls(12).RunAsync(_workspace.Folder);
        StudyResult longer = await Bowls(22).RunAsync(_workspace.Folder);
        bool hadTable = File.Exists(_workspace["front.csv"]);
        StudyResult limited = await Bowls(22).Minimize("a").SubjectTo("b <= 0.25").RunAsync(_workspace.Folder);

        Assert.Equal((0, 10, 0), (added.NewEvaluations, longer.NewEvaluations, limited.NewEvaluations));
        Assert.Equal(22, _calls);
        Assert.Equal(longer.Front.First(design => design.Objectives[1] <= 0.25).Id, limited.Best!.Id);
        Assert.Equal((true, false), (hadTable, File.Exists(_workspace["front.csv"])));
    }

    [Fact]
    public async Task Data_takes_the_place_of_the_first_runs()
    {
        string Row(double[] x)
        {
            double[] distances = Distances(new Dictionary<string, double> { ["x1"] = x[0], ["x2"] = x[1] });
            return Invariant($"{x[0]},{x[1]},{distances[0]},{distances[1]}\n");
        }

        string rows = string.Concat(new Random(1).SpreadPoints(2).Take(25).Select(Row));
        StudyResult result = await Bowls(6).Set("data", _workspace.Write("old.csv", "x1,x2,a,b\n" + rows)).RunAsync();

        Assert.Equal(6, _calls);
        Assert.InRange(result.Front.Count(design => design.Id > 0), 5, 6);
        Assert.Contains(result.Front, design => design.Id < 0);
    }

    [Fact]
    public async Task A_lab_finds_the_front_by_ask_and_tell()
    {
        _workspace.Write(
            "s.toml",
            """
            minimize = ["f", "x"]
            budget = 10
            parameters.x = { lower = 0, upper = 1 }
            simulator = { outputs = ["f"], parallel = 5 }
            """
        );

        (JsonNode result, int rounds) = await _workspace.WorkByHandAsync(row =>
            Task.FromResult(Invariant($"{Math.Pow(Lab.Number(row[1]) - 0.6, 2)}"))
        );

        Assert.Equal((2, "finished"), (rounds, (string?)result["status"]));
        Assert.InRange(result["front"]!.AsArray().Count, 7, 10);
    }

    // The squared distances from two points. Between them lies the front, on which √a + √b = 1.
    private static double[] Distances(Point x)
    {
        const double Apart = 0.6;
        double From(double centre) => Math.Pow(double.Hypot(x["x1"] - centre, x["x2"] - 0.4) / Apart, 2);
        return [From(0.2), From(0.2 + Apart)];
    }

    // The true hypervolume of the designs that were found, as a share of the square up to 1.1.
    private static double Volume(StudyResult result) =>
        Hypervolume.Of([.. result.Front.Select(design => Distances(design.Parameters))], [1.1, 1.1]).Total / 1.21;

    private StudyDefinition Bowls(int budget, Func<Point, double[]>? simulate = null) =>
        Installed
            .Cube(2)
            .Minimize("a", "b")
            .Budget(budget)
            .Function(["a", "b"], (x, _) =>
            {
                Interlocked.Increment(ref _calls);
                return Task.FromResult((simulate ?? Distances)(x));
            });
}
