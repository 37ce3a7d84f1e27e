using PluginSparse.Applications.Topology.Geometry;

namespace PluginSparse.Applications.Topology.Structures;

/// <summary>
/// Equal box elements over the bounding box of a domain, of which those with their centre in the domain count. Elements
/// and nodes are numbered with x running fastest. Mesh coordinates count elements from the lowest corner.
/// </summary>
internal sealed class Mesh
{
    /// <summary>Mesh coordinates that differ by less than this are the same.</summary>
    public const double Rounding = 1e-6;

    // The bounding box may have this many times more elements than the domain.
    private const int MostEmptiness = 20;

    // The most elements, and about how many there are by default, which is near the thesis' sizes.
    private const int MostInPlane = 250_000;
    private const int MostInSpace = 64_000;
    private const int UsualInPlane = 2048;
    private const int UsualInSpace = 4000;
    private const int MostUsualLayers = 1000;

    // The steps that stand for a round or slanted edge have their corners within this many elements of it.
    private const double StepDepth = 0.71;

    private readonly Part _part;
    private readonly Box[] _boxes;
    private readonly int[] _elements;

    public Mesh(Part part, double? resolution)
    {
        _part = part;
        _boxes = [.. part.Domain.Concat(part.Cutouts).OfType<BoxShape>().Select(shape => shape.Bounds)];
        Dimension = part.Dimension;
        Origin = part.Bounds.Lower;
        Size = Algebra.Vectors.Subtract(part.Bounds.Upper, Origin);
        Resolution = resolution ?? DefaultResolution();
        double[] counts = [.. Size.Select(length => Math.Max(Math.Round(length * Resolution), 1))];
        double total = counts.Aggregate((a, b) => a * b);
        RequireAtMost(total, MostEmptiness);
        Counts = Array.ConvertAll(counts, count => (int)count);
        Edges = [.. Size.Zip(counts, (length, count) => length / count)];

        Positions = PositionsInside((int)total);
        _elements = [.. Enumerable.Repeat(-1, (int)total)];
        foreach ((int element, int[] position) in Positions.Index())
        {
            _elements[Index(position, 0)] = element;
        }

        int[][] corners =
        [
            .. Positions.SelectMany(position => Block(position, [.. position.Select(layer => layer + 1)])),
        ];
        Nodes = [.. corners.DistinctBy(corner => Index(corner, 1)).OrderBy(corner => Index(corner, 1))];
        int[] indices = [.. Nodes.Select(node => Index(node, 1))];
        Corners = [.. corners.Select(corner => Array.BinarySearch(indices, Index(corner, 1))).Chunk(1 << Dimension)];
    }

    public int Dimension { get; }

    public double Resolution { get; }

    public double[] Origin { get; }

    public double[] Size { get; }

    /// <summary>The number of layers along each axis.</summary>
    public int[] Counts { get; }

    /// <summary>An element's length along each axis.</summary>
    public double[] Edges { get; }

    /// <summary>The mesh coordinates of each element's lowest corner.</summary>
    public int[][] Positions { get; }

    /// <summary>The mesh coordinates of each node.</summary>
    public int[][] Nodes { get; }

    /// <summary>The nodes of each element.</summary>
    public int[][] Corners { get; }

    public int Count => Positions.Length;

    /// <summary>Whether a face of a box had to move to lie between elements.</summary>
    public bool MovesFaces => Enumerable.Range(0, Dimension).Any(t => Faces(t).Any(face => !IsWhole(face / Edges[t])));

    /// <summary>All whole coordinates from one corner to another, both included, with x running fastest.</summary>
    public static IEnumerable<int[]> Block(int[] lower, int[] upper)
    {
        if (lower.Length == 0)
        {
            yield return [];
            yield break;
        }

        for (int last = lower[^1]; last <= upper[^1]; last++)
        {
            foreach (int[] rest in Block(lower[..^1], upper[..^1]))
            {
                yield return [.. rest, last];
            }
        }
    }

    /// <summary>The element at a position, or -1.</summary>
    public int Find(ReadOnlySpan<int> position)
    {
        for (int t = 0; t < Dimension; t++)
        {
            if ((uint)position[t] >= Counts[t])
            {
                return -1;
            }
        }

        return _elements[Index(position, 0)];
    }

    /// <summary>For each axis, the layer of each element.</summary>
    public int[][] Layers() =>
        [.. Enumerable.Range(0, Dimension).Select(t => Array.ConvertAll(Positions, position => position[t]))];

    /// <summary>The user's coordinates of a node or, with the shift ½, of an element's centre.</summary>
    public double[] Point(int[] position, double shift = 0) =>
        [.. position.Select((layer, t) => Origin[t] + ((layer + shift) * Size[t] / Counts[t]))];

    /// <summary>A user's box in mesh coordinates. What lies on a face of the domain moves with that face.</summary>
    public Box Locate(Box box)
    {
        double Coordinate(double value, int t)
        {
            double exact = (value - Origin[t]) / Edges[t];
            bool isOnFace = Faces(t).Any(face => Math.Abs((face / Edges[t]) - exact) < Rounding);
            return isOnFace || IsWhole(exact) ? Nearest(exact) : exact;
        }

        return new Box([.. box.Lower.Select(Coordinate)], [.. box.Upper.Select(Coordinate)]);
    }

    /// <summary>The nodes that stand for the rim of a circle.</summary>
    public int[] NodesOnRim(double[] centre, double radius)
    {
        var disc = new Disc(centre, radius);
        bool IsOnRim(int node) => Math.Abs(disc.Depth(Point(Nodes[node]))) <= StepDepth * Edges.Max();
        return [.. Enumerable.Range(0, Nodes.Length).Where(IsOnRim)];
    }

    /// <summary>
    /// For a box that lies in the part, but where the mesh has only steps: the node nearest to each of some points that
    /// cover it evenly. None if the box leaves the part.
    /// </summary>
    public int[] NodesStandingIn(Box box)
    {
        if (box.Lower.Concat(box.Upper).Chunk(Dimension).Any(corner => !IsInPart(corner)))
        {
            return [];
        }

        int[] counts =
        [
            .. Edges.Select((edge, t) => Math.Max((int)Math.Ceiling((box.Upper[t] - box.Lower[t]) / edge), 1)),
        ];
        double[] Sample(int[] steps) =>
            [.. steps.Select((step, t) => double.Lerp(box.Lower[t], box.Upper[t], (step - 0.5) / counts[t]))];
        double[][] samples = [.. Block([.. counts.Select(_ => 1)], counts).Select(Sample)];
        return samples.All(IsInPart) ? Array.ConvertAll(samples, NearestNode) : [];
    }

    /// <summary>The line of the mesh to which a face across an axis moves.</summary>
    public int Line(double value, int axis) =>
        (int)Math.Clamp(Nearest((value - Origin[axis]) / Edges[axis]), 0, Counts[axis]);

    /// <summary>The distances of the boxes' faces from the origin.</summary>
    public IEnumerable<double> Faces(int axis)
    {
        IEnumerable<double> faces = _boxes.SelectMany(box => new[] { box.Lower[axis], box.Upper[axis] });
        return faces.Select(face => face - Origin[axis]).Where(face => face > 0 && face <= Size[axis]);
    }

    private static bool IsWhole(double value) => Math.Abs(value - Math.Round(value)) < Rounding;

    private static double Nearest(double value) => Math.Floor(value + 0.5 + Rounding);

    private bool IsInPart(double[] point) => _part.Depth(point) >= -Rounding * Edges.Min();

    private int NearestNode(double[] point)
    {
        double[] place = [.. point.Select((coordinate, t) => (coordinate - Origin[t]) / Edges[t])];
        double Distance(int node) => Nodes[node].Select((layer, t) => (layer - place[t]) * (layer - place[t])).Sum();
        return Enumerable.Range(0, Nodes.Length).MinBy(Distance);
    }

    private void RequireAtMost(double count, int factor)
    {
        int most = Dimension == 2 ? MostInPlane : MostInSpace;
        if (count > factor * most)
        {
            throw new InputException(
                "The resolution counts elements per unit of length. "
                    + Invariant($"It gives {count:g6} elements, and the limit is {most:N0}. Lower it."),
                "topology.resolution"
            );
        }
    }

    private int[][] PositionsInside(int total)
    {
        bool[] isInside = new bool[total];
        foreach (int[] position in _part.Domain.SelectMany(Covered))
        {
            isInside[Index(position, 0)] = true;
        }

        foreach (int[] position in _part.Cutouts.SelectMany(Covered))
        {
            isInside[Index(position, 0)] = false;
        }

        int count = isInside.AsSpan().Count(true);
        if (count == 0)
        {
            throw new InputException(
                "No element lies in the domain. Check the cutouts, or raise the resolution.",
                "topology.cutouts"
            );
        }

        RequireAtMost(count, 1);
        int[] last = Array.ConvertAll(Counts, layers => layers - 1);
        return [.. Block(new int[Dimension], last).Where(position => isInside[Index(position, 0)])];
    }

    // The positions whose centres lie in a shape.
    private IEnumerable<int[]> Covered(Shape shape)
    {
        int[] first = [.. shape.Bounds.Lower.Select(Line)];
        int[] last = [.. shape.Bounds.Upper.Select((upper, t) => Line(upper, t) - 1)];
        return Block(first, last)
            .Where(position => shape is BoxShape || shape.Depth(Point(position, 0.5)) > Rounding * Edges[0]);
    }

    // If it can be done with a quarter more or fewer layers, all faces lie between elements.
    private double DefaultResolution()
    {
        double volume = Size.Aggregate((a, b) => a * b);
        double ideal = Math.Pow((Dimension == 2 ? UsualInPlane : UsualInSpace) / volume, 1.0 / Dimension);
        double longest = Size.Max();
        int layers = (int)Math.Clamp(Math.Round(ideal * longest), 1, MostUsualLayers);
        double[] faces = [.. Enumerable.Range(0, Dimension).SelectMany(Faces)];
        bool MeetsAllFaces(int other) => faces.All(face => IsWhole(face * other / longest));
        IEnumerable<int> nearby = Enumerable.Range((3 * layers / 4) + 1, (layers / 2) + 1);
        return nearby.OrderBy(other => Math.Abs(other - layers)).FirstOrDefault(MeetsAllFaces, layers) / longest;
    }

    private int Index(ReadOnlySpan<int> position, int extraLayers)
    {
        int index = 0;
        for (int t = Dimension - 1; t >= 0; t--)
        {
            index = (index * (Counts[t] + extraLayers)) + position[t];
        }

        return index;
    }
}
