using System.Text.Json.Nodes;
using System.Xml.Linq;
using PluginSparse.Applications.Topology;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Output;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Tests.Plugins.Topology;

public class TopologyTests
{
    private const string Small = """
        application = "topology"
        [topology]
        scenario = "cantilever-2d"
        resolution = 5
        cell_resolution = 8
        points = 80
        iterations = 120
        """;

    [Fact]
    public async Task The_quick_example_comes_near_the_thesis_and_its_design_is_assessed_the_same()
    {
        using var workspace = new Workspace();
        workspace.Variables["PLUGINSPARSE_CACHE"] = workspace["cache"];
        string study = Path.Combine(Installed.Repository, "examples", "topology", "quick.toml");
        JsonNode found = (await workspace.RunAsync("run", study, "--out", "found", "--json")).Json["topology"]!;
        Assert.InRange((double)found["compliance"]!, 60, 1.05 * 67.809);
        Assert.Equal(1, (double)found["surrogate_compliance"]! / (double)found["compliance"]!, 0.01);
        Assert.InRange((double)found["volume_fraction"]!, 0.499, 0.5);
        Assert.Equal(
            ("cx,cy,x1,x2,x3", 513),
            (workspace.Lines("found/design.csv")[0], workspace.Lines("found/design.csv").Length)
        );
        Assert.Contains("CELL_DATA 512", workspace.Lines("found/design.vtk"));
        Assert.Equal("svg", XDocument.Load(workspace["found/lattice.svg"]).Root!.Name.LocalName);

        JsonNode given = (
            await workspace.RunAsync(
                "run",
                study,
                "--out",
                "given",
                "--json",
                "--set",
                $"topology.design={workspace["found/design.csv"]}",
                "--set",
                "topology.points=100"
            )
        ).Json["topology"]!;
        Assert.Equal(((double)found["compliance"]!, 0), ((double)given["compliance"]!, (int)given["iterations"]!));
    }

    // Under even tension nothing beats straight bars, whose compliance is F² L / (E · area · volume fraction).
    [Theory]
    [InlineData(
        "domain=[{ from = [0, 0], to = [2, 1] }]",
        "supports=[{ from = [0, 0], to = [0, 1] }]",
        "loads=[{ from = [2, 0], to = [2, 1], force = [1, 0] }]"
    )]
    [InlineData(
        "domain=[{ from = [0, 0, 0], to = [2, 1, 1] }]",
        "supports=[{ from = [0, 0, 0], to = [0, 1, 1] }]",
        "loads=[{ from = [2, 0, 0], to = [2, 1, 1], force = [1, 0, 0] }]"
    )]
    public async Task A_tie_becomes_straight_bars(params string[] settings)
    {
        StudyResult result = await Installed
            .Study(
                Small,
                [
                    .. settings.Select(setting => "topology." + setting),
                    "topology.volume=0.3",
                    "topology.resolution=2",
                    "topology.points=150",
                ]
            )
            .RunAsync();
        Assert.InRange((double)result.Details!["compliance"]! / (2 / 0.3), 0.999, 1.03);
    }

    [Theory]
    [InlineData("bspline-modified", "basis.name=bspline-modified", "refinement.name=dimension-adaptive")]
    [InlineData("hat", "basis.name=hat", "grid.level=3")]
    [InlineData("clenshaw-curtis-not-a-knot", "basis.degree=5", "budget=120")]
    public async Task The_study_chooses_the_basis_and_the_grid(string basis, params string[] settings)
    {
        StudyResult result = await Installed.Study(Small, settings).RunAsync(),
            usual = await Installed.Study(Small).RunAsync();
        Assert.Equal(basis, result.Surrogate!.Interpolant.Basis.Name);
        Assert.Equal(1, (double)result.Details!["compliance"]! / (double)usual.Details!["compliance"]!, 0.05);
    }

    [Fact]
    public async Task Framed_cells_beat_plain_crosses_within_the_volume()
    {
        StudyResult framed =
                await Installed.Study(Small, "topology.cell=framed-cross-2d", "topology.points=400").RunAsync(),
            plain = await Installed.Study(Small).RunAsync();
        Assert.InRange((double)framed.Details!["compliance"]! / (double)plain.Details!["compliance"]!, 0.5, 0.95);
        Assert.InRange((double)framed.Details["volume_fraction"]!, 0.495, 0.5);
    }

    [Fact]
    public async Task A_simulator_of_the_users_own_replaces_the_cells()
    {
        using var workspace = new Workspace();
        string design = workspace.Write("design.csv", "x2;x1;cy;cx\n0,3;0,25;0,5;1,5\n0,3;0,5;0,5;0,5\n");
        StudyResult result = await Installed
            .Study(
                Small
                    + $$"""

                    design = '{{design}}'
                    loads = [{ from = [2, 0], to = [2, 1], force = [1, 0] }]
                    [simulator]
                    command = ['{{Installed.Program(
                        "echo"
                    )}}', '{"E11": {x1}, "E12": 0, "E13": 0, "E22": {x2}, "E23": 0, "E33": 0.1, "density": 0.4}']
                    """,
                "topology.resolution=1",
                "topology.points=10"
            )
            .RunAsync();

        // Two springs in series.
        Assert.Equal((1 / 0.5) + (1 / 0.25), (double)result.Details!["compliance"]!, 1e-10);
        Assert.Equal(0.4, (double)result.Details["volume_fraction"]!);
    }

    [Fact]
    public async Task A_second_run_pays_for_no_cell_and_a_new_question_goes_on_in_the_same_folder()
    {
        using var workspace = new Workspace();
        workspace.Write("s.toml", Small);
        JsonNode first = (await workspace.RunAsync("run", "s.toml", "--json")).Json,
            again = (await workspace.RunAsync("run", "s.toml", "--json")).Json;
        Assert.Equal(
            (0, (double)first["topology"]!["compliance"]!),
            ((int)again["evaluations"]!["new"]!, (double)again["topology"]!["compliance"]!)
        );
        JsonNode lighter = (await workspace.RunAsync("run", "s.toml", "--json", "--set", "topology.volume=0.3")).Json[
            "topology"
        ]!;
        Assert.Equal(0.3, (double)lighter["volume_fraction"]!, 1e-3);
        Assert.True((double)lighter["compliance"]! > (double)first["topology"]!["compliance"]!);
    }

    [Theory]
    [InlineData("supports=[]", "not held: it can move along x")]
    [InlineData("supports=[{ from = [0, 0], to = [0, 1], fixed = [\"x\"] }]", "not held: it can move along y")]
    [InlineData("supports=[{ at = [0, 0] }, { at = [2, 0], fixed = \"x\" }]", "not held: it can turn")]
    [InlineData("supports=[{ at = [-0.05, 0] }]", "The support at (-0.05, 0) lies outside")]
    [InlineData("supports=[{ at = [0, 0], fixed = [\"z\"] }]", "can be fixed along x and y")]
    [InlineData("supports=[{ from = [0, 0] }]", "give either a point")]
    [InlineData(
        "cutouts=[{ from = [0, 0], to = [1, 0.4] }, { from = [1, 0.4], to = [2, 1] }]",
        "2 pieces, and the one at (1.1, 0.1) can move"
    )]
    [InlineData("cutouts=[{ from = [1.6, -1], to = [3, 0.4] }]", "The load at (2, 0) lies outside")]
    [InlineData("cutouts=[{ from = [0, 0], to = [2, 1] }]", "No element")]
    [InlineData("domain=[{ from = [0, 0], to = [2, 0] }]", "is flat")]
    [InlineData("loads=[{ at = [2.01, 0], force = [0, 1] }]", "The load at (2.01, 0) lies outside")]
    [InlineData("loads=[{ from = [1, 1], to = [3, 1], force = [0, 1] }]", "partly outside")]
    [InlineData("loads=[{ at = [0, 0.5], force = [0, 1] }]", "strains nothing")]
    [InlineData("loads=[{ at = [2, 0], force = [0, 1] }, { at = [2, 0], force = [0, -1] }]", "strains nothing")]
    [InlineData("loads=[{ at = [2, 0], force = [0, 0, 1] }]", "force with 2 components")]
    [InlineData("loads=[{ at = [2, 0, 0], force = [0, 1] }]", "has 3 coordinates")]
    [InlineData("loads=[]", "There is no load")]
    [InlineData("weights={ wind = 2 }", "one of the load cases 'main'")]
    [InlineData("cell=cross-3d", "no cell for a domain in 2 dimensions")]
    [InlineData("scenario=bridge", "'bridge' is no scenario")]
    [InlineData("volume=0.01", "thinnest cross-2d cells fill 0.0199")]
    [InlineData("resolution=1e9", "the limit is 250,000")]
    public async Task A_fault_of_the_structure_is_named(string setting, string message) =>
        Assert.Contains(message, await RefusalAsync("topology." + setting));

    [Theory]
    [InlineData("budget=40", "Raise the budget to at least 59")]
    [InlineData("optimizer.name=nelder-mead", "uses gradients and handles inequalities")]
    public async Task A_setting_that_cannot_work_is_named(string setting, string message) =>
        Assert.Contains(message, await RefusalAsync(setting));

    [Theory]
    [InlineData("cx,cy,x1,x2\n0.5,0.5,0.3,0.3\n", "no row has the centre (1.5, 0.5)")]
    [InlineData("cx,cy,x1,x2\n0.25,0.25,0.3,0.3\n", "row 1: (0.25, 0.25) is not the centre of an element")]
    [InlineData("cx,cy,x1,x2\n0.5,0.5,0.3,0.3\n0.5,0.5,0.3,0.3\n", "of an earlier row too")]
    [InlineData("cx,cy,x1,x2\n0.5,0.5,0.3,1.2\n", "x2 = 1.2 is outside its range")]
    [InlineData("cx,cy,x1,x2,x3\n0.5,0.5,0.3,0.3,0.5\n", "has no 'x3'. Set topology.cell")]
    [InlineData("cx,cy,x1\n", "no column 'x2'")]
    public async Task A_fault_of_a_design_is_named(string table, string message)
    {
        using var workspace = new Workspace();
        Assert.Contains(
            message,
            await RefusalAsync("topology.resolution=1", $"topology.design={workspace.Write("design.csv", table)}")
        );
    }

    // Coarser cells keep this quick; the manual has the figures at the thesis' resolution.
    [SkippableTheory]
    [InlineData("cantilever-2d", "cross-2d", "cantilever-2d-cross", 74.9741)]
    [InlineData("l-shape-2d", "cross-2d", "l-shape-2d-cross", 183.6822)]
    [InlineData("l-shape-2d", "sheared-cross-2d", "l-shape-2d-sheared-cross", 169.5969)]
    public void A_published_design_has_its_published_compliance(
        string scenario,
        string name,
        string file,
        double compliance
    )
    {
        TopologyOptions options = Scenarios.Complete(new() { Scenario = scenario, Cell = name });
        (Structure structure, MicroCell cell) = (new Structure(options), options.ChooseCell());
        double[] tensors =
        [
            .. DesignFile
                .Read(Reference.File($"design-{file}.csv"), structure.Mesh, cell)
                .SelectMany(x => new Homogenizer(cell, 24, 0.3).Run(x, default)[..^1]),
        ];
        Assert.Equal(1, new MacroSolver(structure).Solve(tensors, default).Compliance / compliance, 0.01);
    }

    private static async Task<string> RefusalAsync(params string[] settings) =>
        (await Assert.ThrowsAsync<InputException>(() => Installed.Study(Small, settings).RunAsync())).Message;
}
