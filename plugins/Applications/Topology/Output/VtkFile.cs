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
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine("# vtk DataFile Version 3.0");
        writer.WriteLine($"PluginSparse design of {outcome.Cell.Name} cells");
        writer.WriteLine("ASCII");
        WriteMesh(writer, outcome.Structure.Mesh);
        WriteDesign(writer, outcome);
        WriteDisplacements(writer, outcome.Structure, outcome.Response);
    }

    private static void WriteMesh(StreamWriter writer, Mesh mesh)
    {
        writer.WriteLine("DATASET UNSTRUCTURED_GRID");
        writer.WriteLine($"POINTS {mesh.Nodes.Length} double");
        WriteRows(writer, mesh.Nodes.Select(node => InSpace(mesh.Point(node))));
        writer.WriteLine($"CELLS {mesh.Count} {mesh.Count * (1 + (1 << mesh.Dimension))}");
        WriteRows(writer, mesh.Corners.Select(CellRow));
        writer.WriteLine($"CELL_TYPES {mesh.Count}");
        WriteRows(writer, Enumerable.Repeat<double[]>([mesh.Dimension == 2 ? Quadrilateral : Hexahedron], mesh.Count));
    }

    private static void WriteDesign(StreamWriter writer, Outcome outcome)
    {
        writer.WriteLine($"CELL_DATA {outcome.Design.Length}");
        writer.WriteLine("SCALARS density double 1");
        writer.WriteLine("LOOKUP_TABLE default");
        WriteRows(writer, outcome.Densities.Chunk(1));
        writer.WriteLine($"FIELD parameters {outcome.Cell.Parameters.Count}");
        foreach ((int t, Parameter parameter) in outcome.Cell.Parameters.Index())
        {
            writer.WriteLine($"{parameter.Name} 1 {outcome.Design.Length} double");
            WriteRows(writer, outcome.Design.Select(parameters => parameters[t..(t + 1)]));
        }
    }

    private static void WriteDisplacements(StreamWriter writer, Structure structure, Response response)
    {
        int nodes = structure.Mesh.Nodes.Length;
        writer.WriteLine($"POINT_DATA {nodes}");
        writer.WriteLine($"FIELD displacements {structure.Cases.Count}");
        foreach ((int k, LoadCase loads) in structure.Cases.Index())
        {
            // VTK decodes %XX in names.
            string suffix = structure.Cases.Count == 1 ? "" : "_" + Uri.EscapeDataString(loads.Name);
            writer.WriteLine($"displacement{suffix} 3 {nodes} double");
            WriteRows(writer, response.Displacements[k].Chunk(structure.Mesh.Dimension).Select(InSpace));
        }
    }

    private static void WriteRows(StreamWriter writer, IEnumerable<double[]> rows)
    {
        foreach (double[] row in rows)
        {
            writer.WriteLine(string.Join(' ', row.Select(Numbers.Exact)));
        }
    }

    private static double[] CellRow(int[] nodes) =>
        [nodes.Length, .. nodes.Select((_, k) => nodes[k ^ ((k >> 1) & 1)])];

    private static double[] InSpace(double[] vector) => vector.Length == 3 ? vector : [.. vector, 0];
}
