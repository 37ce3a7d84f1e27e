using System.Globalization;
using System.Text;
using PluginSparse.Algebra;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Output;

/// <summary>Pictures of a design with its domain, supports and loads, as SVG.</summary>
internal sealed class Drawings
{
    private const string Material = "#1f4e79";
    private const string Held = "#c0392b";
    private const string Loaded = "#d97706";

    // In pixels: the longer side of the domain, the room around it, and the arrow of the largest load.
    private const double Extent = 800;
    private const double Border = 70;
    private const double Arrow = 55;

    // Elements with less material are left out of a picture in space.
    private const double LeastDensity = 0.01;

    // The shades of the faces across x, y and z.
    private static readonly string[] s_shades = ["#1f4e79", "#3878b4", "#8db8de"];

    private readonly Structure _structure;
    private readonly Mesh _mesh;
    private readonly Load[] _loads;

    // The page's two coordinates of a unit step along each axis, and of the domain's lowest corner.
    private readonly double[][] _view;
    private readonly double[] _offset;
    private readonly double[] _page;

    public Drawings(Structure structure, Load[] loads)
    {
        (_structure, _mesh, _loads) = (structure, structure.Mesh, loads);
        double[][] view =
            _mesh.Dimension == 2
                ?
                [
                    [1, 0],
                    [0, -1],
                ]
                :
                [
                    [0.866, 0.5, 0],
                    [0.211, -0.366, -0.906],
                ];
        double[] lengths = [.. view.Select(row => row.Zip(_mesh.Size, (part, size) => Math.Abs(part) * size).Sum())];
        _view = [.. view.Select(row => Vectors.Scale(Extent / lengths.Max(), row))];
        _offset =
        [
            .. _view.Select(row => Border - row.Zip(_mesh.Size, (part, size) => Math.Min(part, 0) * size).Sum()),
        ];
        _page = [.. lengths.Select(length => Math.Ceiling((2 * Border) + (Extent * length / lengths.Max())))];
    }

    /// <summary>The lattice of a plane design.</summary>
    public string Plane(Lattice lattice)
    {
        Voxels voxels = lattice.Voxels;
        StringBuilder path = new();
        foreach (int[] corners in voxels.Faces(2, 1))
        {
            int x = voxels.Coordinate(corners[0], 0),
                y = voxels.Coordinate(corners[0], 1),
                width = corners[1] - corners[0];
            path.Append(
                CultureInfo.InvariantCulture,
                $"M{x} {y}h{width}v{voxels.Coordinate(corners[2], 1) - y}h-{width}z"
            );
        }

        string scale = Invariant(
            $"{_view[0][0] * _mesh.Size[0] / voxels.Counts[0]:g7} {_view[1][1] * _mesh.Size[1] / voxels.Counts[1]:g7}"
        );
        return Page(
            Invariant(
                $"<path fill=\"{Material}\" transform=\"translate({_offset[0]:0.##} {_offset[1]:0.##}) scale({scale})\" d=\"{path}\"/>\n"
            )
        );
    }

    /// <summary>A design in space, each element as a cube of its material's volume. It is seen from large x, small y and large z, so those come last.</summary>
    public string Solid(double[] densities)
    {
        StringBuilder cubes = new();
        foreach (
            int element in Enumerable
                .Range(0, _mesh.Count)
                .Where(k => densities[k] >= LeastDensity)
                .OrderBy(k => _mesh.Positions[k] is var p ? p[0] - p[1] + p[2] : 0)
        )
        {
            double half = Math.Cbrt(densities[element]) / 2;
            for (int axis = 0; axis < 3; axis++)
            {
                string Corner((int First, int Second) signs) =>
                    At([
                        .. _mesh
                            .Positions[element]
                            .Select(
                                (layer, t) =>
                                    layer
                                    + 0.5
                                    + (
                                        half
                                        * (
                                            t == axis ? (axis == 1 ? -1 : 1)
                                            : t == (axis + 1) % 3 ? signs.First
                                            : signs.Second
                                        )
                                    )
                            ),
                    ]);
                cubes.Append(
                    CultureInfo.InvariantCulture,
                    $"<path fill=\"{s_shades[axis]}\" d=\"M{string.Join(' ', new[] { (-1, -1), (1, -1), (1, 1), (-1, 1) }.Select(Corner))}z\"/>"
                );
            }
        }

        return Page(cubes + "\n");
    }

    private static string Text(double[] pixel) => Invariant($"{pixel[0]:0.#} {pixel[1]:0.#}");

    private double[] Pixel(double[] position) =>
        [.. _view.Select((row, k) => _offset[k] + row.Select((part, t) => part * position[t] * _mesh.Edges[t]).Sum())];

    private string At(double[] position) => Text(Pixel(position));

    private string At(int[] node) => At(Array.ConvertAll(node, layer => (double)layer));

    private string Page(string design)
    {
        string supports = string.Concat(
            _mesh.Nodes.Where((_, node) => _structure.IsHeld(node)).Select(node => $"M{At(node)}h0.01")
        );
        return Invariant(
            $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{_page[0]}" height="{_page[1]}" viewBox="0 0 {_page[
                0
            ]} {_page[1]}">
            <rect width="100%" height="100%" fill="white"/>
            <path fill="none" stroke="#999" d="{string.Concat(Outline())}"/>
            {(_mesh.Dimension == 2 ? design : "")}<path stroke="{Held}" stroke-width="{(
                _mesh.Dimension == 2 ? 8 : 16
            )}" stroke-linecap="round" d="{supports}"/>
            {(
                _mesh.Dimension == 3 ? design : ""
            )}<path fill="none" stroke="{Loaded}" stroke-width="3" stroke-linecap="round" stroke-linejoin="round" d="{string.Concat(
                _loads.Select(Arrows)
            )}"/>
            </svg>

            """
        );
    }

    // The edges of the mesh round which an odd number of elements lie.
    private IEnumerable<string> Outline() =>
        from node in _mesh.Nodes
        from axis in Enumerable.Range(0, node.Length)
        where
            Mesh.Block([.. node.Select((layer, t) => t == axis ? layer : layer - 1)], node)
                .Count(position => _mesh.Find(position) >= 0) % 2
            == 1
        select $"M{At(node)} {At(node.Select((layer, t) => t == axis ? layer + 1 : layer).ToArray())}";

    // One arrow for a point, and a row of them for a load that is spread.
    private string Arrows(Load load)
    {
        (double[] lower, double[] upper) = _mesh.Locate(load.Box);
        double size = Vectors.Norm(load.Force),
            length = Arrow * Math.Max(size / _loads.Max(other => Vectors.Norm(other.Force)), 0.4);
        double[] direction = [.. _view.Select(row => Vectors.Dot(row, load.Force) / Vectors.Norm(row) / size)],
            across = [-direction[1], direction[0]];
        int[] gaps = [.. lower.Zip(upper, (from, to) => (int)Math.Min(Math.Ceiling((to - from) / 4), 8))];
        return string.Concat(
            Mesh.Block(new int[gaps.Length], gaps)
                .Select(steps =>
                {
                    double[] tail = Pixel([
                        .. steps.Select((step, t) => double.Lerp(lower[t], upper[t], step / Math.Max(gaps[t], 1.0))),
                    ]);
                    double[] tip = Vectors.Add(tail, length, direction),
                        neck = Vectors.Add(tip, -12, direction);
                    return $"M{Text(tail)} {Text(tip)}M{Text(Vectors.Add(neck, 6, across))} {Text(tip)} {Text(Vectors.Add(neck, -6, across))}";
                })
        );
    }
}
