using System.Collections;
using System.Numerics;
using System.Text;

namespace PluginSparse.Applications.Topology.Output;

/// <summary>The lattice as a binary STL file. It is watertight: each edge belongs to two triangles, which run along it in opposite directions.</summary>
internal static class StlFile
{
    private const int HeaderLength = 80;

    public static void Write(Stream stream, Lattice lattice)
    {
        Voxels voxels = lattice.Voxels;
        (int Axis, int Side, int[] Corners)[] faces = [.. voxels.Faces()];
        var isCorner = new BitArray(voxels.Filled.Length);
        foreach (int corner in faces.SelectMany(face => face.Corners))
        {
            isCorner[corner] = true;
        }

        // A rectangle has to include the corners of others that lie on its sides, or cracks would open there.
        List<int> Outline(int[] corners)
        {
            List<int> outline = [];
            for (int k = 0; k < corners.Length; k++)
            {
                int from = corners[k],
                    to = corners[(k + 1) % corners.Length];
                int step =
                    Math.Sign(to - from)
                    * voxels.Strides[
                        Math.Abs(to - from) >= voxels.Strides[2] ? 2
                        : Math.Abs(to - from) >= voxels.Strides[1] ? 1
                        : 0
                    ];
                for (int corner = from; corner != to; corner += step)
                {
                    outline.AddRange(isCorner[corner] ? [corner] : (ReadOnlySpan<int>)[]);
                }
            }

            return outline;
        }

        Vector3 Point(int corner) =>
            new(
                (float)lattice.Coordinate(corner, 0),
                (float)lattice.Coordinate(corner, 1),
                (float)lattice.Coordinate(corner, 2)
            );
        using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
        writer.Write("PluginSparse lattice".PadRight(HeaderLength).ToCharArray());
        writer.Write(faces.Sum(face => Outline(face.Corners).Count is > 4 and int count ? count : 2));
        foreach ((int axis, int side, int[] corners) in faces)
        {
            Vector3[] outline = [.. Outline(corners).Select(Point)];
            Vector3 normal = Vector3.Zero.WithElement(axis, side),
                hub = outline.Length == 4 ? outline[0] : (Point(corners[0]) + Point(corners[2])) / 2;
            for (int k = outline.Length == 4 ? 1 : 0; k < (outline.Length == 4 ? 3 : outline.Length); k++)
            {
                foreach (
                    Vector3 vector in (ReadOnlySpan<Vector3>)
                        [normal, hub, outline[k], outline[(k + 1) % outline.Length]]
                )
                {
                    writer.Write(vector.X);
                    writer.Write(vector.Y);
                    writer.Write(vector.Z);
                }

                writer.Write((ushort)0);
            }
        }
    }
}
