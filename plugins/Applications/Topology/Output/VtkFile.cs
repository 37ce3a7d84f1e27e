using PluginSparse.Applications.Topology.Structures;
using PluginSparse.Files;

namespace PluginSparse.Applications.Topology.Output;

/// <summary>The mesh with the design and the displacements, in the legacy format of VTK.</summary>
internal static class VtkFile
{
    // VTK's numbers for these cells. Their corners go round each face, so every second pair of the mesh's is swapped.
    private const int Quadrilateral = 9;
    private const int Hexahedron = 12;

    public static void Write(Stream stream, Outcome outcome)
    {
        (Mesh mesh, int d) = (outcome.Structure.Mesh, outcome.Cell.Dimension);
        using var writer = new StreamWriter(stream, leaveOpen: true);
        void Section(FormattableString head, IEnumerable<IEnumerable<double>> rows)
        {
            writer.Write(Invariant(head) + "\n");
            foreach (IEnumerable<double> row in rows)
            {
                writer.Write(string.Join(' ', row.Select(Numbers.Exact)) + "\n");
            }
        }

        static IEnumerable<double> InSpace(double[] vector) => vector.Append(0).Take(3);
        Section(
            $"# vtk DataFile Version 3.0\nPluginSparse design of {outcome.Cell.Name} cells\nASCII\nDATASET UNSTRUCTURED_GRID",
            []
        );
        Section($"POINTS {mesh.Nodes.Length} double", mesh.Nodes.Select(node => InSpace(mesh.Point(node))));
        Section(
            $"CELLS {mesh.Count} {mesh.Count * (1 + (1 << d))}",
            mesh.Corners.Select(nodes =>
                nodes.Select((_, k) => (double)nodes[k ^ ((k >> 1) & 1)]).Prepend(nodes.Length)
            )
        );
        Section(
            $"CELL_TYPES {mesh.Count}",
            Enumerable.Repeat<double[]>([d == 2 ? Quadrilateral : Hexahedron], mesh.Count)
        );
        Section($"CELL_DATA {mesh.Count}\nSCALARS density double 1\nLOOKUP_TABLE default", outcome.Densities.Chunk(1));
        Section($"FIELD parameters {outcome.Cell.Parameters.Count}", []);
        foreach ((int t, Parameter parameter) in outcome.Cell.Parameters.Index())
        {
            Section(
                $"{parameter.Name} 1 {mesh.Count} double",
                outcome.Design.Select(parameters => parameters[t..(t + 1)])
            );
        }

        Section($"POINT_DATA {mesh.Nodes.Length}\nFIELD displacements {outcome.Structure.Cases.Count}", []);
        foreach ((int k, LoadCase loads) in outcome.Structure.Cases.Index())
        {
            // VTK decodes %XX in names.
            string name =
                outcome.Structure.Cases.Count == 1
                    ? "displacement"
                    : $"displacement_{Uri.EscapeDataString(loads.Name)}";
            Section($"{name} 3 {mesh.Nodes.Length} double", outcome.Response.Displacements[k].Chunk(d).Select(InSpace));
        }
    }
}
