using System.Numerics;
using System.Text;
using PluginSparse.Applications.Topology.Lattices;

namespace PluginSparse.Applications.Topology.Output;

/// <summary>
/// The lattice as a binary STL file. It is watertight: each edge belongs to two triangles, which run along it in
/// opposite directions.
/// </summary>
internal static class StlFile
{
    private const int HeaderLength = 80;

    public static void Write(Stream stream, Lattice lattice)
    {
        List<Vector3[]> faces = [.. lattice.Faces.Select(face => Array.ConvertAll(face, Single))];
        using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
        writer.Write("PluginSparse lattice".PadRight(HeaderLength).ToCharArray());
        writer.Write(faces.Sum(face => IsPlain(face) ? face.Length - 2 : face.Length));
        foreach (Vector3[] face in faces)
        {
            WriteFace(writer, face);
        }
    }

    private static Vector3 Single(double[] point) => new((float)point[0], (float)point[1], (float)point[2]);

    // A face with more corners is a rectangle with some of them on its sides, and so needs a hub in its middle.
    private static bool IsPlain(Vector3[] face) => face.Length <= 4;

    private static void WriteFace(BinaryWriter writer, Vector3[] face)
    {
        if (IsPlain(face))
        {
            for (int k = 1; k + 1 < face.Length; k++)
            {
                WriteTriangle(writer, face[0], face[k], face[k + 1]);
            }

            return;
        }

        Vector3 hub = (face.Aggregate(Vector3.Min) + face.Aggregate(Vector3.Max)) / 2;
        for (int k = 0; k < face.Length; k++)
        {
            WriteTriangle(writer, hub, face[k], face[(k + 1) % face.Length]);
        }
    }

    private static void WriteTriangle(BinaryWriter writer, Vector3 a, Vector3 b, Vector3 c)
    {
        var normal = Vector3.Cross(b - a, c - a);
        normal = normal.Length() > 0 ? Vector3.Normalize(normal) : Vector3.Zero;
        foreach (Vector3 vector in (ReadOnlySpan<Vector3>)[normal, a, b, c])
        {
            writer.Write(vector.X);
            writer.Write(vector.Y);
            writer.Write(vector.Z);
        }

        writer.Write((ushort)0);
    }
}
