using System.Runtime.InteropServices;
using PluginSparse.Applications.Topology.Lattices;

namespace PluginSparse.Applications.Topology.Analysis;

/// <summary>
/// Finite elements that fill a lattice: the boxes of a raster and, in the plane, the quadrilaterals and triangles that
/// its outline leaves of them. Corners go counterclockwise; in space first round the bottom and then round the top.
/// </summary>
/// <param name="steps">The edges of a whole box.</param>
internal sealed class FineMesh(double[] steps)
{
    private readonly List<double> _coordinates = [];
    private readonly List<bool> _isWhole = [];
    private readonly List<int>[] _layers = Array.ConvertAll(steps, _ => new List<int>());

    // The nodes of each element in turn. A triangle ends in -1.
    private readonly List<int> _nodes = [];

    public double[] Steps => steps;
    public int Dimension => steps.Length;

    /// <summary>The most corners that an element has.</summary>
    public int Corners => 1 << Dimension;
    public int Count => _isWhole.Count;
    public int NodeCount => _coordinates.Count / Dimension;

    /// <summary>On which side of a box a corner lies along an axis: 0 or 1.</summary>
    public static int Side(int corner, int axis) => (axis == 0 ? corner ^ (corner >> 1) : corner >> axis) & 1;

    /// <summary>The boxes round these points of a raster, in their order.</summary>
    public static FineMesh OfBoxes(Raster raster, IEnumerable<int> boxes)
    {
        var mesh = new FineMesh(raster.Steps);
        int[] offsets =
        [
            .. Enumerable
                .Range(0, mesh.Corners)
                .Select(corner => raster.Strides.Select((stride, t) => stride * Side(corner, t)).Sum()),
        ];
        int[] numbers = new int[raster.Length];
        Array.Fill(numbers, -1);
        Span<int> nodes = stackalloc int[mesh.Corners];
        Span<int> position = stackalloc int[mesh.Dimension];
        foreach (int box in boxes)
        {
            for (int corner = 0; corner < nodes.Length; corner++)
            {
                int point = box + offsets[corner];
                numbers[point] = numbers[point] >= 0 ? numbers[point] : mesh.AddNode(raster.Point(point, -0.5));
                nodes[corner] = numbers[point];
            }

            for (int t = 0; t < position.Length; t++)
            {
                position[t] = raster.Layer(box, t);
            }

            mesh.AddElement(nodes, position, isWhole: true);
        }

        return mesh;
    }

    public int AddNode(ReadOnlySpan<double> point)
    {
        _coordinates.AddRange(point);
        return NodeCount - 1;
    }

    /// <param name="nodes">Its corners.</param>
    /// <param name="position">The layers of the box that it lies in.</param>
    /// <param name="isWhole">Whether it is all of that box.</param>
    public void AddElement(ReadOnlySpan<int> nodes, ReadOnlySpan<int> position, bool isWhole)
    {
        _nodes.AddRange(nodes);
        if (nodes.Length < Corners)
        {
            _nodes.Add(-1);
        }

        _isWhole.Add(isWhole);
        for (int t = 0; t < position.Length; t++)
        {
            _layers[t].Add(position[t]);
        }
    }

    public ReadOnlySpan<double> Point(int node) =>
        CollectionsMarshal.AsSpan(_coordinates).Slice(node * steps.Length, steps.Length);

    public ReadOnlySpan<int> Nodes(int element)
    {
        ReadOnlySpan<int> nodes = CollectionsMarshal.AsSpan(_nodes).Slice(element * Corners, Corners);
        return nodes[^1] < 0 ? nodes[..^1] : nodes;
    }

    public bool IsWhole(int element) => _isWhole[element];

    /// <summary>For each axis, the layer of each element.</summary>
    public int[][] Layers() => Array.ConvertAll(_layers, layers => layers.ToArray());

    /// <summary>The number of parts that share no node.</summary>
    public int CountPieces()
    {
        int[] parents = [.. Enumerable.Range(0, NodeCount)];
        int Root(int node)
        {
            while (parents[node] != node)
            {
                parents[node] = parents[parents[node]];
                node = parents[node];
            }

            return node;
        }

        for (int element = 0; element < Count; element++)
        {
            int root = Root(Nodes(element)[0]);
            foreach (int node in Nodes(element))
            {
                parents[Root(node)] = root;
            }
        }

        return parents.Where((parent, node) => parent == node).Count();
    }
}
