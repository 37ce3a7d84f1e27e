using System.Numerics;
using System.Runtime.InteropServices;
using PluginSparse.Applications.Topology;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Output;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Tests.Plugins.Topology;

public class LatticeTests
{
    [Theory]
    [MemberData(nameof(HomogenizerTests.Cells), MemberType = typeof(HomogenizerTests))]
    public void The_STL_of_a_random_design_is_watertight_and_faces_outwards(string name)
    {
        (MicroCell cell, Random random) = (MicroCell.All.Single(cell => cell.Name == name), new Random(1));
        (Structure structure, TopologyOptions options) = Cantilever(cell);
        double[][] design =
        [
            .. Enumerable
                .Range(0, structure.Mesh.Count)
                .Select(_ =>
                    cell.Parameters.Select(parameter => parameter.FromUnit(0.1 + (0.5 * random.NextDouble()))).ToArray()
                ),
        ];
        var lattice = new Lattice(structure, cell, design, options, default);
        using var stream = new MemoryStream();
        StlFile.Write(stream, lattice);

        byte[] bytes = stream.ToArray();
        Vector3[][] triangles =
        [
            .. bytes[84..]
                .Chunk(50)
                .Select(record => MemoryMarshal.Cast<byte, Vector3>(record.AsSpan(0, 48)).ToArray()),
        ];
        Assert.Equal(84 + (50 * BitConverter.ToInt32(bytes, 80)), bytes.Length);
        HashSet<(Vector3 From, Vector3 To)> edges =
        [
            .. triangles.SelectMany(t => new[] { (t[1], t[2]), (t[2], t[3]), (t[3], t[1]) }),
        ];
        Assert.Equal(3 * triangles.Length, edges.Count);
        Assert.DoesNotContain(edges, edge => !edges.Contains((edge.To, edge.From)));
        Assert.DoesNotContain(triangles, t => Vector3.Dot(t[0], Vector3.Cross(t[2] - t[1], t[3] - t[1])) <= 0);

        double volume =
            triangles.Sum(t => (double)Vector3.Dot(t[1], Vector3.Cross(t[2], t[3]))) / 6 / structure.Mesh.Size[0];
        Assert.Equal(lattice.Share, volume, 1e-5);
    }

    [Theory]
    [MemberData(nameof(HomogenizerTests.Cells), MemberType = typeof(HomogenizerTests))]
    public void A_lattice_of_equal_cells_has_their_density(string name)
    {
        MicroCell cell = MicroCell.All.Single(cell => cell.Name == name);
        (Structure structure, TopologyOptions options) = Cantilever(cell);
        double[] x = [.. cell.Parameters.Select((_, t) => t < cell.Bars ? (5 - t) / 16.0 : 0.35)];
        var lattice = new Lattice(structure, cell, [.. Enumerable.Repeat(x, structure.Mesh.Count)], options, default);
        Assert.Equal(cell.Density(x), lattice.Share, 0.01);
        Assert.True(lattice.ReachesLoads);
    }

    [Fact]
    public void An_even_shear_tilts_the_bars_by_its_angle()
    {
        MicroCell cell = MicroCell.All.Single(cell => cell.Name == "sheared-cross-3d");
        Mesh mesh = Cantilever(cell).Structure.Mesh;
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

    [Fact]
    public void What_only_thin_bars_hold_is_left_out_and_the_loose_load_is_noticed()
    {
        MicroCell cell = MicroCell.All[0];
        (Structure structure, TopologyOptions options) = Cantilever(cell);
        var lattice = new Lattice(
            structure,
            cell,
            [.. structure.Mesh.Positions.Select(position => cell.Uniform(position[0] == 2 ? 0.02 : 0.5))],
            options,
            default
        );
        Assert.Equal((0.75 * 2 / 8, false), (lattice.Share, lattice.ReachesLoads));
    }

    private static (Structure Structure, TopologyOptions Options) Cantilever(MicroCell cell)
    {
        TopologyOptions options = Scenarios.Complete(
            new() { Scenario = $"cantilever-{cell.Dimension}d", Resolution = cell.Dimension == 2 ? 4 : 3 }
        );
        return (new Structure(options), options);
    }
}
