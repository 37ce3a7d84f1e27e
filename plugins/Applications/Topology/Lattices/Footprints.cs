using PluginSparse.Applications.Topology.Analysis;
using PluginSparse.Applications.Topology.Geometry;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>
/// The material that every lattice has: the solid regions, and what loads and supports need to meet it.
/// </summary>
internal sealed class Footprints
{
    // A loaded edge or face gets a skin this many steps thick.
    private const double SkinSteps = 2;

    // In space, struts pass half a cell from the domain's edges, so a point or line needs this much of one to meet
    // them.
    private const double StrutReach = 0.75;

    private readonly Part _part;
    private readonly List<(Site Site, double Reach)> _sites = [];

    /// <param name="blueprint">The design.</param>
    /// <param name="step">The size of the boxes that the lattice is drawn in.</param>
    public Footprints(Blueprint blueprint, double step)
    {
        Structure structure = blueprint.Structure;
        _part = structure.Part;
        int d = _part.Dimension;
        double skin = Math.Max(SkinSteps * step, blueprint.Plan.MinBarWidth);
        double pad = Math.Max(FineConditions.PadRadius(structure.Mesh) + step, skin);
        PadReach = d == 2 ? pad : Math.Max(pad, StrutReach * blueprint.Plan.CellSize);
        foreach (Region region in structure.Loads.Concat<Region>(structure.Supports))
        {
            var site = new Site(region);
            if (site.Extent < d - 1)
            {
                _sites.Add((site, PadReach));
            }
            else if (site.IsRim || (region is Load && site.Extent < d))
            {
                _sites.Add((site, skin));
            }
            else
            {
                Spread.Add(site);
            }
        }
    }

    /// <summary>The radius of the material round a point.</summary>
    public double PadReach { get; }

    /// <summary>
    /// Walls that hold, and loads on a whole region. They act on whatever material is there, but need some.
    /// </summary>
    public List<Site> Spread { get; } = [];

    /// <summary>How deep a point lies in that material or in its mirror images; negative outside.</summary>
    public double Depth(double[] point) =>
        _part.Mirrors.Length == 0 ? OwnDepth(point) : _part.Images(point).Max(OwnDepth);

    private double OwnDepth(double[] point)
    {
        double depth = Part.Deepest(_part.Solid, point);
        foreach ((Site site, double reach) in _sites)
        {
            depth = Math.Max(depth, reach - site.Distance(point));
        }

        return depth;
    }
}
