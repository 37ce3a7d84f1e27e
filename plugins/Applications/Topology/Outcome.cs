using System.Text;
using System.Text.Json.Nodes;
using PluginSparse.Algebra;
using PluginSparse.Applications.Topology.Analysis;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Lattices;
using PluginSparse.Applications.Topology.Output;
using PluginSparse.Applications.Topology.Structures;
using PluginSparse.Surrogates;

namespace PluginSparse.Applications.Topology;

/// <summary>
/// The time for the grid's cells and fits, the optimization, the final design's cells, and the lattice.
/// </summary>
internal sealed record Times(TimeSpan Offline, TimeSpan Online, TimeSpan Verification, TimeSpan Lattice);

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
    public required Lattice Lattice { get; init; }

    public required LatticeAnalysis Analysis { get; init; }

    public required Fit Fit { get; init; }

    public required int FailedPoints { get; init; }

    public required double SurrogateCompliance { get; init; }

    /// <summary>Null if the design was given.</summary>
    public required DesignSearch? Search { get; init; }

    public required Times Times { get; init; }

    /// <summary>The surrogate's compliance of each design that was tried.</summary>
    public IReadOnlyList<double> History => Search?.History ?? [];

    private string StopReason =>
        Search switch
        {
            null => "design assessed",
            { HasConverged: true } => "converged",
            _ => "iterations spent",
        };

    public ApplicationResult ToResult()
    {
        var drawings = new Drawings(Structure);
        string picture = Cell.Dimension == 2 ? drawings.Plane(Lattice) : drawings.Solid(Densities);
        return new ApplicationResult(StopReason)
        {
            Surrogate = Fit.Interpolant,
            Details = Details(),
            Summary = [.. OutcomeText.Summary(this)],
            Confidence = [.. OutcomeText.Confidence(this)],
            Advice = [OutcomeText.Advice(this)],
            Warnings = [.. Fit.Warnings, .. OutcomeText.DesignWarnings(this), .. OutcomeText.LatticeWarnings(this)],
            Figures = [.. DesignFigures.Of(this, picture)],
            Files = [.. Files(picture)],
        };
    }

    private IEnumerable<ResultFile> Files(string picture)
    {
        yield return DesignFile.Of(Structure.Mesh, Cell, Design);
        yield return new("design.vtk", stream => VtkFile.Write(stream, this));
        yield return new("lattice.stl", stream => StlFile.Write(stream, Lattice));
        string name = Cell.Dimension == 2 ? "lattice.svg" : "design.svg";
        yield return new(name, stream => stream.Write(Encoding.UTF8.GetBytes(picture)));
        if (Lattice.Mesh is { } mesh)
        {
            yield return new("lattice.inp", new CalculixDeck(Structure, mesh, Analysis.Conditions!).Write);
        }
    }

    private JsonObject Details() =>
        new()
        {
            ["compliance"] = Response.Compliance,
            ["surrogate_compliance"] = SurrogateCompliance,
            ["volume_fraction"] = Densities.Average(),
            ["lattice_compliance"] = Analysis.Response?.Compliance,
            ["lattice_volume_fraction"] = Lattice.Share,
            ["peak_stress"] = Analysis.Peaks.Max(peak => (double?)peak.Stress),
            ["pieces"] = Lattice.Pieces,
            ["iterations"] = History.Count,
            ["resumed_iterations"] = Search?.Resumed ?? 0,
            ["offline_seconds"] = Times.Offline.TotalSeconds,
            ["online_seconds"] = Times.Online.TotalSeconds,
            ["verification_seconds"] = Times.Verification.TotalSeconds,
            ["lattice_seconds"] = Times.Lattice.TotalSeconds,
            ["cell"] = Cell.Name,
            ["elements"] = Structure.Mesh.Count,
            ["resolution"] = Structure.Mesh.Resolution,
            ["load_cases"] = new JsonArray([.. Structure.Cases.Select(CaseDetails)]),
        };

    private JsonObject CaseDetails(LoadCase loads, int k)
    {
        Peak? peak = Analysis.Peaks.ElementAtOrDefault(k);
        return new JsonObject
        {
            ["name"] = loads.Name,
            ["weight"] = loads.Weight,
            ["compliance"] = Response.Compliances[k],
            ["largest_displacement"] = Response
                .Displacements[k]
                .Chunk(Cell.Dimension)
                .Max(movement => Vectors.Norm(movement)),
            ["lattice_compliance"] = Analysis.Response?.Compliances[k],
            ["peak_stress"] = peak?.Stress,
            ["peak_stress_at"] = peak is null ? null : new JsonArray([.. peak.Point.Select(x => JsonValue.Create(x))]),
        };
    }
}
