namespace PluginSparse.Applications.Topology.Geometry;

/// <summary>A piece of the plane or of space, in the user's coordinates.</summary>
/// <param name="bounds">The smallest box that holds it.</param>
internal abstract class Shape(Box bounds)
{
    public Box Bounds => bounds;

    /// <summary>About how thick it is: a mesh needs elements no longer than this to show it.</summary>
    public abstract double Thickness { get; }

    /// <summary>In the plane, points along its boundary in order.</summary>
    public virtual IEnumerable<double[]> Outline =>
        [bounds.Lower, [bounds.Upper[0], bounds.Lower[1]], bounds.Upper, [bounds.Lower[0], bounds.Upper[1]]];

    /// <summary>The distance from its boundary: positive inside, negative outside.</summary>
    public abstract double Depth(ReadOnlySpan<double> point);
}

internal sealed class BoxShape(Box box) : Shape(box)
{
    public override double Thickness => Bounds.Upper.Zip(Bounds.Lower, (upper, lower) => upper - lower).Min();

    public override double Depth(ReadOnlySpan<double> point)
    {
        double least = double.PositiveInfinity;
        double outside = 0;
        for (int t = 0; t < point.Length; t++)
        {
            double depth = Math.Min(point[t] - Bounds.Lower[t], Bounds.Upper[t] - point[t]);
            least = Math.Min(least, depth);
            outside += depth < 0 ? depth * depth : 0;
        }

        return least >= 0 ? least : -Math.Sqrt(outside);
    }
}

internal sealed class Disc(double[] centre, double radius)
    : Shape(new Box([centre[0] - radius, centre[1] - radius], [centre[0] + radius, centre[1] + radius]))
{
    private const int OutlinePoints = 120;

    public override double Thickness => radius;

    public override IEnumerable<double[]> Outline => Enumerable.Range(0, OutlinePoints).Select(OnRim);

    public override double Depth(ReadOnlySpan<double> point) =>
        radius - double.Hypot(point[0] - centre[0], point[1] - centre[1]);

    private double[] OnRim(int step)
    {
        (double sin, double cos) = double.SinCosPi(2.0 * step / OutlinePoints);
        return [centre[0] + (radius * cos), centre[1] + (radius * sin)];
    }
}

/// <summary>A plane shape that runs along an axis through all of space.</summary>
internal sealed class Prism(Shape section, int axis)
    : Shape(
        new Box(
            With(section.Bounds.Lower, axis, double.NegativeInfinity),
            With(section.Bounds.Upper, axis, double.PositiveInfinity)
        )
    )
{
    public override double Thickness => section.Thickness;

    public override double Depth(ReadOnlySpan<double> point) =>
        section.Depth([point[axis == 0 ? 1 : 0], point[axis == 2 ? 1 : 2]]);

    private static double[] With(double[] point, int axis, double coordinate) =>
        [.. point[..axis], coordinate, .. point[axis..]];
}
