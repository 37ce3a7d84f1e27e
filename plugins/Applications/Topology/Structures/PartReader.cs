using PluginSparse.Applications.Topology.Geometry;

namespace PluginSparse.Applications.Topology.Structures;

/// <summary>Turns the shapes of a study into a part, and checks that they fit each other.</summary>
internal static class PartReader
{
    // Powers of shorter lengths would underflow.
    private const double Thinnest = 1e-12;

    /// <param name="options">Options that <see cref="Scenarios.Complete"/> has filled in.</param>
    public static Part Read(TopologyOptions options)
    {
        int d = options.Domain![0].Dimension;
        Array.ForEach(options.Domain, area => RequireDimension(area, d, "domain"));
        Array.ForEach(options.Supports!, support => RequirePlace(support, d, "supports"));
        Array.ForEach(options.Loads!, load => RequirePlace(load, d, "loads"));
        int[] mirrors = [.. options.Symmetry.Select(axis => (int)axis).Distinct()];
        if (mirrors.Any(axis => axis >= d))
        {
            throw new InputException("A plane structure can be symmetric along x and y only.", "topology.symmetry");
        }

        Shape[] domain = Array.ConvertAll(options.Domain, area => ShapeOf(area, d, "domain"));
        Shape[] cutouts = Array.ConvertAll(options.Cutouts!, area => ShapeOf(area, d, "cutouts"));
        return new Part(domain, cutouts)
        {
            Solid = Array.ConvertAll(options.Solid, area => ShapeOf(area, d, "solid")),
            Mirrors = mirrors,
        };
    }

    private static Shape ShapeOf(Area area, int dimension, string key)
    {
        bool isBox = area.Polygon is null && !area.IsRound;
        if (area.Along is not null && (isBox || dimension == 2))
        {
            throw Fault(
                $"The entry {area.Place} runs along no axis; only a circle or polygon in space does. Remove along.",
                key
            );
        }

        if (isBox)
        {
            RequireDimension(area, dimension, key);
            var box = new BoxShape(area.Box);
            if (box.Thickness < Thinnest)
            {
                throw Fault($"The box {area.Place} is flat. Give two corners that differ in every coordinate.", key);
            }

            return box;
        }

        Shape section = area.IsRound ? DiscOf(area, key) : PolygonOf(area, key);
        return dimension == 2 ? section : new Prism(section, (int)(area.Along ?? Axis.Z));
    }

    private static Disc DiscOf(Area area, string key)
    {
        if (area.Dimension != 2)
        {
            throw Fault(
                $"The circle {area.Place} needs a centre with two coordinates. "
                    + "In space it is a cutout or solid region that runs along an axis, as in along = \"z\", "
                    + "and the centre has the other two.",
                key
            );
        }

        return new Disc(area.Points[0], area.Radius!.Value);
    }

    private static Polygon PolygonOf(Area area, string key)
    {
        var polygon = new Polygon(area.Polygon!, area.Box);
        if (polygon.CrossesItself || polygon.Thickness < Thinnest)
        {
            throw Fault(
                $"The polygon {area.Place} crosses itself or is flat. List its corners in order round it.",
                key
            );
        }

        return polygon;
    }

    private static void RequirePlace(Region region, int dimension, string key)
    {
        if (region.IsRound && dimension == 3)
        {
            throw Fault($"The entry {region.Place} is a circle, which only a plane structure takes. Give a box.", key);
        }

        RequireDimension(region, dimension, key);
    }

    private static void RequireDimension(Region region, int dimension, string key)
    {
        if (region.Dimension != dimension)
        {
            throw Fault(
                $"The entry {region.Place} has {region.Dimension} coordinates, but the domain has {dimension}.",
                key
            );
        }
    }

    private static InputException Fault(string message, string key) => new(message, $"topology.{key}");
}
