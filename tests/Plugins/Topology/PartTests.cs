using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace PluginSparse.Tests.Plugins.Topology;

/// <summary>Users' own parts, judged by the files that they get.</summary>
public partial class PartTests
{
    private const string Coarse = """
        application = "topology"
        [topology]
        cell_resolution = 8
        points = 80
        iterations = 80

        """;

    // A link with a bore at each end and slanted flanks. It is pulled, or pushed sideways.
    private const string Link = """
        domain = [{ polygon = [[0, 0], [30, 0], [80, 8], [80, 32], [30, 40], [0, 40]] }]
        cutouts = [{ centre = [18, 20], radius = 8 }, { centre = [68, 20], radius = 5 }]
        solid = [{ centre = [18, 20], radius = 11 }]
        symmetry = ["y"]
        thickness = 4
        material = { young = 70000, poisson = 0.33 }
        supports = [{ centre = [18, 20], radius = 8 }]
        loads = [
          { centre = [68, 20], radius = 5, force = [900, 0], case = "pull" },
          { centre = [68, 20], radius = 5, force = [0, -200], case = "side" },
        ]
        volume = 0.5
        resolution = 0.25
        min_bar_width = 1.5
        """;

    private const string Beam = """
        domain = [{ from = [0, 0], to = [60, 20] }]
        supports = [{ from = [0, 0], to = [0, 20] }]
        loads = [{ at = [60, 0], force = [0, -1] }]
        resolution = 0.5
        """;

    private const float Spacing = 0.125f;

    private static readonly Lazy<Task<StudyResult>> s_link = new(() => Installed.Study(Coarse + Link).RunAsync());

    [GeneratedRegex(@"total internal energy.*\s+(\S+)")]
    private static partial Regex Energy { get; }

    [Fact]
    public async Task The_lattice_keeps_to_the_polygon_the_bores_the_solid_ring_and_the_symmetry()
    {
        StudyResult result = await s_link.Value;
        AssertTrueToItsDesign(result, 0.5 * 4 * ((80 * 40) - (50 * 8) - (Math.PI * (64 + 25))));

        HashSet<(int Column, int Row)> filled = Stl.Of(result).Pixels(Spacing);
        double FromBore((int Column, int Row) pixel) => double.Hypot(At(pixel.Column) - 18, At(pixel.Row) - 20);
        Assert.InRange(filled.Min(FromBore), 7.95, 8.1);
        Assert.Equal(1, filled.Count(pixel => FromBore(pixel) < 11) * Spacing * Spacing / (Math.PI * 57), 0.01);
        Assert.DoesNotContain(filled, pixel => At(pixel.Row) < (0.16 * (At(pixel.Column) - 30)) - 0.05);

        int rows = (int)(40 / Spacing);
        int unmatched = filled.Count(pixel => !filled.Contains((pixel.Column, rows - 1 - pixel.Row)));
        Assert.InRange(unmatched, 0, filled.Count / 1000);
    }

    [Fact]
    public async Task No_bar_is_thinner_than_can_be_printed() =>
        AssertNoThinBars(Stl.Of(await s_link.Value), width: 1.5);

    [SkippableFact]
    public async Task CalculiX_confirms_the_compliance_of_each_load_case() =>
        await AssertConfirmedAsync(await s_link.Value);

    [SkippableFact]
    public async Task CalculiX_confirms_a_lattice_in_space()
    {
        string[] settings = ["topology.resolution=2", "topology.cells_per_element=0.5", "topology.volume=0.3"];
        await AssertConfirmedAsync(await Installed.Study(Coarse + "scenario = 'cantilever-3d'", settings).RunAsync());
    }

    [Fact]
    public async Task Sheared_cells_round_a_window_give_a_lattice_as_stiff_as_promised()
    {
        StudyResult result = await Installed
            .Study(
                Coarse
                    + """
                    domain = [{ from = [0, 0], to = [200, 80] }]
                    cutouts = [{ from = [83, 27], to = [117, 53] }]
                    thickness = 5
                    material = { young = 210000 }
                    supports = [{ at = [0, 0] }, { at = [200, 0], fixed = ["y"] }]
                    loads = [
                      { at = [50, 80], force = [0, -1000], case = "left" },
                      { at = [150, 80], force = [0, -1000], case = "right" },
                    ]
                    cell = "sheared-cross-2d"
                    volume = 0.3
                    resolution = 0.2
                    """,
                "topology.points=300"
            )
            .RunAsync();
        AssertTrueToItsDesign(result, 0.3 * 5 * ((200 * 80) - (34 * 26)));
    }

    // Two chords and two diagonals are about all that this volume buys at this width.
    [Fact]
    public async Task Bars_far_wider_than_the_designs_still_make_a_truss_that_reaches_the_wall()
    {
        StudyResult result = await Installed
            .Study(Coarse + Beam, "topology.volume=0.3", "topology.min_bar_width=2")
            .RunAsync();
        Assert.Equal(1, (int)result.Details!["pieces"]!);
        Assert.InRange((double)result.Details["lattice_compliance"]!, 0, (double)result.Details["compliance"]!);
        AssertNoThinBars(Stl.Of(result), width: 2);
    }

    [Fact]
    public async Task A_beam_in_space_that_is_loaded_along_an_edge_is_one_piece()
    {
        StudyResult result = await Installed
            .Study(
                Coarse
                    + """
                    domain = [{ from = [0, 0, 0], to = [80, 40, 40] }]
                    supports = [{ from = [0, 0, 0], to = [0, 40, 40] }]
                    loads = [{ from = [80, 0, 0], to = [80, 40, 0], force = [0, 0, -1] }]
                    volume = 0.2
                    resolution = 0.05
                    """,
                "topology.cell_resolution=4"
            )
            .RunAsync();
        Assert.Equal(1, (int)result.Details!["pieces"]!);
        Assert.Equal(1, Stl.Of(result).CountShells());
    }

    [Theory]
    [InlineData("cutouts=[{ from = [30.1, 4], to = [30.9, 20] }]", "A cutout at (30.5, 12) is too thin")]
    [InlineData("cutouts=[{ from = [30.1, 4], to = [30.9, 20] }]", "Raise the resolution to 1.3")]
    [InlineData("cutouts=[{ centre = [30, 10], radius = 0.5 }]", "A cutout at (30, 10) is too thin")]
    [InlineData("cutouts=[{ polygon = [[20, 4], [20.5, 4], [30.5, 16], [30, 16]] }]", "is too thin")]
    [InlineData("cutouts=[{ from = [9, 4], to = [30.1, 16] }, { from = [30.9, 4], to = [50, 16] }]", "A web at")]
    [InlineData("domain=[{ from = [0, 0], to = [30.1, 20] }, { from = [30.9, 0], to = [60, 20] }]", "A gap at")]
    [InlineData("domain=[{ polygon = [[0, 0], [60, 20], [60, 0], [0, 20]] }]", "crosses itself")]
    [InlineData("cutouts=[{ polygon = [[0, 0], [5, 5]] }]", "three or more corners")]
    [InlineData("cutouts=[{ centre = [30, 10] }]", "or a circle as")]
    [InlineData("cutouts=[{ centre = [30, 10], radius = 4, along = 'z' }]", "Remove along")]
    [InlineData("supports=[{ centre = [90, 10], radius = 4 }]", "lies outside the domain")]
    [InlineData("solid=[{ from = [0, 0], to = [40, 20] }]", "with the solid regions")]
    [InlineData("symmetry=['z']", "along x and y only")]
    [InlineData("min_bar_width=11", "leaves no room")]
    [InlineData("cutouts=[{ centre = [20, 10], radius = 4 }]", "not symmetric along x", "symmetry=['x']")]
    public async Task A_shape_that_would_be_misread_is_refused(
        string setting,
        string message,
        string other = "volume=0.5"
    )
    {
        StudyDefinition study = Installed.Study(Coarse + Beam, $"topology.{setting}", $"topology.{other}");
        Assert.Contains(message, (await Assert.ThrowsAsync<InputException>(() => study.RunAsync())).Message);
    }

    private static double At(int layer) => (layer + 0.5) * Spacing;

    // Discs of the printable width, less a pixel, fit everywhere. The tip of a square corner is √2 radii from a centre.
    private static void AssertNoThinBars(Stl stl, double width)
    {
        HashSet<(int Column, int Row)> filled = stl.Pixels(Spacing);
        double radius = width / 2 / Spacing;
        IEnumerable<int> line = Enumerable.Range(-2 * (int)radius, (4 * (int)radius) + 1);
        IEnumerable<(int, int)> Disc((int Column, int Row) pixel, double reach) =>
            from x in line
            from y in line
            where (x * x) + (y * y) <= reach * reach
            select (pixel.Column + x, pixel.Row + y);

        HashSet<(int, int)> centres = [.. filled.Where(pixel => Disc(pixel, radius - 0.5).All(filled.Contains))];
        Assert.DoesNotContain(filled.Except(centres), pixel =>
            !Disc(pixel, Math.Sqrt(2) * radius).Any(centres.Contains)
        );
    }

    private static void AssertTrueToItsDesign(StudyResult result, double volume)
    {
        var stl = Stl.Of(result);
        stl.AssertWatertight();
        Assert.Equal(1, stl.CountShells());
        Assert.Equal(1, stl.Volume / volume, 0.02);

        JsonObject details = result.Details!;
        Assert.Equal(1, (int)details["pieces"]!);
        Assert.Equal(1, (double)details["lattice_compliance"]! / (double)details["compliance"]!, 0.15);
    }

    private static async Task AssertConfirmedAsync(StudyResult result)
    {
        string solver = Installed.Program("ccx");
        using var workspace = new Workspace();
        using (FileStream deck = File.Create(workspace["lattice.inp"]))
        {
            result.Files.Single(file => file.Name == "lattice.inp").Write(deck);
        }

        (await workspace.ExecuteAsync(solver, "lattice")).Succeeded();
        IEnumerable<double> energies = Energy
            .Matches(await File.ReadAllTextAsync(workspace["lattice.dat"]))
            .Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture));
        Assert.Equal(
            result.Details!["load_cases"]!.AsArray().Select(loads => (double)loads!["lattice_compliance"]!),
            energies.Select(energy => 2 * energy),
            (ours, theirs) => Math.Abs((ours / theirs) - 1) < 0.01
        );
    }
}
