using System.Runtime.CompilerServices;
using PluginSparse.Applications.Topology.Analysis;
using PluginSparse.Applications.Topology.Geometry;

namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>
/// Cuts the region in which a level function is positive out of a plane part, by marching squares. A square has the
/// number of its lowest node. A vertex has the key 3 · node, plus 1 or 2 if it lies on that node's edge along x or y.
/// </summary>
internal sealed class Contour
{
    // A vertex keeps this share of an edge from its ends, so that no element is a sliver.
    private const double Clearance = 0.04;

    // A node within this many steps of the part's boundary lies on it.
    private const double Rounding = 1e-6;

    private const int MostVertices = 6;

    private readonly Raster _nodes;
    private readonly int[] _cornerOffsets;

    // The squares that reach into the part.
    private readonly int[] _squares;

    public Contour(Part part, Raster nodes, CancellationToken cancellation)
    {
        _nodes = nodes;
        _cornerOffsets = [0, 1, 1 + nodes.Strides[1], nodes.Strides[1]];
        double step = nodes.Steps.Min();
        double[] depths = nodes.Sample(point => part.Depth(point), -step, cancellation);
        bool ReachesIn(int square) => Array.Exists(_cornerOffsets, offset => depths[square + offset] > Rounding * step);
        _squares =
        [
            .. nodes
                .Points.Where(square =>
                    nodes.Layer(square, 0) < nodes.Counts[0] - 1 && nodes.Layer(square, 1) < nodes.Counts[1] - 1
                )
                .Where(ReachesIn),
        ];
        Depths = new double[nodes.Length];
        Array.Fill(Depths, -step);
        foreach (int square in _squares)
        {
            foreach (int offset in _cornerOffsets)
            {
                double depth = depths[square + offset];
                Depths[square + offset] = Math.Abs(depth) <= Rounding * step ? 0 : depth;
            }
        }
    }

    /// <summary>How deep each node lies in the part; exactly 0 on its boundary.</summary>
    public double[] Depths { get; }

    /// <summary>The area, in squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Area(double[] levels)
    {
        Span<int> keys = stackalloc int[MostVertices];
        double area = 0;
        foreach (int square in _squares)
        {
            int count = Vertices(square, levels, keys);
            if (IsWhole(keys[..count]))
            {
                area++;
            }
            else if (count > 0)
            {
                area += IsSaddle(count)
                    ? Area(keys[..3], levels) + Area(keys[3..], levels)
                    : Area(keys[..count], levels);
            }
        }

        return area;
    }

    /// <summary>The region as quadrilaterals and triangles that share their nodes, row by row.</summary>
    public FineMesh Mesh(double[] levels)
    {
        var mesh = new FineMesh(_nodes.Steps);
        int[] numbers = new int[3 * _nodes.Length];
        Array.Fill(numbers, -1);
        Span<int> keys = stackalloc int[MostVertices];
        Span<int> nodes = stackalloc int[MostVertices];
        foreach (int square in _squares)
        {
            int count = Vertices(square, levels, keys);
            for (int k = 0; k < count; k++)
            {
                if (numbers[keys[k]] < 0)
                {
                    (double x, double y) = Place(keys[k], levels);
                    numbers[keys[k]] = mesh.AddNode([
                        _nodes.First[0] + (x * _nodes.Steps[0]),
                        _nodes.First[1] + (y * _nodes.Steps[1]),
                    ]);
                }

                nodes[k] = numbers[keys[k]];
            }

            AddElements(
                mesh,
                nodes[..count],
                [_nodes.Layer(square, 0), _nodes.Layer(square, 1)],
                IsWhole(keys[..count])
            );
        }

        return mesh;
    }

    // Two opposite corners alone make two triangles, which do not touch.
    private static bool IsSaddle(int vertices) => vertices == MostVertices;

    private static bool IsWhole(ReadOnlySpan<int> keys) =>
        keys.Length == 4 && (keys[0] % 3) + (keys[1] % 3) + (keys[2] % 3) + (keys[3] % 3) == 0;

    private static void AddElements(FineMesh mesh, ReadOnlySpan<int> nodes, ReadOnlySpan<int> position, bool isWhole)
    {
        if (IsSaddle(nodes.Length))
        {
            mesh.AddElement(nodes[..3], position, isWhole: false);
            mesh.AddElement(nodes[3..], position, isWhole: false);
        }
        else if (nodes.Length == 5)
        {
            mesh.AddElement(nodes[..4], position, isWhole: false);
            mesh.AddElement([nodes[3], nodes[4], nodes[0]], position, isWhole: false);
        }
        else if (nodes.Length > 0)
        {
            mesh.AddElement(nodes, position, isWhole);
        }
    }

    private bool IsIn(int node, double[] levels) => levels[node] > 0 && Depths[node] >= 0;

    // Goes round a square counterclockwise. Each corner that is in comes with the cuts just before and after it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Vertices(int square, double[] levels, Span<int> keys)
    {
        int count = 0;
        for (int corner = 0; corner < 4; corner++)
        {
            int node = square + _cornerOffsets[corner];
            if (!IsIn(node, levels))
            {
                continue;
            }

            int before = square + _cornerOffsets[(corner + 3) & 3];
            int after = square + _cornerOffsets[(corner + 1) & 3];
            if (!IsIn(before, levels))
            {
                keys[count++] = EdgeKey(before, node);
            }

            keys[count++] = 3 * node;
            if (!IsIn(after, levels))
            {
                keys[count++] = EdgeKey(node, after);
            }
        }

        return count;
    }

    private static int EdgeKey(int from, int to) => (3 * Math.Min(from, to)) + (Math.Abs(to - from) == 1 ? 1 : 2);

    // The position of a vertex, in steps from the first node.
    private (double X, double Y) Place(int key, double[] levels)
    {
        (int node, int edge) = Math.DivRem(key, 3);
        double x = _nodes.Layer(node, 0);
        double y = _nodes.Layer(node, 1);
        if (edge == 0)
        {
            return (x, y);
        }

        int other = node + _nodes.Strides[edge - 1];
        double share = IsIn(node, levels) ? Reach(node, other, levels) : 1 - Reach(other, node, levels);
        return edge == 1 ? (x + share, y) : (x, y + share);
    }

    // How far the region reaches from a node that is in towards one that is not: to the level 0, or to the boundary.
    private double Reach(int from, int to, double[] levels)
    {
        double toLevel = levels[to] <= 0 ? levels[from] / (levels[from] - levels[to]) : 1;
        double toBoundary = Depths[to] < 0 ? Depths[from] / (Depths[from] - Depths[to]) : 1;
        return Math.Clamp(Math.Min(toLevel, toBoundary), Clearance, 1 - Clearance);
    }

    private double Area(ReadOnlySpan<int> keys, double[] levels)
    {
        double twice = 0;
        (double X, double Y) from = Place(keys[^1], levels);
        foreach (int key in keys)
        {
            (double X, double Y) to = Place(key, levels);
            twice += (from.X - to.X) * (from.Y + to.Y);
            from = to;
        }

        return twice / 2;
    }
}
