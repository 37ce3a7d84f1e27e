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

    private readonly Box[] _boxes;
    private readonly int[] _elements;

    public Mesh(Box[] domain, Box[] cutouts, double? resolution)
    {
        int d = Dimension = domain[0].Lower.Length,
            most = d == 2 ? 250_000 : 64_000;
        _boxes = [.. domain, .. cutouts];
        Origin = [.. Enumerable.Range(0, d).Select(t => domain.Min(box => box.Lower[t]))];
        Size = [.. Origin.Select((origin, t) => domain.Max(box => box.Upper[t]) - origin)];
        Resolution = resolution ?? DefaultResolution();
        double[] counts = [.. Size.Select(length => Math.Max(Math.Round(length * Resolution), 1))];
        InputException TooFine(double count) =>
            new(
                Invariant(
                    $"The resolution counts elements per unit of length. It gives {count:g6} elements, and the limit is {most:N0}. Lower it."
                ),
                "topology.resolution"
            );
        double total = counts.Aggregate((a, b) => a * b);
        _elements = total <= MostEmptiness * most ? new int[(int)total] : throw TooFine(total);
        (Counts, Edges) = (
            [.. counts.Select(count => (int)count)],
            [.. Size.Zip(counts, (length, count) => length / count)]
        );
        foreach ((int k, Box box) in _boxes.Index())
        {
            foreach (
                int[] position in Block(
                    [.. box.Lower.Select(Line)],
                    [.. box.Upper.Select((upper, t) => Line(upper, t) - 1)]
                )
            )
            {
                _elements[Index(position, 0)] = k < domain.Length ? 1 : 0;
            }
        }

        Positions = _elements.Sum() switch
        {
            0 => throw new InputException(
                "No element lies in the domain. Check the cutouts, or raise the resolution.",
                "topology.cutouts"
            ),
            int count when count > most => throw TooFine(count),
            _ =>
            [
                .. Block(new int[d], [.. Counts.Select(count => count - 1)])
                    .Where(position => _elements[Index(position, 0)] == 1),
            ],
        };
        Array.Fill(_elements, -1);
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
        Corners = [.. corners.Select(corner => Array.BinarySearch(indices, Index(corner, 1))).Chunk(1 << d)];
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
    public static IEnumerable<int[]> Block(int[] lower, int[] upper) =>
        lower.Length == 0
            ?
            [
                [],
            ]
            : from last in Enumerable.Range(lower[^1], Math.Max(upper[^1] - lower[^1] + 1, 0))
            from rest in Block(lower[..^1], upper[..^1])
            select (int[])[.. rest, last];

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
        double Coordinate(double value, int t) =>
            (value - Origin[t]) / Edges[t] is var exact
            && (IsWhole(exact) || Faces(t).Any(face => Math.Abs((face / Edges[t]) - exact) < Rounding))
                ? Nearest(exact)
                : exact;
        return new Box([.. box.Lower.Select(Coordinate)], [.. box.Upper.Select(Coordinate)]);
    }

    private static bool IsWhole(double value) => Math.Abs(value - Math.Round(value)) < Rounding;

    private static double Nearest(double value) => Math.Floor(value + 0.5 + Rounding);

    private int Line(double value, int axis) =>
        (int)Math.Clamp(Nearest((value - Origin[axis]) / Edges[axis]), 0, Counts[axis]);

    // The distances of the boxes' faces from the origin.
    private IEnumerable<double> Faces(int axis) =>
        _boxes
            .SelectMany(box => (double[])[box.Lower[axis] - Origin[axis], box.Upper[axis] - Origin[axis]])
            .Where(face => face > 0 && face <= Size[axis]);

    // Near the thesis' sizes; if it can be done, with all faces between elements.
    private double DefaultResolution()
    {
        double ideal = Math.Pow((Dimension == 2 ? 2048 : 4000) / Size.Aggregate((a, b) => a * b), 1.0 / Dimension),
            longest = Size.Max();
        int count = (int)Math.Clamp(Math.Round(ideal * longest), 1, 1000);
        return Enumerable
                .Range((3 * count / 4) + 1, (count / 2) + 1)
                .OrderBy(other => Math.Abs(other - count))
                .FirstOrDefault(
                    other =>
                        Enumerable.Range(0, Dimension).SelectMany(Faces).All(face => IsWhole(face * other / longest)),
                    count
                ) / longest;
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
