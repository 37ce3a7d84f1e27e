using PluginSparse.Applications.Topology.Geometry;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Tests.Plugins.Topology;

internal static class Meshes
{
    /// <summary>The mesh of a box from the origin, with at most one box cut out of it.</summary>
    public static Mesh OfBox(double[] size, Box? cutout = null, double? resolution = 1)
    {
        Shape domain = new BoxShape(new Box(new double[size.Length], size));
        return new Mesh(new Part([domain], cutout is null ? [] : [new BoxShape(cutout)]), resolution);
    }
}
