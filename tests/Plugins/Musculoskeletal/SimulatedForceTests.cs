using System.Text.Json.Nodes;
using PluginSparse.Applications.Musculoskeletal;

namespace PluginSparse.Tests.Plugins.Musculoskeletal;

public class SimulatedForceTests
{
    [Fact]
    public void A_Hill_muscle_has_its_peak_at_the_optimal_length_and_doubles_passively_at_a_strain_of_60_percent()
    {
        // With a lever arm of 60 mm, one radian stretches 100 mm by 60%.
        var flexor = new HillMuscle(-800, 100, 70, new MathNet.Numerics.Polynomial(60.0));
        double radian = double.RadiansToDegrees(1);
        Assert.Equal(-400, flexor.Force(70, 0.5), 1e-9);
        Assert.Equal(-800, flexor.Force(70 - radian, 0), 1e-9);
        Assert.Equal(-800 * Math.Exp(-0.72), flexor.Force(70 + radian, 1), 1e-9);
    }

    [Fact]
    public async Task Activations_put_back_into_the_built_in_model_give_the_angle_within_a_tenth_of_a_degree()
    {
        var random = new Random(1);
        IEnumerable<string> steps = Enumerable
            .Range(0, 300)
            .Select(k =>
                Invariant(
                    $"load = {random.Next(-40, 61)}, angle = {10.5 + (139 * random.NextDouble())}, minimize = '{(k % 3 == 0 ? "activation" : "change")}'"
                )
            );
        StudyResult result = await Arm.Study(Arm.Steps(steps)).RunAsync();
        Muscle[] muscles = new MusculoskeletalOptions().ReadMuscles();
        Assert.Equal("built-in Hill-type model", (string)result.Details!["source"]!);
        Assert.InRange(result.Steps().Count(step => (string)step["status"]! == "reached"), 270, 300);
        Assert.All(result.Steps(), step =>
            AssertHolds(step, angle =>
                Arm.Moment(
                    (at, a) => [.. muscles.Select(muscle => muscle.Hill!.Force(at, a))],
                    (double)step["load"]!,
                    step.Activations(),
                    angle
                )
            )
        );
    }

    [Fact]
    public async Task Five_muscles_hold_their_path_in_the_built_in_model()
    {
        StudyDefinition study = Example("five-muscles.toml");
        Muscle[] muscles = PluginSparse
            .Host.Settings.OptionsBinder.Bind<MusculoskeletalOptions>(study.Root.Section("musculoskeletal"))
            .ReadMuscles();
        StudyResult result = await study.RunAsync();
        Assert.Equal((5, 15), (muscles.Length, result.Steps().Count(step => (string)step["status"]! == "reached")));
        Assert.All(result.Steps(), step =>
            AssertHolds(step, angle =>
                ((double)step["load"]! * Arm.Arms(angle)[2])
                + muscles
                    .Zip(step.Activations(), (muscle, a) =>
                        muscle.Hill!.Force(angle, a) * muscle.LeverArm.Evaluate(angle)
                    )
                    .Sum()
            )
        );
        Assert.Equal(
            5,
            result.Outcome.Figures.Count(figure => figure.Title.StartsWith("Force of", StringComparison.Ordinal))
        );
    }

    [Fact]
    public async Task The_map_of_the_equilibrium_angle_balances_the_moments()
    {
        StudyResult result = await Arm.Simulated(Arm.Bilinear, Arm.Steps("load = 15, angle = 70")).RunAsync();
        ContourPlot map = result.Outcome.Figures.OfType<ContourPlot>().First();
        Assert.Equal(("Equilibrium angle (°) under 15 N", "activation of triceps"), (map.Title, map.XLabel));
        Assert.All(map.Values.Index(), row =>
            Assert.All(row.Item.Index(), cell =>
                Assert.Equal(0, Arm.Moment(Arm.Bilinear, 15, [map.X[cell.Index], map.Y[row.Index]], cell.Item), 1e-8)
            )
        );
    }

    [SkippableFact]
    public async Task The_examples_run_without_warnings_and_new_steps_cost_no_run()
    {
        Installed.Program("python3");
        using var workspace = new Workspace();
        Assert.Empty((await Example("elbow.toml").RunAsync()).Warnings);
        StudyResult first = await Example("simulator.toml").RunAsync(workspace.Folder),
            again = await Example("simulator.toml").With(Arm.Steps("load = 10, angle = 90")).RunAsync(workspace.Folder);
        Assert.Equal(
            (40, 0, "simulator"),
            (first.NewEvaluations, again.NewEvaluations, (string)again.Details!["source"]!)
        );
        Assert.Empty(first.Warnings);
    }

    [Fact]
    public async Task A_simulator_gets_49_runs_by_default_and_refinement_spends_as_many_better()
    {
        static double[] Forces(double angle, double a) =>
            [(100 * a) + (300 / (1 + Math.Pow((angle - 40) / 12, 2))), -500 * a];
        StudyResult regular = await Arm.Simulated(Forces).RunAsync(),
            adaptive = await Arm.Simulated(Forces, "budget=49").RunAsync();
        static double Error(StudyResult result) =>
            Enumerable
                .Range(10, 141)
                .Max(angle => Math.Abs(result.Surrogate!.Value(angle, 0.3) - Forces(angle, 0.3)[0]));
        Assert.Equal((49, 49), (regular.Evaluations.Count, adaptive.Evaluations.Count));
        Assert.InRange(Error(adaptive), 0, Error(regular) / 4);
    }

    [Fact]
    public async Task Refinement_stops_at_the_tolerance()
    {
        static double[] Forces(double angle, double a) =>
            [500 * Math.Sin(angle / 60) * (0.3 + a), -400 * Math.Cos(angle / 100) * (0.3 + a)];
        StudyResult result = await Arm.Simulated(Forces, "budget=1000", "tolerance=0.01").RunAsync();
        Assert.InRange(result.Evaluations.Count, 50, 500);
        Assert.Equal(Forces(47, 0.8)[0], result.Surrogate!.Value(47, 0.8), 0.02);
    }

    [Fact]
    public async Task Coarsening_keeps_the_nine_points_of_bilinear_forces()
    {
        StudyResult result = await Arm.Simulated(
                Arm.Bilinear,
                "basis.name=hat-modified",
                "musculoskeletal.coarsen=1e-6"
            )
            .RunAsync();
        Assert.Equal((9, 40), (result.Surrogate!.Interpolant.Grid.Count, (int)result.Details!["dropped_points"]!));
        Assert.Equal(Arm.Bilinear(17, 0.93)[0], result.Surrogate.Value(17, 0.93), 1e-9);
    }

    [Fact]
    public async Task A_failed_run_is_bridged_and_named()
    {
        StudyResult result = await Arm.Simulated(
                (angle, a) => angle == 45 && a == 0.25 ? [double.NaN, 0] : Arm.Bilinear(angle, a),
                Arm.Steps("load = 22, angle = 45")
            )
            .RunAsync();
        Assert.Contains("1 runs failed", result.Warnings[0]);
        Assert.Equal(0, Arm.Moment(Arm.Bilinear, 22, result.Steps()[0].Activations(), 45), 0.01);
    }

    private static StudyDefinition Example(string name) =>
        StudyDefinition.Load(Path.Combine(Installed.Repository, "examples", "musculoskeletal", name));

    // Two equilibria may lie within 0.1°, so the ends of that range alone need not differ in sign.
    private static void AssertHolds(JsonNode step, Func<double, double> moment) =>
        Assert.True(
            Enumerable.Range(-20, 41).Select(k => moment((double)step["angle"]! + (k / 200.0)) > 0).Distinct().Count()
                == 2,
            step.ToJsonString()
        );
}
