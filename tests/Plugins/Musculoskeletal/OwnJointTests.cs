using System.Text.Json.Nodes;

namespace PluginSparse.Tests.Plugins.Musculoskeletal;

/// <summary>Joints that are not the thesis' elbow, with answers in closed form.</summary>
public sealed class OwnJointTests : IDisposable
{
    private readonly Workspace _workspace = new();

    [Fact]
    public async Task Each_step_is_told_its_own_cause()
    {
        string steps = Arm.Steps(
            "load = 10, angle = 160",
            "load = 60, angle = 130",
            "load = -30, angle = 30",
            "load = 12, angle = 150",
            "load = 5000, activations = { triceps = 0, biceps = 1 }"
        );
        IEnumerable<double[]> points =
            from row in Enumerable.Range(0, 7)
            from column in Enumerable.Range(0, 5)
            select new[] { 20 + (20.0 * row), column / 4.0 };
        StudyResult result = await _workspace.Tabulated(Arm.Table(points), steps).RunAsync();
        Assert.Equal(
            ["outside-range", "flexors-too-weak", "extensors-too-weak", "outside-range", "extends-fully"],
            result.Steps().Select(step => (string)step["cause"]!)
        );
        string warnings = string.Join('\n', result.Warnings);
        Assert.Contains(
            "Step 1, and likewise 1 more: 160° cannot be reached, as the forces are known only from 20° to 140°",
            warnings
        );
        Assert.Contains("Step 2: 130° cannot be reached with 60 N, as the flexors are too weak", warnings);
        Assert.Contains("Step 3: 30° cannot be reached with -30 N, as the extensors are too weak", warnings);
        Assert.Contains("The joint extends to 20°", warnings);
    }

    // 50 N at 400 mm and 30° is 10 N·m, and the muscle has 1,000 N at 40 mm.
    [Fact]
    public async Task One_muscle_from_an_untidy_table_carries_the_moment_of_the_load()
    {
        const string Table = """
            Knee, left leg

            Activation;Note;ANGLE;Hamstring
            1;max;90;-1000
            0;;90;0
            0,5;;0;-500
            1;;0;-1000
            0;;0;0
            0,5;;90;-500
            0;again;0;0
            """;
        JsonNode step = await SolveAsync(Table, "hamstring.lever_arm = 40", "load = 50, angle = 30");
        Assert.Equal(0.25, step.Activations()[0], 1e-9);
    }

    // The muscles give 40 and 20 N·m, and 20 N·m are needed. The least squares share them in that ratio.
    [Theory]
    [InlineData("activation", 0.5, 0)]
    [InlineData("change", 0.4, 0.2)]
    public async Task Two_flexors_share_a_load_as_the_effort_demands(string effort, double strong, double weak)
    {
        const string Table = "angle,activation,a,b\n0,0,0,0\n0,1,-1000,-1000\n120,0,0,0\n120,1,-1000,-1000\n";
        JsonNode step = await SolveAsync(
            Table,
            "a.lever_arm = 40, b.lever_arm = 20",
            $"load = 50, angle = 90, minimize = '{effort}'"
        );
        Assert.Equal([strong, weak], step.Activations(), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    // 20 sin θ = 40 · 0.25 at θ = 30°.
    [Fact]
    public async Task A_joint_that_swings_both_ways_settles_where_the_moments_cancel()
    {
        const string Table = "angle,activation,a\n-60,0,0\n-60,1,1000\n60,0,0\n60,1,1000\n";
        JsonNode step = await SolveAsync(Table, "a.lever_arm = 40", "load = 50, activations = { a = 0.25 }");
        Assert.Equal(-30, (double)step["angle"]!, 1e-7);
    }

    public void Dispose() => _workspace.Dispose();

    private async Task<JsonNode> SolveAsync(string table, string muscles, string step)
    {
        string[] settings =
        [
            $"musculoskeletal.muscles={{ {muscles} }}",
            "musculoskeletal.load_arm=400",
            Arm.Steps(step),
        ];
        return (await _workspace.Tabulated(table, settings).RunAsync()).Steps()[0];
    }
}
