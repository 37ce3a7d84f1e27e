using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>How large the lattice's cells are, and how finely it is drawn. It is checked before any run.</summary>
internal sealed class LatticePlan
{
    // By default a plane lattice has a cell for this many elements, within these numbers of cells.
    private const double ElementsPerCell = 4;
    private const double FewestCells = 100;
    private const double MostCells = 1000;

    // A cell is at least this many times as long as the thinnest bar is wide, or its widths could hardly differ.
    private const double BarsPerCell = 4;

    // Steps along the edge of a cell. In space they fall towards the fewest if that lets the lattice be analysed.
    private const int PlaneSteps = 12;
    private const int SolidSteps = 16;
    private const int FewestSolidSteps = 8;

    // The most boxes in the domain's bounding box. They take about a gigabyte.
    private const double MostPixels = 1e6;
    private const double MostVoxels = 2e7;

    public LatticePlan(Mesh mesh, TopologyOptions options)
    {
        ThinnestShare = options.ThinnestBar;
        MinBarWidth = options.MinBarWidth ?? 0;
        if (MinBarWidth > mesh.Size.Min() / 2)
        {
            throw new InputException(
                "This is over half the domain's shortest side, which leaves no room for a lattice. "
                    + "Give it in the units of the domain.",
                "topology.min_bar_width"
            );
        }

        double cells = Math.Clamp(mesh.Count / ElementsPerCell, FewestCells, MostCells);
        double usual = mesh.Dimension == 2 ? Math.Min(Math.Sqrt(cells / mesh.Count), 1) : 1;
        CellsPerElement = options.CellsPerElement ?? Math.Min(usual, mesh.Edges.Min() / (BarsPerCell * MinBarWidth));
        CellSize = mesh.Edges.Max() / CellsPerElement;
    }

    /// <summary>Bars of the design below this share of a cell are left out.</summary>
    public double ThinnestShare { get; }

    /// <summary>The least width of a bar, as a length; 0 if the user gave none.</summary>
    public double MinBarWidth { get; }

    public double CellsPerElement { get; }

    /// <summary>The length of a cell's edge.</summary>
    public double CellSize { get; }

    /// <summary>Into how many steps the edge of an element is divided, for a lattice that fills this share.</summary>
    public int Divisions(Mesh mesh, double share)
    {
        double boxes = mesh.Counts.Aggregate(1.0, (product, count) => product * count);
        double room = Math.Pow((mesh.Dimension == 2 ? MostPixels : MostVoxels) / boxes, 1.0 / mesh.Dimension);
        double wanted = Math.Round((mesh.Dimension == 2 ? PlaneSteps : SolidSteps) * CellsPerElement);
        if (mesh.Dimension == 3)
        {
            // The lattice may come out a tenth fuller than asked.
            double analysable = Math.Floor(
                Math.Cbrt(Analysis.LatticeAnalysis.MostInSpace / (1.1 * share * mesh.Count))
            );
            wanted = analysable >= FewestSolidSteps * CellsPerElement ? Math.Min(wanted, analysable) : wanted;
        }

        return (int)Math.Max(Math.Min(wanted, room), 1);
    }
}
