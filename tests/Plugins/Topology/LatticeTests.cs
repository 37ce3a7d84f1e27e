using PluginSparse.Applications.Topology;
using PluginSparse.Applications.Topology.Analysis;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Lattices;
using PluginSparse.Applications.Topology.Output;
using PluginSparse.Applications.Topology.Structures;
using PluginSparse.Optimization;

namespace PluginSparse.Tests.Plugins.Topology;

public class LatticeTests
{
    [Theory]
    [MemberData(nameof(HomogenizerTests.Cells), MemberType = typeof(HomogenizerTests))]
    public void A_random_design_gives_one_watertight_piece_of_its_volume_and_the_analysis_fills_just_that(string name)
    {
        MicroCell cell = MicroCell.All.Single(cell => cell.Name == name);
        var random = new Random(1);
        double[] RandomCell(int[] _) =>
            [.. cell.Parameters.Select(parameter => parameter.FromUnit(0.1 + (0.4 * random.NextDouble())))];
        Blueprint blueprint = Plan(Cantilever(cell), RandomCell);
        Lattice lattice = Build(blueprint);

        var stl = new Stl(stream => StlFile.Write(stream, lattice));
        stl.AssertWatertight();
        Assert.Equal(1, lattice.Pieces);
        Assert.Equal(1, lattice.Share / blueprint.Share, 0.02);
        Assert.Equal(lattice.Share, stl.Volume / blueprint.Structure.Mesh.Size[0], 5e-3 * lattice.Share);

        var elements = new FineElements(lattice.Mesh!, poisson: 0);
        Assert.Equal(stl.Volume, Enumerable.Range(0, lattice.Mesh!.Count).Sum(elements.Measure), 1e-5);
    }

    [Theory]
    [MemberData(nameof(HomogenizerTests.Cells), MemberType = typeof(HomogenizerTests))]
    public void The_projection_of_equal_cells_has_their_density(string name)
    {
        MicroCell cell = MicroCell.All.Single(cell => cell.Name == name);
        double[] x = [.. cell.Parameters.Select((_, t) => t < cell.Bars ? (5 - t) / 16.0 : 0.35)];
        Blueprint blueprint = Plan(Cantilever(cell), _ => x);
        IEnumerable<double[]> points = new Random(1).SpreadPoints(cell.Dimension).Take(10_000);
        Assert.Equal(cell.Density(x), points.Average(point => blueprint.Contains(point) ? 1 : 0), 0.01);
    }

    [Fact]
    public void An_even_shear_tilts_the_bars_by_its_angle()
    {
        MicroCell cell = MicroCell.All.Single(cell => cell.Name == "sheared-cross-3d");
        Mesh mesh = Meshes.OfBox([3, 3, 3]);
        double[][] design = [.. Enumerable.Repeat<double[]>([0.2, 0.2, 0.2, 0.25, 0.6], mesh.Count)];
        Assert.All([0, 1], axis =>
        {
            double[] shifts = Phases.Shifts(mesh, cell, design, axis, default);
            Assert.Equal(
                mesh.Nodes.Select(node => node[2] * (axis == 0 ? -1 : Math.Tan(0.1 * Math.PI))),
                shifts.Select(shift => shift - shifts[0]),
                (a, b) => Math.Abs(a - b) < 1e-5
            );
        });
    }

    [Theory]
    [InlineData("cross-2d")]
    [InlineData("cross-3d")]
    public void What_only_thin_bars_hold_is_joined_to_the_rest(string name)
    {
        MicroCell cell = MicroCell.All.Single(cell => cell.Name == name);
        Blueprint blueprint = Plan(Cantilever(cell), position => cell.Uniform(position[0] == 1 ? 0.02 : 0.3));
        Lattice lattice = Build(blueprint);
        Assert.Equal(1, lattice.Pieces);
        Assert.Null(new LatticeAnalysis(blueprint.Structure, lattice.Mesh, default).Obstacle);
    }

    [Fact]
    public void A_lattice_that_is_too_large_to_analyse_says_so_and_still_counts_its_pieces()
    {
        MicroCell cell = MicroCell.All.Single(cell => cell.Name == "cross-3d");
        Blueprint blueprint = Plan(Cantilever(cell) with { Resolution = 6 }, _ => cell.Uniform(0.8));
        Lattice lattice = Build(blueprint);
        Assert.Equal(1, lattice.Pieces);
        Assert.Contains("too large", new LatticeAnalysis(blueprint.Structure, lattice.Mesh, default).Obstacle);
    }

    [Fact]
    public void A_solid_plate_under_even_tension_follows_Hookes_law()
    {
        LatticeAnalysis analysis = AnalyseSolid(Strip(length: 3) with { Thickness = 0.5, Resolution = 2 });
        Assert.Equal(1, analysis.Response!.Compliance / (6 * 6 * 3 / (200 * 0.5)), 0.01);
        Assert.Equal(1, analysis.Peaks[0].Stress / (6 / 0.5), 0.02);
    }

    // Howland (1930): beside a hole of half a strip's width, the stress is 4.32 times that far from it.
    [Fact]
    public void A_round_hole_raises_the_stress_by_its_known_factor()
    {
        Area hole = new() { Centre = [0, 0], Radius = 0.5 };
        Peak peak = AnalyseSolid(Strip(length: 3) with { Cutouts = [hole], Resolution = 5 }).Peaks[0];
        Assert.Equal(1, peak.Stress / (4.32 * 6), 0.05);
        Assert.Equal([0, 0.5], peak.Point, (a, b) => Math.Abs(a - b) < 0.05);
    }

    // A quarter of a strip of width 2, pulled along x.
    private static TopologyOptions Strip(double length) =>
        new()
        {
            Domain = [new() { From = [0, 0], To = [length, 1] }],
            Material = new() { Young = 200 },
            Supports =
            [
                new()
                {
                    From = [0, 0],
                    To = [0, 1],
                    Fixed = [Axis.X],
                },
                new()
                {
                    From = [0, 0],
                    To = [length, 0],
                    Fixed = [Axis.Y],
                },
            ],
            Loads =
            [
                new()
                {
                    From = [length, 0],
                    To = [length, 1],
                    Force = [6, 0],
                },
            ],
        };

    private static LatticeAnalysis AnalyseSolid(TopologyOptions options)
    {
        Area everything = new() { From = [-9, -9], To = [9, 9] };
        Blueprint blueprint = Plan(options with { Solid = [everything] }, _ => [0.99, 0.99]);
        return new LatticeAnalysis(blueprint.Structure, Build(blueprint).Mesh, default);
    }

    private static TopologyOptions Cantilever(MicroCell cell) =>
        new()
        {
            Scenario = $"cantilever-{cell.Dimension}d",
            Cell = cell.Name,
            Resolution = 3,
        };

    private static Blueprint Plan(TopologyOptions options, Func<int[], double[]> cellAt)
    {
        options = Scenarios.Complete(options);
        var structure = new Structure(options);
        double[][] design = [.. structure.Mesh.Positions.Select(cellAt)];
        return new Blueprint(structure, options.ChooseCell(), design, new LatticePlan(structure.Mesh, options));
    }

    // Any compliance is good enough, so the lattice stays near to its design.
    private static Lattice Build(Blueprint blueprint) => Lattice.Build(blueprint, double.PositiveInfinity, default);
}
