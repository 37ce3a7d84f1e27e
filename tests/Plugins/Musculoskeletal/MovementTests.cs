using System.Text.Json.Nodes;

namespace PluginSparse.Tests.Plugins.Musculoskeletal;

public class MovementTests
{
    private const string ConstantArms =
        "musculoskeletal.muscles={ triceps = { lever_arm = 20 }, biceps = { lever_arm = 40 } }";

    [Theory]
    [InlineData("sqp", 1e-8)]
    [InlineData("augmented-lagrangian", 1e-6)]
    [InlineData("squared-penalty", 1e-6)]
    [InlineData("trust-region", 1e-6)]
    public async Task Both_problems_meet_their_closed_forms(string optimizer, double tolerance)
    {
        JsonNode[] steps = (
            await Arm.Simulated(
                    Arm.Bilinear,
                    $"optimizer.name={optimizer}",
                    Arm.Steps(
                        "load = 22, angle = 75",
                        "load = 22, angle = 60, minimize = 'change'",
                        "load = -10, angle = 40"
                    )
                )
                .RunAsync()
        ).Steps();
        double Moment(double load, double angle, params double[] activations) =>
            Arm.Moment(Arm.Bilinear, load, activations, angle);
        bool Near(double a, double b) => Math.Abs(a - b) <= tolerance;

        // The moment is linear in the activations: one muscle works alone, and the least change is a projection.
        double[] first = [0, Moment(22, 75, 0, 0) / (Moment(22, 75, 0, 0) - Moment(22, 75, 0, 1))];
        double[] normal = [Moment(22, 60, 1, 0) - Moment(22, 60, 0, 0), Moment(22, 60, 0, 1) - Moment(22, 60, 0, 0)];
        Assert.Equal(first, steps[0].Activations(), Near);
        Assert.Equal(
            first.Zip(normal, (own, slope) => own - (slope * Moment(22, 60, first) / normal.Sum(x => x * x))),
            steps[1].Activations(),
            Near
        );
        Assert.Equal(
            [Moment(-10, 40, 0, 0) / (Moment(-10, 40, 0, 0) - Moment(-10, 40, 1, 0)), 0],
            steps[2].Activations(),
            Near
        );
    }

    [Fact]
    public async Task Synergists_with_saturating_forces_share_the_load_at_equal_marginal_moments()
    {
        static double[] Forces(double angle, double a) => [-500 * a * (2 - a), -300 * a * (2 - a)];
        double[] found = (
            await Arm.Simulated(Forces, ConstantArms, "basis.name=not-a-knot", Arm.Steps("load = 50, angle = 90"))
                .RunAsync()
        )
            .Steps()[0]
            .Activations();

        // The effort is flat at its minimum, so the shares are fixed only to the root of its rounding.
        Assert.Equal(1 - found[0], 1.2 * (1 - found[1]), 1e-7);
        Assert.Equal(50 * 0.2825, (10 * found[0] * (2 - found[0])) + (12 * found[1] * (2 - found[1])), 1e-8);
    }

    [Fact]
    public async Task Of_synergists_with_convex_forces_the_cheaper_one_works_alone()
    {
        static double[] Forces(double angle, double a) => [-1000 * a * a, -400 * a * a * a];
        JsonNode step = (
            await Arm.Simulated(Forces, ConstantArms, "basis.name=not-a-knot", Arm.Steps("load = 40, angle = 90"))
                .RunAsync()
        ).Steps()[0];
        Assert.Equal([Math.Sqrt(40 * 0.2825 / 20), 0], step.Activations(), (a, b) => Math.Abs(a - b) < 1e-8);
    }

    [Fact]
    public async Task A_force_that_peaks_below_full_activation_is_used_up_to_its_peak()
    {
        static double[] Forces(double angle, double a) => [100 * a, -1000 * a * (1.4 - a)];
        JsonNode[] steps = (
            await Arm.Simulated(
                    Forces,
                    ConstantArms,
                    "basis.name=not-a-knot",
                    Arm.Steps("load = 69, angle = 90", "load = 80, angle = 80")
                )
                .RunAsync()
        ).Steps();
        Assert.Equal(0.7 - Math.Sqrt(0.49 - (69 * 0.2825 / 40)), steps[0].Activations()[1], 1e-7);
        Assert.Equal(0.7, steps[1].Activations()[1], 1e-7);
        Assert.Equal(double.RadiansToDegrees(Math.Asin(19.6 / (80 * 0.2825))), (double)steps[1]["angle"]!, 1e-6);
    }

    [Fact]
    public async Task The_angle_balances_the_moments_and_its_derivatives_equal_differences()
    {
        const double H = 1e-4;
        (double Load, double Triceps, double Biceps)[] cases =
        [
            (22, 0.2, 0.6),
            (22, 0.2 + H, 0.6),
            (22, 0.2 - H, 0.6),
            (22, 0.2, 0.6 + H),
            (22, 0.2, 0.6 - H),
            (22 + H, 0.2, 0.6),
            (22 - H, 0.2, 0.6),
        ];
        JsonNode[] steps = (
            await Arm.Simulated(
                    Arm.Bilinear,
                    Arm.Steps(
                        cases.Select(c =>
                            Invariant(
                                $"load = {c.Load}, activations = {{ triceps = {c.Triceps}, biceps = {c.Biceps} }}"
                            )
                        )
                    )
                )
                .RunAsync()
        ).Steps();
        double[] angles = [.. steps.Select(step => (double)step["angle"]!)];
        Assert.Equal(0, Arm.Moment(Arm.Bilinear, 22, [0.2, 0.6], angles[0]), 1e-9);
        Assert.Equal((angles[1] - angles[2]) / (2 * H), (double)steps[0]["angle_by_activation"]!["triceps"]!, 1e-4);
        Assert.Equal((angles[3] - angles[4]) / (2 * H), (double)steps[0]["angle_by_activation"]!["biceps"]!, 1e-4);
        Assert.Equal((angles[5] - angles[6]) / (2 * H), (double)steps[0]["angle_by_load"]!, 1e-4);
    }

    [Fact]
    public async Task No_equilibrium_and_several_are_reported_as_such()
    {
        // 11.3 N·m against a load of at most 22.6 N·m balance where the sine is a half.
        const string Given = "activations = { triceps = 0, biceps = 0.2825 }";
        StudyResult result = await Arm.Simulated(
                (_, a) => [500 * a, -1000 * a],
                ConstantArms,
                "musculoskeletal.angles=[0, 170]",
                Arm.Steps($"load = 80, {Given}", $"load = 30, {Given}", "load = 80, angle = 150")
            )
            .RunAsync();
        JsonNode[] steps = result.Steps();
        Assert.Equal(
            ["several-equilibria", "no-equilibrium", "reached"],
            steps.Select(step => (string)step["status"]!)
        );
        Assert.Equal([null, null, 150], steps.Select(step => (double?)step["angle"]));
        Assert.Equal(
            [(30, true), (150, false)],
            steps[0]["equilibria"]!
                .AsArray()
                .Select(found => (Math.Round((double)found!["angle"]!, 6), (bool)found["stable"]!))
        );
        Assert.Contains(
            "Step 1, and likewise 1 more: the activations have several equilibria, at 30° (stable), 150° (unstable).",
            result.Warnings
        );
        Assert.Contains(result.Warnings, warning =>
            warning.StartsWith("Step 3: the equilibrium at 150° is unstable", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(60, 140, 0, 1)]
    [InlineData(-30, 30, 1, 0)]
    [InlineData(60, 170, 0, 1)]
    public async Task A_target_out_of_reach_gives_the_nearest_angle_that_can_be_held(
        double load,
        double target,
        double triceps,
        double biceps
    )
    {
        StudyResult result = await Arm.Simulated(Arm.Bilinear, Arm.Steps($"load = {load}, angle = {target}"))
            .RunAsync();
        JsonNode step = result.Steps()[0];
        double nearest = (double)step["angle"]!;
        double Moment(double angle) => Arm.Moment(Arm.Bilinear, load, [triceps, biceps], angle);
        Assert.Equal((StudyStatus.Finished, "unreachable"), (result.Status, (string)step["status"]!));
        Assert.Equal([triceps, biceps], step.Activations());
        Assert.Equal(0, Moment(nearest), 1e-8);
        Assert.Single(
            Enumerable
                .Range(1, 100)
                .Select(k => Math.Sign(Moment(double.Lerp(nearest, Math.Min(target, 150), k / 100.0))))
                .Distinct()
        );
        Assert.Contains(Invariant($"The nearest angle that can is {nearest:0.###}°"), result.Warnings[0]);
    }

    [Fact]
    public async Task A_load_that_cannot_be_held_anywhere_fails_and_names_those_that_can()
    {
        StudyResult result = await Arm.Simulated(Arm.Bilinear, Arm.Steps("load = 5000, angle = 90")).RunAsync();
        Assert.Equal((StudyStatus.Failed, "no-equilibrium"), (result.Status, (string)result.Steps()[0]["status"]!));
        double[] loads = [.. result.Steps()[0]["loads_at_target"]!.AsArray().Select(load => (double)load!)];
        Assert.Equal(0, Arm.Moment(Arm.Bilinear, loads[0], [1, 0], 90), 1e-9);
        Assert.Equal(0, Arm.Moment(Arm.Bilinear, loads[1], [0, 1], 90), 1e-9);
    }

    [Fact]
    public async Task Steps_from_a_file_equal_those_in_the_study()
    {
        using var workspace = new Workspace();
        string file = workspace.Write(
            "steps.csv",
            "Load;Angle;Minimize;Biceps;Triceps\r\n22,5;75;Activation\r\n10;;;0,5;0,25\r\n30;60;\r\n"
        );
        StudyResult listed = await Arm.Simulated(
                Arm.Bilinear,
                Arm.Steps(
                    "load = 22.5, angle = 75",
                    "load = 10, activations = { triceps = 0.25, biceps = 0.5 }",
                    "load = 30, angle = 60, minimize = 'change'"
                )
            )
            .RunAsync();
        StudyResult read = await Arm.Simulated(Arm.Bilinear, "musculoskeletal.minimize=change")
            .Set("musculoskeletal.steps_file", file)
            .RunAsync(workspace["out"]);
        Assert.Equal(listed.Details!.ToJsonString(), read.Details!.ToJsonString());
        string[] lines = workspace.Lines("out/movement.csv");
        Assert.Equal(
            (4, "step,load,target,angle,triceps,biceps,status,equilibria,stiffness"),
            (lines.Length, lines[0])
        );
        Assert.Contains(",0.25,0.5,equilibrium,1,", lines[2]);
    }

    [Theory]
    [InlineData("musculoskeletal.steps=[{ load = 1, angle = 50 }, { load = 1 }]", "Step 2: give either an angle")]
    [InlineData("musculoskeletal.steps=[{ angle = 50 }]", "'load' is missing")]
    [InlineData(
        "musculoskeletal.steps=[{ load = 1, activations = { bicep = 1, triceps = 0 } }]",
        "one activation for each of triceps, biceps"
    )]
    [InlineData("musculoskeletal.steps=[{ load = 1, activations = { biceps = 50, triceps = 0 } }]", "from 0 to 1")]
    [InlineData("musculoskeletal.steps_file=absent.csv", "There is no file")]
    [InlineData("musculoskeletal.angles=[150, 10]", "the least and the greatest angle")]
    [InlineData("musculoskeletal.muscles={ soleus = {} }", "muscles.soleus.lever_arm: Give the lever arm")]
    [InlineData("musculoskeletal.muscles={ soleus = { lever_arm = 40, max_force = 3000 } }", "needs all of max_force")]
    [InlineData("musculoskeletal.muscles={ load = { lever_arm = 40 } }", "A muscle needs a name")]
    [InlineData("musculoskeletal.muscles={ biceps = { fiber_length = 0.12 } }", "lever_arm in mm")]
    [InlineData("optimizer.name=bfgs", "equality constraint")]
    [InlineData("tolerance=0.1", "need a limit")]
    public async Task A_fault_is_named(string setting, string message) =>
        Assert.Contains(message, await Arm.Study(setting).RefusalAsync());
}
