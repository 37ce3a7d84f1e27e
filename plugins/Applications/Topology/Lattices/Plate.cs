using PluginSparse.Applications.Topology.Analysis;

namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>The surface of a plane mesh that has a thickness.</summary>
internal sealed class Plate
{
    private readonly FineMesh _mesh;
    private readonly double _thickness;

    // Convex polygons of nodes, counterclockwise, and the sides that only one of them has.
    private readonly List<int[]> _polygons = [];
    private readonly HashSet<(int From, int To)> _rim = [];

    public Plate(FineMesh mesh, double thickness)
    {
        _mesh = mesh;
        _thickness = thickness;
        List<int[][]> strips = Strips();
        bool[] isCorner = new bool[mesh.NodeCount];
        foreach (int[][] strip in strips)
        {
            int[] corners = strip.Length == 1 ? strip[0] : [strip[0][0], strip[0][3], strip[^1][1], strip[^1][2]];
            Array.ForEach(corners, node => isCorner[node] = true);
        }

        // A strip has to include the corners of others that lie on its sides, or cracks would open there.
        _polygons.AddRange(strips.Select(strip => Around(strip).Where(node => isCorner[node]).ToArray()));
        foreach ((int from, int to) in _polygons.SelectMany(Sides))
        {
            if (!_rim.Remove((to, from)))
            {
                _rim.Add((from, to));
            }
        }
    }

    /// <summary>The top, the bottom and the walls.</summary>
    public IEnumerable<double[][]> Faces()
    {
        foreach (int[] polygon in _polygons)
        {
            yield return [.. polygon.Select(node => Corner(node, _thickness))];
            yield return [.. polygon.Reverse().Select(node => Corner(node, 0))];
        }

        foreach ((int from, int to) in _rim)
        {
            yield return [Corner(from, 0), Corner(to, 0), Corner(to, _thickness), Corner(from, _thickness)];
        }
    }

    /// <summary>The closed lines round the material.</summary>
    public IEnumerable<double[][]> Outlines()
    {
        Dictionary<int, int> next = _rim.DistinctBy(side => side.From).ToDictionary();
        foreach ((int first, _) in _rim)
        {
            List<double[]> outline = [];
            for (int node = first; next.Remove(node, out int following); node = following)
            {
                outline.Add([.. _mesh.Point(node)]);
            }

            if (outline.Count > 0)
            {
                yield return [.. outline];
            }
        }
    }

    private static IEnumerable<(int From, int To)> Sides(int[] polygon) =>
        polygon.Select((node, k) => (node, polygon[(k + 1) % polygon.Length]));

    private static int[] Around(int[][] strip)
    {
        if (strip.Length == 1)
        {
            return strip[0];
        }

        return
        [
            strip[0][0],
            .. strip.Select(square => square[1]),
            .. strip.Reverse().Select(square => square[2]),
            strip[0][3],
        ];
    }

    private double[] Corner(int node, double height) => [.. _mesh.Point(node), height];

    // Whole squares that follow each other in a row are taken together, which keeps the file small.
    private List<int[][]> Strips()
    {
        List<int[][]> strips = [];
        int end = 0;
        while (end < _mesh.Count)
        {
            int first = end++;
            bool GoesOn(int next) => _mesh.IsWhole(next) && _mesh.Nodes(next)[0] == _mesh.Nodes(next - 1)[1];
            while (end < _mesh.Count && _mesh.IsWhole(first) && GoesOn(end))
            {
                end++;
            }

            strips.Add([.. Enumerable.Range(first, end - first).Select(element => _mesh.Nodes(element).ToArray())]);
        }

        return strips;
    }
}
