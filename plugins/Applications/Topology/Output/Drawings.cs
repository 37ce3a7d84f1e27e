using System.Globalization;
using System.Text;
using PluginSparse.Algebra;
using PluginSparse.Applications.Topology.Lattices;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Output;

/// <summary>Pictures of a design with its domain, supports and loads, as SVG.</summary>
internal sealed class Drawings
{
    private const string Material = "#1f4e79";
    private const string Room = "#e8edf2";
    private const string Held = "#c0392b";
    private const string Loaded = "#d97706";

    // In pixels: the longer side of the domain, the room around it, and the arrow of the largest load.
    private const double Extent = 800;
    private const double Border = 70;
    private const double Arrow = 55;

    // An arrow is at least this share of that. Its head is this long and twice as wide as the last number.
    private const double ShortestArrow = 0.4;
    private const double HeadLength = 12;
    private const double HeadReach = 6;

    // A spread load has an arrow for this many elements, and at most that many gaps between them along an axis.
    private const double ElementsPerArrow = 4;
    private const int MostGaps = 8;

    private const int MarksPerRim = 12;

    // The page's two coordinates of a unit step along each axis. Space is seen from large x, small y and large z.
    private static readonly double[][] s_planeView =
    [
        [1, 0],
        [0, -1],
    ];
    private static readonly double[][] s_solidView =
    [
        [0.866, 0.5, 0],
        [0.211, -0.366, -0.906],
    ];

    // Elements with less material are left out of a picture in space.
    private const double LeastDensity = 0.01;

    // The shades of the faces across x, y and z.
    private static readonly string[] s_shades = ["#1f4e79", "#3878b4", "#8db8de"];

    private readonly Structure _structure;
    private readonly Mesh _mesh;

    // The view in pixels, where the domain's lowest corner is, and the size of the page.
    private readonly double[][] _view;
    private readonly double[] _offset;
    private readonly double[] _page;

    public Drawings(Structure structure)
    {
        _structure = structure;
        _mesh = structure.Mesh;
        double[][] view = _mesh.Dimension == 2 ? s_planeView : s_solidView;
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
        IEnumerable<string> domain = _structure.Part.Domain.Select(shape => Filled(Room, [shape.Outline]));
        IEnumerable<string> cutouts = _structure.Part.Cutouts.Select(shape => Filled("white", [shape.Outline]));
        return Page(string.Concat([.. domain, .. cutouts, Filled(Material, lattice.Outlines)]));
    }

    /// <summary>A design in space, each element as a cube of its material's volume. The nearest come last.</summary>
    public string Solid(double[] densities)
    {
        int Nearness(int element) =>
            _mesh.Positions[element][0] - _mesh.Positions[element][1] + _mesh.Positions[element][2];
        StringBuilder cubes = new();
        foreach (
            int element in Enumerable.Range(0, _mesh.Count).Where(k => densities[k] >= LeastDensity).OrderBy(Nearness)
        )
        {
            for (int axis = 0; axis < 3; axis++)
            {
                string face = VisibleFace(_mesh.Positions[element], Math.Cbrt(densities[element]) / 2, axis);
                cubes.Append(CultureInfo.InvariantCulture, $"<path fill=\"{s_shades[axis]}\" d=\"M{face}z\"/>");
            }
        }

        return Page(cubes.ToString());
    }

    private string Filled(string colour, IEnumerable<IEnumerable<double[]>> outlines)
    {
        IEnumerable<string> lines = outlines.Select(outline =>
            $"M{string.Join(' ', outline.Select(point => At(InElements(point))))}z"
        );
        return $"<path fill=\"{colour}\" fill-rule=\"evenodd\" d=\"{string.Concat(lines)}\"/>";
    }

    private string VisibleFace(int[] position, double half, int axis)
    {
        string Corner((int First, int Second) signs)
        {
            double[] corner = Array.ConvertAll(position, layer => layer + 0.5);
            corner[axis] += axis == 1 ? -half : half;
            corner[(axis + 1) % 3] += signs.First * half;
            corner[(axis + 2) % 3] += signs.Second * half;
            return At(corner);
        }

        return string.Join(' ', new[] { (-1, -1), (1, -1), (1, 1), (-1, 1) }.Select(Corner));
    }

    private double[] InElements(double[] point) =>
        [.. point.Select((coordinate, t) => (coordinate - _mesh.Origin[t]) / _mesh.Edges[t])];

    private static string Text(double[] pixel) => Invariant($"{pixel[0]:0.#} {pixel[1]:0.#}");

    private double[] Pixel(double[] position) =>
        [.. _view.Select((row, k) => _offset[k] + row.Select((part, t) => part * position[t] * _mesh.Edges[t]).Sum())];

    private string At(double[] position) => Text(Pixel(position));

    private string At(int[] node) => At(Array.ConvertAll(node, layer => (double)layer));

    // Along each support, about one to an element.
    private IEnumerable<double[]> SupportMarks() =>
        _structure.Supports.SelectMany(support =>
            support.IsRound ? RimMarks(support) : Spread(support.Box, 1, int.MaxValue)
        );

    private IEnumerable<double[]> RimMarks(Region rim) =>
        Enumerable
            .Range(0, MarksPerRim)
            .Select(k => double.SinCosPi(2.0 * k / MarksPerRim))
            .Select(way => InElements(Vectors.Add(rim.Points[0], rim.Radius!.Value, [way.CosPi, way.SinPi])));

    // Points of a box, in elements, that are about so many elements apart.
    private IEnumerable<double[]> Spread(Box box, double spacing, int mostGaps)
    {
        (double[] lower, double[] upper) = _mesh.Locate(box);
        int[] gaps = [.. lower.Zip(upper, (from, to) => (int)Math.Min(Math.Ceiling((to - from) / spacing), mostGaps))];
        double[] Point(int[] steps) =>
            [.. steps.Select((step, t) => double.Lerp(lower[t], upper[t], step / Math.Max(gaps[t], 1.0)))];
        return Mesh.Block(new int[gaps.Length], gaps).Select(Point);
    }

    // In the plane the supports lie on top of the design, and in space behind it.
    private string Page(string design)
    {
        bool isPlane = _mesh.Dimension == 2;
        string width = Invariant($"{_page[0]}");
        string height = Invariant($"{_page[1]}");
        string dots = string.Concat(SupportMarks().Select(point => $"M{At(point)}h0.01"));
        string supports = $"<path stroke=\"{Held}\" stroke-width=\"{(isPlane ? 8 : 16)}\" d=\"{dots}\"/>";
        string arrows = string.Concat(_structure.Loads.Select(Arrows));
        string outline = isPlane ? "" : string.Concat(Outline());
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"
              stroke-linecap="round" stroke-linejoin="round">
            <rect width="100%" height="100%" fill="white"/>
            <path fill="none" stroke="#999" d="{outline}"/>
            {(isPlane ? design + supports : supports + design)}
            <path fill="none" stroke="{Loaded}" stroke-width="3" d="{arrows}"/>
            </svg>

            """;
    }

    // The edges of the mesh round which an odd number of elements lie.
    private IEnumerable<string> Outline()
    {
        foreach (int[] node in _mesh.Nodes)
        {
            for (int axis = 0; axis < node.Length; axis++)
            {
                int[] lowest = [.. node.Select((layer, t) => t == axis ? layer : layer - 1)];
                if (Mesh.Block(lowest, node).Count(position => _mesh.Find(position) >= 0) % 2 == 1)
                {
                    int[] end = [.. node];
                    end[axis]++;
                    yield return $"M{At(node)} {At(end)}";
                }
            }
        }
    }

    // One arrow for a point or a rim, and a row of them for a load that is spread.
    private string Arrows(Load load)
    {
        double size = Vectors.Norm(load.Force);
        double largest = _structure.Loads.Max(other => Vectors.Norm(other.Force));
        double length = Arrow * Math.Max(size / largest, ShortestArrow);
        double[] direction = [.. _view.Select(row => Vectors.Dot(row, load.Force) / Vectors.Norm(row) / size)];
        Box box = load.IsRound ? new Box(load.Points[0], load.Points[0]) : load.Box;
        IEnumerable<double[]> tails = Spread(box, ElementsPerArrow, MostGaps);
        return string.Concat(tails.Select(tail => OneArrow(Pixel(tail), length, direction)));
    }

    private static string OneArrow(double[] tail, double length, double[] direction)
    {
        double[] across = [-direction[1], direction[0]];
        double[] tip = Vectors.Add(tail, length, direction);
        double[] neck = Vectors.Add(tip, -HeadLength, direction);
        string left = Text(Vectors.Add(neck, HeadReach, across));
        string right = Text(Vectors.Add(neck, -HeadReach, across));
        return $"M{Text(tail)} {Text(tip)}M{left} {Text(tip)} {right}";
    }
}
