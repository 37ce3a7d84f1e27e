using System.Numerics;
using System.Runtime.InteropServices;

namespace PluginSparse.Tests.Plugins.Topology;

/// <summary>A binary STL file, read as a slicer would.</summary>
internal sealed class Stl
{
    private const int HeaderLength = 84;
    private const int RecordLength = 50;

    // Each has its normal and its three corners.
    private readonly Vector3[][] _triangles;

    public Stl(Action<Stream> write)
    {
        using var stream = new MemoryStream();
        write(stream);
        byte[] bytes = stream.ToArray();
        Assert.Equal(HeaderLength + (RecordLength * BitConverter.ToInt32(bytes, HeaderLength - 4)), bytes.Length);
        IEnumerable<byte[]> records = bytes[HeaderLength..].Chunk(RecordLength);
        _triangles = [.. records.Select(record => MemoryMarshal.Cast<byte, Vector3>(record.AsSpan(0, 48)).ToArray())];
    }

    public IEnumerable<Vector3> Corners => _triangles.SelectMany(triangle => triangle[1..]);

    public double Volume => _triangles.Sum(t => (double)Vector3.Dot(t[1], Vector3.Cross(t[2] - t[1], t[3] - t[1]))) / 6;

    public static Stl Of(StudyResult result) => new(result.Files.Single(file => file.Name == "lattice.stl").Write);

    public void AssertWatertight()
    {
        HashSet<(Vector3 From, Vector3 To)> edges = [.. Edges()];
        Assert.Equal(3 * _triangles.Length, edges.Count);
        Assert.DoesNotContain(edges, edge => !edges.Contains((edge.To, edge.From)));
        Assert.DoesNotContain(_triangles, t => Vector3.Dot(t[0], Vector3.Cross(t[2] - t[1], t[3] - t[1])) <= 0);
    }

    /// <summary>The number of closed surfaces.</summary>
    public int CountShells()
    {
        ILookup<Vector3, Vector3> neighbours = Edges().ToLookup(edge => edge.From, edge => edge.To);
        HashSet<Vector3> seen = [];
        int shells = 0;
        foreach (Vector3 first in Corners.Where(seen.Add))
        {
            shells++;
            var open = new Stack<Vector3>([first]);
            while (open.TryPop(out Vector3 corner))
            {
                neighbours[corner].Where(seen.Add).ToList().ForEach(open.Push);
            }
        }

        return shells;
    }

    /// <summary>Whether a plate has material at each of these columns and rows of a raster with this spacing.</summary>
    public HashSet<(int Column, int Row)> Pixels(float spacing)
    {
        HashSet<(int, int)> filled = [];
        foreach (Vector3[] top in _triangles.Where(triangle => triangle[0].Z > 0.5))
        {
            Vector3 lower = top[1..].Aggregate(Vector3.Min) / spacing;
            Vector3 upper = top[1..].Aggregate(Vector3.Max) / spacing;
            for (int column = (int)lower.X; column <= upper.X; column++)
            {
                for (int row = (int)lower.Y; row <= upper.Y; row++)
                {
                    if (Covers(top, new Vector3(column + 0.5f, row + 0.5f, 0) * spacing))
                    {
                        filled.Add((column, row));
                    }
                }
            }
        }

        return filled;
    }

    private static bool Covers(Vector3[] triangle, Vector3 point)
    {
        bool IsLeftOf(int from, int to) => Vector3.Cross(triangle[from] - point, triangle[to] - point).Z >= 0;
        return IsLeftOf(1, 2) && IsLeftOf(2, 3) && IsLeftOf(3, 1);
    }

    private IEnumerable<(Vector3 From, Vector3 To)> Edges() =>
        _triangles.SelectMany(t => new[] { (t[1], t[2]), (t[2], t[3]), (t[3], t[1]) });
}
