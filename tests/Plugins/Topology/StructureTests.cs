using PluginSparse.Applications.Topology;
using PluginSparse.Applications.Topology.Elasticity;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Tests.Plugins.Topology;

public class StructureTests
{
    [Fact]
    public void A_plate_under_even_tension_stretches_by_Hookes_law_in_each_load_case()
    {
        Response response = SolveSolid(
            new()
            {
                Domain = [new() { From = [1, 2], To = [4, 3.3] }],
                Resolution = 3,
                Thickness = 0.5,
                Material = new() { Young = 200 },
                Supports =
                [
                    new()
                    {
                        From = [1, 2],
                        To = [1, 3.3],
                        Fixed = [Axis.X],
                    },
                    new()
                    {
                        From = [4, 2],
                        To = [1, 2],
                        Fixed = [Axis.Y],
                    },
                ],
                Loads =
                [
                    new()
                    {
                        From = [4, 2],
                        To = [4, 3.3],
                        Force = [6, 0],
                        Case = "a",
                    },
                    new()
                    {
                        From = [1, 3.3],
                        To = [4, 3.3],
                        Force = [0, -2],
                        Case = "b",
                    },
                ],
                Weights = new Dictionary<string, double> { ["b"] = 10 },
            }
        );
        (double along, double across) = (36 * 3 / (200 * 1.3 * 0.5), 4 * 1.3 / (200 * 3 * 0.5));
        Assert.Equal(
            [along, across, along + (10 * across), -0.3 * along / 6 * 1.3 / 3],
            (double[])[.. response.Compliances, response.Compliance, response.Displacements[0][^1]],
            (a, b) => Math.Abs(a - b) < 1e-12
        );
    }

    [Fact]
    public void A_block_under_even_pressure_shortens_by_Hookes_law() =>
        Assert.Equal(
            25 * 1.5 / 2,
            SolveSolid(
                new()
                {
                    Domain = [new() { From = [0, 0, 0], To = [2, 1, 1.5] }],
                    Resolution = 2.6,
                    Supports =
                    [
                        new()
                        {
                            From = [0, 0, 0],
                            To = [2, 1, 0],
                            Fixed = [Axis.Z],
                        },
                        new() { At = [0, 0, 0] },
                        new() { At = [2, 0, 0], Fixed = [Axis.Y] },
                    ],
                    Loads =
                    [
                        new()
                        {
                            From = [0, 0, 1.5],
                            To = [2, 1, 1.5],
                            Force = [0, 0, -5],
                        },
                    ],
                }
            ).Compliance,
            1e-10
        );

    // Timoshenko's beam gives 4 (L/H)³ + 3.12 L/H.
    [Fact]
    public void A_slender_cantilever_bends_as_a_beam() =>
        Assert.Equal(
            1,
            SolveSolid(
                new()
                {
                    Domain = [new() { From = [0, 0], To = [10, 1] }],
                    Supports = [new() { From = [0, 0], To = [0, 1] }],
                    Loads =
                    [
                        new()
                        {
                            From = [10, 0],
                            To = [10, 1],
                            Force = [0, -1],
                        },
                    ],
                }
            ).Compliance / 4031.2,
            0.01
        );

    [Theory]
    [InlineData(new[] { 0.33, 0.71 }, new[] { 0.33, 0.71 })]
    [InlineData(new[] { 0.1, 0.5 }, new[] { 1.83, 0.5 })]
    [InlineData(new[] { 0.4, 0.13 }, new[] { 2, 0.9 })]
    public void A_load_between_nodes_keeps_its_force_and_its_centre(double[] from, double[] to)
    {
        var structure = new Structure(
            Scenarios.Complete(
                new()
                {
                    Scenario = "cantilever-2d",
                    Resolution = 4,
                    Loads =
                    [
                        new()
                        {
                            From = from,
                            To = to,
                            Force = [0, 3],
                        },
                    ],
                }
            )
        );
        (double Force, double[] Point)[] nodal =
        [
            .. structure
                .Cases[0]
                .Forces.SelectMany(entry =>
                    structure
                        .Mesh.Corners[entry.Key]
                        .Select(
                            (node, corner) =>
                                (entry.Value[(2 * corner) + 1], structure.Mesh.Point(structure.Mesh.Nodes[node]))
                        )
                ),
        ];
        Assert.Equal(3, nodal.Sum(node => node.Force), 1e-12);
        Assert.All([0, 1], t =>
            Assert.Equal((from[t] + to[t]) / 2, nodal.Sum(node => node.Force * node.Point[t]) / 3, 1e-12)
        );
    }

    [Theory]
    [InlineData("cantilever-2d", 2048, 33)]
    [InlineData("l-shape-2d", 1600, 21)]
    [InlineData("cantilever-3d", 8000, 441)]
    [InlineData("center-load-3d", 4000, 60)]
    public void The_scenarios_have_the_meshes_of_the_thesis_and_hold_on_any_other(string name, int elements, int held)
    {
        var structure = new Structure(Scenarios.Complete(new() { Scenario = name }));
        Assert.Equal(
            (elements, held, false),
            (
                structure.Mesh.Count,
                structure.IsFixed.Chunk(structure.Mesh.Dimension).Count(axes => axes.Contains(true)),
                structure.Mesh.MovesFaces
            )
        );
        Assert.All([1.5, 2.5, 3, 4.3], resolution =>
            Assert.InRange(SolveSolid(new() { Scenario = name, Resolution = resolution }).Compliance, 1, 200)
        );
    }

    [Fact]
    public void The_default_mesh_has_lines_on_all_faces()
    {
        Mesh mesh = Meshes.OfBox([160, 100], new Box([0, 40], [20, 60]), resolution: null);
        Assert.Equal((56, 35, false), (mesh.Counts[0], mesh.Counts[1], mesh.MovesFaces));
    }

    private static Response SolveSolid(TopologyOptions options)
    {
        var structure = new Structure(Scenarios.Complete(options));
        var voigt = Voigt.Of(structure.Mesh.Dimension);
        return new MacroSolver(structure).Solve(
            [.. Enumerable.Repeat(voigt.Pack(voigt.Isotropic(0.3)), structure.Mesh.Count).SelectMany(tensor => tensor)],
            default
        );
    }
}
