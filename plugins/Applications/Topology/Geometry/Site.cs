using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Geometry;

/// <summary>Where a load or a support acts, exactly as the user gave it.</summary>
internal sealed class Site
{
    private readonly Shape _shape;

    public Site(Region region)
    {
        Box box = region.Box;
        IsRim = region.IsRound;
        _shape = IsRim ? new Disc(region.Points[0], region.Radius!.Value) : new BoxShape(box);
        Extent = IsRim ? 1 : box.Lower.Where((lower, t) => box.Upper[t] > lower).Count();
        Middle = [.. box.Lower.Zip(box.Upper, (lower, upper) => (lower + upper) / 2)];
    }

    public bool IsRim { get; }

    /// <summary>0 for a point, 1 for a line or a rim, 2 for a rectangle and 3 for a box.</summary>
    public int Extent { get; }

    public double[] Middle { get; }

    public double Distance(ReadOnlySpan<double> point)
    {
        double depth = _shape.Depth(point);
        return IsRim ? Math.Abs(depth) : Math.Max(-depth, 0);
    }
}
