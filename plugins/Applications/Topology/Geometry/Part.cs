namespace PluginSparse.Applications.Topology.Geometry;

/// <summary>The exact shape of the user's part, which meshes only approximate.</summary>
/// <param name="Domain">The shapes whose union may hold material.</param>
/// <param name="Cutouts">Those that are taken out of it.</param>
internal sealed record Part(Shape[] Domain, Shape[] Cutouts)
{
    /// <summary>The shapes within which all of the part stays solid.</summary>
    public Shape[] Solid { get; init; } = [];

    /// <summary>The axes across whose middle the design is its own mirror image.</summary>
    public int[] Mirrors { get; init; } = [];

    public int Dimension => Domain[0].Bounds.Lower.Length;

    public Box Bounds { get; } =
        new(
            [.. Domain[0].Bounds.Lower.Select((_, t) => Domain.Min(shape => shape.Bounds.Lower[t]))],
            [.. Domain[0].Bounds.Upper.Select((_, t) => Domain.Max(shape => shape.Bounds.Upper[t]))]
        );

    /// <summary>
    /// About the distance from its boundary: positive inside, negative outside, and 0 where two shapes abut.
    /// </summary>
    public double Depth(ReadOnlySpan<double> point) => Math.Min(Deepest(Domain, point), -Deepest(Cutouts, point));

    /// <summary>The depth of a point in a union of shapes.</summary>
    public static double Deepest(Shape[] shapes, ReadOnlySpan<double> point)
    {
        double deepest = double.NegativeInfinity;
        foreach (Shape shape in shapes)
        {
            deepest = Math.Max(deepest, shape.Depth(point));
        }

        return deepest;
    }

    /// <summary>Moves a point to its mirror image with the least coordinates.</summary>
    public void Fold(Span<double> point)
    {
        foreach (int axis in Mirrors)
        {
            point[axis] = Math.Min(point[axis], Mirrored(point[axis], axis));
        }
    }

    /// <summary>A point and all its mirror images.</summary>
    public List<double[]> Images(double[] point)
    {
        List<double[]> images = [point];
        foreach (int axis in Mirrors)
        {
            images.AddRange(
                images.ConvertAll<double[]>(image =>
                    [.. image[..axis], Mirrored(image[axis], axis), .. image[(axis + 1)..]]
                )
            );
        }

        return images;
    }

    private double Mirrored(double coordinate, int axis) => Bounds.Lower[axis] + Bounds.Upper[axis] - coordinate;
}
