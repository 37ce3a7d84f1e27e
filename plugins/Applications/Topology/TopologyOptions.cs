using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology;

internal sealed record TopologyOptions : ModelOptions
{
    // Far more boxes, supports or loads than anyone types, and few enough to check each against every element.
    private const int MostEntries = 1000;

    // A cell in space at this resolution takes minutes and gigabytes.
    private const int FinestSolidCell = 48;

    // The thesis' resolutions of cells.
    private const int PlaneCellResolution = 128;
    private const int SolidCellResolution = 16;

    [Description(
        "One of the thesis' problems: cantilever-2d, l-shape-2d, cantilever-3d or center-load-3d. "
            + "Other keys replace its parts."
    )]
    public string? Scenario { get; init; }

    [Description(
        "The shapes that make up the domain: "
            + "boxes { from = [x, y], to = [x, y] }, with three coordinates in space, and in the plane also "
            + "circles { centre, radius } and { polygon = [[x, y], …] }."
    )]
    [MaxLength(MostEntries)]
    public Area[]? Domain { get; init; }

    [Description("Boxes, circles and polygons that are cut out of the domain.")]
    [MaxLength(MostEntries)]
    public Area[]? Cutouts { get; init; }

    [Description("Boxes, circles and polygons within which the part stays solid. They count towards the volume.")]
    [MaxLength(MostEntries)]
    public Area[] Solid { get; init; } = [];

    [Description("The axes, such as [\"x\"], along which the design is mirrored about the middle of the domain.")]
    public Axis[] Symmetry { get; init; } = [];

    [Description(
        "Where the structure is held: { at = [x, y] }, { from, to } or a rim { centre, radius }, and "
            + "fixed = [\"y\"] if only along some axes."
    )]
    [MaxLength(MostEntries)]
    public Support[]? Supports { get; init; }

    [Description(
        "Each as { at = [x, y], force = [0, -1] }, or spread evenly over { from, to } or a rim { centre, "
            + "radius }. Loads with the same case = \"NAME\" act together."
    )]
    [MaxLength(MostEntries)]
    public Load[]? Loads { get; init; }

    [Description("The weight of each load case in the compliance, by name; 1 if it is left out.")]
    public IReadOnlyDictionary<string, double> Weights { get; init; } = new Dictionary<string, double>();

    [Description("The isotropic material, as { young = 1, poisson = 0.3 }.")]
    public Material? Material { get; init; }

    [Description("The thickness of a plane structure.")]
    [Range(1e-12, 1e12)]
    public double Thickness { get; init; } = 1;

    [Description(
        "The micro-cell: cross-2d, framed-cross-2d, sheared-cross-2d, sheared-framed-cross-2d, cross-3d "
            + "or sheared-cross-3d. By default the cross."
    )]
    public string? Cell { get; init; }

    [Description(
        "The largest share of the domain that material may fill. By default 0.5 in the plane and 0.1 in space."
    )]
    [Range(0.0, 1.0)]
    public double? Volume { get; init; }

    [Description(
        "Elements of the domain per unit of length. "
            + "By default the scenario's, or what gives about 2,000 elements in the plane and 4,000 in space."
    )]
    [Range(1e-12, 1e12)]
    public double? Resolution { get; init; }

    [Description("Elements along the edge of a micro-cell. By default 128 in the plane and 16 in space.")]
    [Range(4, 1024)]
    public int? CellResolution { get; init; }

    [Description("A CSV file with the columns of design.csv, to be assessed in place of an optimization.")]
    public string? Design { get; init; }

    [Description(
        "About how many points the sparse grid of micro-cells grows to. "
            + "By default 300 to 3,000, by the number of the cell's parameters."
    )]
    [Range(10, 50_000)]
    public int? Points { get; init; }

    [Description("The most designs that the optimizer may try. By default 800 in the plane and 200 in space.")]
    [Range(10, 100_000)]
    public int? Iterations { get; init; }

    [Description("The radius over which the cells' parameters are averaged, in elements. 1 turns the filter off.")]
    [Range(1.0, 10.0)]
    public double FilterRadius { get; init; } = 1.6;

    [Description("Bars of the design that are thinner than this share of a cell are left out of the lattice.")]
    [Range(0.0, 0.9)]
    public double ThinnestBar { get; init; } = 0.05;

    [Description("The thinnest bar that can be printed, as a length. No bar of the lattice is thinner.")]
    [Range(1e-12, 1e12)]
    public double? MinBarWidth { get; init; }

    [Description(
        "How many cells the lattice has along the edge of an element. "
            + "By default about 0.5 in the plane and 1 in space, or what min_bar_width allows."
    )]
    [Range(0.1, 8.0)]
    public double? CellsPerElement { get; init; }

    public override Model Describe(string folder)
    {
        TopologyOptions whole = Scenarios.Complete(this);
        MicroCell cell = whole.ChooseCell();
        int resolution = CellResolution ?? (cell.Dimension == 2 ? PlaneCellResolution : SolidCellResolution);
        if (cell.Dimension == 3 && resolution > FinestSolidCell)
        {
            throw new InputException(
                $"A cell in space may have at most {FinestSolidCell} elements along its edge.",
                "topology.cell_resolution"
            );
        }

        var homogenizer = new Homogenizer(cell, resolution, (Material ?? new()).Poisson);
        return new Model(cell.Parameters, cell.Outputs)
        {
            Simulate = homogenizer.Run,
            Identity = homogenizer.Identity,
            IsCached = true,
        };
    }

    /// <summary>The cell, for options that have a domain.</summary>
    public MicroCell ChooseCell()
    {
        int dimension = Domain![0].Dimension;
        MicroCell[] fitting = [.. MicroCell.All.Where(cell => cell.Dimension == dimension)];
        if (Cell is null)
        {
            return fitting[0];
        }

        if (Array.Find(fitting, cell => Names.Match(cell.Name, Cell)) is { } named)
        {
            return named;
        }

        string choices = string.Join(", ", fitting.Select(cell => cell.Name));
        throw new InputException(
            $"{Names.Quote(Cell)} is no cell for a domain in {dimension} dimensions. Choose one of {choices}.",
            "topology.cell"
        );
    }
}

internal sealed record Material
{
    [Description("Young's modulus.")]
    [Range(1e-30, 1e30)]
    public double Young { get; init; } = 1;

    [Description("Poisson's ratio.")]
    [Range(-0.9, 0.49)]
    public double Poisson { get; init; } = 0.3;
}
