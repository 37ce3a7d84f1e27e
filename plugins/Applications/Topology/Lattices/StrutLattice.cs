using PluginSparse.Algebra;
using PluginSparse.Applications.Topology.Analysis;
using PluginSparse.Applications.Topology.Geometry;

namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>
/// Makes a lattice in space: it draws the struts in boxes, as wide as the volume allows, and joins the pieces.
/// </summary>
internal sealed class StrutLattice
{
    // A box has a rank: the factor on all widths from which on it is filled, times this. The last two have meanings.
    private const double RanksPerFactor = 4000;
    private const ushort Empty = ushort.MaxValue - 1;
    private const ushort Outside = ushort.MaxValue;

    // Sampling this far off a box' centre lets a bar grow by one box at a time, not by one on each side.
    private const double Stagger = 0.25;

    // The thinnest strut is this many boxes wide, which keeps a slanted one in one piece.
    private const double LeastSteps = 1.5;

    // Mending changes the volume, so the widths are fitted again until it is this near to its goal.
    private const double VolumeTolerance = 5e-3;
    private const int MostRounds = 3;

    private readonly Part _part;
    private readonly Raster _raster;
    private readonly Footprints _footprints;
    private readonly ushort[] _ranks;
    private readonly double _leastWidth;

    private StrutLattice(Blueprint blueprint, int divisions, CancellationToken cancellation)
    {
        _part = blueprint.Structure.Part;
        _raster = Raster.OfCentres(blueprint.Structure.Mesh, divisions);
        double step = _raster.Steps.Max();
        _footprints = new Footprints(blueprint, step);

        // A width between two numbers of boxes is drawn as either, so the printable one is rounded up.
        _leastWidth = Math.Max(LeastSteps, Math.Ceiling(blueprint.Plan.MinBarWidth / step)) * step;
        var struts = new Struts(blueprint, _footprints, cancellation);
        double leastShare = _leastWidth / blueprint.Plan.CellSize;
        _ranks = _raster.Sample(point => Rank(point, struts, leastShare), Outside, cancellation);
    }

    public static Lattice Build(Blueprint blueprint, CancellationToken cancellation)
    {
        int divisions = blueprint.Plan.Divisions(blueprint.Structure.Mesh, blueprint.Share);
        var lattice = new StrutLattice(blueprint, divisions, cancellation);
        Raster raster = lattice._raster;
        double inside = raster.Length - lattice._ranks.AsSpan().Count(Outside);
        bool[] filled = lattice.Fit(blueprint.Share * inside, cancellation);
        int count = filled.AsSpan().Count(true);
        return new Lattice
        {
            Faces = new Voxels(raster, filled).Faces(),
            Mesh =
                count <= LatticeAnalysis.MostInSpace
                    ? FineMesh.OfBoxes(raster, raster.Points.Where(box => filled[box]))
                    : null,
            Share = count / inside,
            Pieces = new Pieces(raster, filled).Count,
            StepsPerCell = divisions / blueprint.Plan.CellsPerElement,
        };
    }

    private ushort Rank(double[] point, Struts struts, double leastShare)
    {
        if (_part.Depth(point) < 0)
        {
            return Outside;
        }

        if (_footprints.Depth(point) > 0)
        {
            return 0;
        }

        _part.Fold(point);
        for (int t = 0; t < point.Length; t++)
        {
            point[t] += Stagger / (1 + t) * _raster.Steps[t];
        }

        return (ushort)Math.Min(Math.Ceiling(RanksPerFactor * struts.FillingFactor(point, leastShare)), Empty);
    }

    private bool[] Fit(double goal, CancellationToken cancellation)
    {
        int[] counts = new int[Outside + 1];
        Array.ForEach(_ranks, rank => counts[rank]++);
        bool[] filled = [];
        double aim = goal;
        for (int round = 0; round < MostRounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            int last = 0;
            for (double sum = counts[0]; last + 1 < Empty && sum + (counts[last + 1] / 2.0) <= aim; sum += counts[last])
            {
                last++;
            }

            filled = Array.ConvertAll(_ranks, rank => rank <= last);
            Mend(filled);
            double excess = filled.AsSpan().Count(true) - goal;
            if (Math.Abs(excess) <= VolumeTolerance * goal)
            {
                break;
            }

            aim -= excess;
        }

        return filled;
    }

    private void Mend(bool[] filled)
    {
        var voxels = new Voxels(_raster, filled);
        voxels.CloseHinges();
        new Pieces(_raster, filled)
            .RemoveCrumbs(box => _footprints.Depth(_raster.Point(box)) > 0)
            .ForEach(box => filled[box] = false);
        _footprints.Spread.ForEach(site => Meet(site, filled));
        foreach (int box in new Pieces(_raster, filled).Links(box => _ranks[box] != Outside))
        {
            Fill(box, Math.Max(_leastWidth / 2, _raster.Steps.Max()), filled);
        }

        voxels.CloseHinges();
    }

    // Gives a site that no material meets a pad near its middle.
    private void Meet(Site site, bool[] filled)
    {
        double step = _raster.Steps.Max();
        IEnumerable<int> near = _raster.Points.Where(box =>
            _ranks[box] != Outside && site.Distance(_raster.Point(box)) < step
        );
        if (near.Any() && !near.Any(box => filled[box]))
        {
            Fill(
                near.MinBy(box => Vectors.Norm(Vectors.Subtract(_raster.Point(box), site.Middle))),
                _footprints.PadReach,
                filled
            );
        }
    }

    // Fills a cube round a box, and its mirror images.
    private void Fill(int centreBox, double reach, bool[] filled)
    {
        foreach (
            int box in _part.Images(_raster.Point(centreBox)).SelectMany(centre => _raster.Near(centre, 1.001 * reach))
        )
        {
            filled[box] |= _ranks[box] != Outside;
        }
    }
}
