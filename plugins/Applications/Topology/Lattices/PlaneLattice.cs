using PluginSparse.Algebra;
using PluginSparse.Applications.Topology.Analysis;
using PluginSparse.Applications.Topology.Geometry;

namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>
/// Makes a plane lattice: it projects the design, reshapes it, and cuts one piece of the right volume from that.
/// </summary>
internal sealed class PlaneLattice
{
    // The outline is drawn in squares of half a pixel.
    private const int Refinement = 2;

    // Beyond this many pixels, reshaping would take minutes.
    private const int MostReshapedPixels = 600_000;

    // Mending changes the volume and the reverse, so the two take turns until the volume is this near to its goal.
    private const double VolumeTolerance = 2e-3;
    private const int MostRounds = 6;

    // The density at the outline is sought in this range, with this many halvings. A higher one would cut bars to meet
    // the volume, and a part that is too heavy is better than one that is broken.
    private const double LeastThreshold = 0.02;
    private const double GreatestThreshold = 0.62;
    private const int Halvings = 11;

    // The nodes outside the part within this many steps of a support stand for its wall.
    private const double WallSteps = 1.2;

    private readonly Blueprint _blueprint;
    private readonly Raster _nodes;
    private readonly Contour _contour;
    private readonly Footprints _footprints;
    private readonly double _step;

    // At each node: the density, the depth in the footprints, and that in all material that stays at any threshold.
    private readonly double[] _densities;
    private readonly double[] _anchored;
    private readonly double[] _kept;

    // The length over which the density falls by 1 across an outline.
    private readonly double _blur;
    private double _threshold = 0.5;

    private PlaneLattice(Blueprint blueprint, int divisions, double compliance, CancellationToken cancellation)
    {
        _blueprint = blueprint;
        _nodes = Raster.OfCorners(blueprint.Structure.Mesh, Refinement * divisions);
        _contour = new Contour(blueprint.Structure.Part, _nodes, cancellation);
        _step = _nodes.Steps.Max();
        _footprints = new Footprints(blueprint, Refinement * _step);
        var pixels = new Pixels(
            blueprint,
            Raster.OfCentres(blueprint.Structure.Mesh, divisions),
            _footprints,
            cancellation
        );
        double[] densities =
            pixels.Inside.Length <= MostReshapedPixels
                ? Reshaping.Run(blueprint, pixels, compliance, cancellation)
                : pixels.Projected;
        _blur = pixels.Radius * Refinement * _step;
        _densities = _nodes.Sample(point => pixels.Interpolate(densities, point), 0, cancellation);
        _anchored = _nodes.Sample(_footprints.Depth, -_step, cancellation);
        _kept = [.. _anchored];
    }

    public static Lattice Build(Blueprint blueprint, double compliance, CancellationToken cancellation)
    {
        int divisions = blueprint.Plan.Divisions(blueprint.Structure.Mesh, blueprint.Share);
        var lattice = new PlaneLattice(blueprint, divisions, compliance, cancellation);
        double share = lattice.Finish(cancellation);
        FineMesh mesh = lattice._contour.Mesh(lattice.Levels());
        var plate = new Plate(mesh, blueprint.Structure.Thickness);
        return new Lattice
        {
            Faces = plate.Faces(),
            Outlines = plate.Outlines(),
            Mesh = mesh.Count <= LatticeAnalysis.MostInPlane ? mesh : null,
            Share = share,
            Pieces = mesh.CountPieces(),
            StepsPerCell = divisions / blueprint.Plan.CellsPerElement,
        };
    }

    // Gives the share of the part that is filled in the end.
    private double Finish(CancellationToken cancellation)
    {
        double whole = _contour.Area(Array.ConvertAll(_kept, _ => 1.0));
        double share = 0;
        for (int round = 0; round < MostRounds && Math.Abs((share / _blueprint.Share) - 1) > VolumeTolerance; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            FitThreshold(_blueprint.Share * whole);
            Join();
            if (_blueprint.Plan.MinBarWidth > 0)
            {
                Thicken(_blueprint.Plan.MinBarWidth / 2);
            }

            share = _contour.Area(Levels()) / whole;
        }

        return share;
    }

    // About the distance from the outline, positive in the material.
    private double[] Levels()
    {
        double[] levels = new double[_kept.Length];
        for (int node = 0; node < levels.Length; node++)
        {
            levels[node] = Math.Max(_kept[node], _blur * (_densities[node] - _threshold));
        }

        return levels;
    }

    private bool[] Filled() => [.. Levels().Select((level, node) => level > 0 && _contour.Depths[node] >= 0)];

    private void FitThreshold(double area)
    {
        double low = LeastThreshold;
        double high = GreatestThreshold;
        for (int halving = 0; halving < Halvings; halving++)
        {
            _threshold = (low + high) / 2;
            if (_contour.Area(Levels()) > area)
            {
                low = _threshold;
            }
            else
            {
                high = _threshold;
            }
        }
    }

    private void Join()
    {
        new Pieces(_nodes, Filled()).RemoveCrumbs(node => _anchored[node] > 0).ForEach(Remove);
        _footprints.Spread.ForEach(Meet);
        double radius = Math.Max(Refinement * _step, _blueprint.Plan.MinBarWidth / 2);
        foreach (int node in new Pieces(_nodes, Filled()).Links(node => _contour.Depths[node] >= 0))
        {
            Keep(node, radius);
        }
    }

    // Gives a site that no material meets a pad near its middle.
    private void Meet(Site site)
    {
        int[] near =
        [
            .. _nodes.Points.Where(node => _contour.Depths[node] >= 0 && site.Distance(_nodes.Point(node)) < _step),
        ];
        bool[] filled = Filled();
        if (near.Length > 0 && !near.Any(node => filled[node]))
        {
            Keep(
                near.MinBy(node => Vectors.Norm(Vectors.Subtract(_nodes.Point(node), site.Middle))),
                _footprints.PadReach
            );
        }
    }

    // Thin bars and necks get discs of this radius along their middle lines. Other thin material is a stub, and goes.
    private void Thicken(double radius)
    {
        Site[] walls = [.. _footprints.Spread.Where(site => site.Extent == 1)];
        bool IsWall(double depth, int node) =>
            depth < 0 && walls.Any(wall => wall.Distance(_nodes.Point(node)) < WallSteps * _step);
        bool[] isWall = [.. _contour.Depths.Select(IsWall)];
        double[] toOutside = Distances.To(_nodes, node => _contour.Depths[node] < 0 && !isWall[node]);
        var thin = new ThinMaterial(_nodes, Filled(), radius, isWall, stays: node => _anchored[node] > 0);
        foreach (int node in thin.Middles)
        {
            // At the part's boundary, what the disc loses outside is added inside.
            double depth = Math.Max(toOutside[node] - _step, _contour.Depths[node]);
            Keep(node, Math.Max(radius, (2 * radius) - depth));
        }

        thin.Uncovered.FindAll(node => _kept[node] <= 0).ForEach(Remove);
    }

    private void Remove(int node)
    {
        _densities[node] = 0;
        _kept[node] = -_step;
    }

    // Adds a disc of material, and its mirror images.
    private void Keep(int centreNode, double radius)
    {
        foreach (double[] centre in _blueprint.Structure.Part.Images(_nodes.Point(centreNode)))
        {
            var disc = new Disc(centre, radius);
            foreach (int node in _nodes.Near(centre, radius + _step))
            {
                _kept[node] = Math.Max(_kept[node], disc.Depth(_nodes.Point(node)));
            }
        }
    }
}
