using System.Text;
using System.Text.Json.Nodes;
using PluginSparse.Algebra;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Output;
using PluginSparse.Applications.Topology.Structures;
using PluginSparse.Files;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Topology;

/// <summary>A final design and what is known of it.</summary>
/// <param name="Structure">The problem.</param>
/// <param name="Cell">The model.</param>
/// <param name="Design">The parameters of each element.</param>
/// <param name="Densities">The share of material in each element.</param>
/// <param name="Response">The answer to the loads, with cells that were homogenized for this design.</param>
internal sealed record Outcome(
    Structure Structure,
    MicroCell Cell,
    double[][] Design,
    double[] Densities,
    Response Response
)
{
    // Beyond this gap between the two compliances, the optimizer was misled enough to matter.
    private const double LargestGap = 0.03;

    // With fewer boxes along a cell, the lattice hardly shows the widths of its bars.
    private const int FewestSteps = 8;

    public required Fit Fit { get; init; }

    public required int FailedPoints { get; init; }

    public required double SurrogateCompliance { get; init; }

    public required double VolumeLimit { get; init; }

    /// <summary>The surrogate's compliance of each design that was tried.</summary>
    public required IReadOnlyList<double> History { get; init; }

    public required TimeSpan Offline { get; init; }

    public required TimeSpan Online { get; init; }

    public required TimeSpan Verification { get; init; }

    public ApplicationResult ToResult(string stopReason, TopologyOptions options, CancellationToken cancellation)
    {
        var lattice = new Lattice(Structure, Cell, Design, options, cancellation);
        var drawings = new Drawings(Structure, options.Loads!);
        string picture = Cell.Dimension == 2 ? drawings.Plane(lattice) : drawings.Solid(Densities);
        return new ApplicationResult(stopReason)
        {
            Surrogate = Fit.Interpolant,
            Details = Details(lattice),
            Summary =
            [
                $"compliance {Numbers.Rounded(Response.Compliance)} with homogenized cells, {Numbers.Rounded(SurrogateCompliance)} by the surrogate",
                .. Structure.Cases.Count == 1
                    ? []
                    : Structure.Cases.Select(
                        (loads, k) =>
                            $"load case {Names.Quote(loads.Name)}: compliance {Numbers.Rounded(Response.Compliances[k])}, weight {Numbers.Rounded(loads.Weight)}"
                    ),
                Invariant(
                    $"material fills {100 * Densities.Average():0.##}% of {Structure.Mesh.Count:N0} elements of {Cell.Name} cells"
                ),
                Invariant(
                    $"{Offline.TotalSeconds:0.0} s offline, {Online.TotalSeconds:0.0} s online for {History.Count} iterations, {Verification.TotalSeconds:0.0} s for the final cells"
                ),
            ],
            Warnings = [.. Fit.Warnings, .. Warnings(lattice)],
            Figures = [.. Figures(picture, options.ThinnestBar)],
            Files =
            [
                DesignFile.Of(Structure.Mesh, Cell, Design),
                new("design.vtk", stream => VtkFile.Write(stream, this)),
                new("lattice.stl", stream => StlFile.Write(stream, lattice)),
                new(Cell.Dimension == 2 ? "lattice.svg" : "design.svg", stream =>
                    stream.Write(Encoding.UTF8.GetBytes(picture))
                ),
            ],
        };
    }

    private double[] Movements(int loadCase) =>
        [.. Response.Displacements[loadCase].Chunk(Cell.Dimension).Select(displacement => Vectors.Norm(displacement))];

    private JsonObject Details(Lattice lattice) =>
        new()
        {
            ["compliance"] = Response.Compliance,
            ["surrogate_compliance"] = SurrogateCompliance,
            ["volume_fraction"] = Densities.Average(),
            ["iterations"] = History.Count,
            ["offline_seconds"] = Offline.TotalSeconds,
            ["online_seconds"] = Online.TotalSeconds,
            ["verification_seconds"] = Verification.TotalSeconds,
            ["cell"] = Cell.Name,
            ["elements"] = Structure.Mesh.Count,
            ["resolution"] = Structure.Mesh.Resolution,
            ["lattice_volume_fraction"] = lattice.Share,
            ["load_cases"] = new JsonArray([
                .. Structure.Cases.Select(
                    (loads, k) =>
                        new JsonObject
                        {
                            ["name"] = loads.Name,
                            ["weight"] = loads.Weight,
                            ["compliance"] = Response.Compliances[k],
                            ["largest_displacement"] = Movements(k).Max(),
                        }
                ),
            ]),
        };

    private IEnumerable<string> Warnings(Lattice lattice)
    {
        if (Math.Abs((SurrogateCompliance / Response.Compliance) - 1) is > LargestGap and double gap)
        {
            yield return Invariant(
                $"The surrogate misses this design's compliance by {100 * gap:0.#}%. The compliance holds, but a larger topology.points may find a stiffer design."
            );
        }

        if (Densities.Average() > VolumeLimit)
        {
            yield return Invariant(
                $"Material fills {Densities.Average():g6} of the domain, more than topology.volume allows. Raise topology.iterations, or check the simulator's density."
            );
        }

        if (FailedPoints > 0)
        {
            yield return Invariant(
                $"{FailedPoints} grid points gave no positive definite tensor. Round them the surrogate only continues its neighbours."
            );
        }

        if (Structure.Mesh.MovesFaces)
        {
            yield return "Some faces of the domain were moved to the nearest line of the mesh. Choose a topology.resolution that puts lines on them.";
        }

        if (!lattice.ReachesLoads)
        {
            yield return "The lattice for printing does not join every load to a support. Lower topology.thinnest_bar, or raise topology.cells_per_element.";
        }

        if (lattice.StepsPerCell < FewestSteps)
        {
            yield return Invariant(
                $"The lattice for printing has only {lattice.StepsPerCell:0.#} steps along a cell, so its bars are coarse. Lower topology.cells_per_element."
            );
        }
    }

    private IEnumerable<Figure> Figures(string picture, double thinnestBar)
    {
        const string Marks = "Supports are red, and loads orange.";
        yield return Cell.Dimension == 2
            ? new Drawing("The lattice", picture)
            {
                Caption = Invariant($"Bars below {thinnestBar} of a cell are left out. {Marks}"),
            }
            : new Drawing("The design", picture)
            {
                Caption =
                    $"Each element is drawn as a cube of its material's volume; lattice.stl has the bars. {Marks}",
            };

        // The report draws functions of two variables, so a design in space is averaged along y.
        (Mesh mesh, int up) = (Structure.Mesh, Cell.Dimension - 1);
        ILookup<(int, int), double> columns = Densities
            .Index()
            .ToLookup(entry => (mesh.Positions[entry.Index][0], mesh.Positions[entry.Index][up]), entry => entry.Item);
        double[] Centres(int axis) =>
            [
                .. Enumerable
                    .Range(0, mesh.Counts[axis])
                    .Select(layer => mesh.Origin[axis] + ((layer + 0.5) * mesh.Edges[axis])),
            ];
        yield return new ContourPlot(
            up == 1 ? "Share of material" : "Share of material, averaged along y",
            "x",
            Names.Axis(up),
            Centres(0),
            Centres(up),
            [
                .. Enumerable
                    .Range(0, mesh.Counts[up])
                    .Select(row =>
                        Enumerable
                            .Range(0, mesh.Counts[0])
                            .Select(column => columns[(column, row)].DefaultIfEmpty(double.NaN).Average())
                            .ToArray()
                    ),
            ]
        );

        if (History.Count > 0)
        {
            Series[] series =
            [
                new("surrogate", [.. History.Select((_, k) => k + 1.0)], History),
                new("homogenized", [History.Count], [Response.Compliance]) { IsLine = false },
            ];
            yield return new Chart("Compliance", "iteration", "compliance", series)
            {
                YScale = Scale.Log,
                Caption = "It jumps where the optimizer starts anew on a refined surrogate.",
            };
        }
    }
}
