using PluginSparse.Applications.Topology.Analysis;
using PluginSparse.Applications.Topology.Geometry;
using PluginSparse.Applications.Topology.Lattices;
using PluginSparse.Applications.Topology.Structures;
using PluginSparse.Files;

namespace PluginSparse.Applications.Topology.Output;

/// <summary>A design and its lattice for a reader.</summary>
internal static class OutcomeText
{
    // Beyond this gap between the two compliances of the design, the optimizer was misled enough to matter.
    private const double LargestSurrogateGap = 0.03;

    // Beyond these, the lattice is not the part that the design promised.
    private const double LargestLatticeGap = 0.15;
    private const double LargestVolumeGap = 0.02;

    // With fewer boxes along a cell, the lattice hardly shows the widths of its bars.
    private const int FewestSteps = 8;

    public static IEnumerable<string> Summary(Outcome outcome)
    {
        yield return $"compliance {Numbers.Rounded(outcome.Response.Compliance)} with homogenized cells, "
            + $"{Numbers.Rounded(outcome.SurrogateCompliance)} by the surrogate";
        yield return LatticeLine(outcome.Lattice, outcome.Analysis);
        for (int k = 0; k < outcome.Structure.Cases.Count && outcome.Structure.Cases.Count > 1; k++)
        {
            yield return CaseLine(outcome, k);
        }

        yield return Invariant($"material fills {100 * outcome.Densities.Average():0.##}% of ")
            + Invariant($"{outcome.Structure.Mesh.Count:N0} elements of {outcome.Cell.Name} cells");
        Times times = outcome.Times;
        yield return Invariant($"{times.Offline.TotalSeconds:0.0} s offline, {times.Online.TotalSeconds:0.0} s online ")
            + Invariant($"for {outcome.History.Count} iterations, {times.Verification.TotalSeconds:0.0} s for ")
            + Invariant($"the final cells, {times.Lattice.TotalSeconds:0.0} s for the lattice");
    }

    public static IEnumerable<string> Confidence(Outcome outcome)
    {
        if (outcome.Analysis.Response is not { } response)
        {
            yield return "The compliance is that of infinitely small cells. The lattice itself was not analysed.";
            yield break;
        }

        double ratio = response.Compliance / outcome.Response.Compliance;
        yield return Invariant($"The lattice was analysed with {outcome.Lattice.Mesh!.Count:N0} finite elements. ")
            + Invariant($"Its compliance is {ratio:0.00} times the design's.");
        yield return "The analysis is linear: it knows neither buckling nor yielding, and at a sharp corner or "
            + "beside a point load the peak stress depends on the mesh.";
    }

    public static string Advice(Outcome outcome) =>
        outcome.Lattice.Mesh is null
            ? "Analyse lattice.stl before you rely on it, or lower topology.cells_per_element to have that done here."
            : "Compare the peak stress with what the material bears, and check the part in CalculiX: ccx lattice";

    public static IEnumerable<string> DesignWarnings(Outcome outcome)
    {
        double gap = Math.Abs((outcome.SurrogateCompliance / outcome.Response.Compliance) - 1);
        if (gap > LargestSurrogateGap)
        {
            yield return Invariant($"The surrogate misses this design's compliance by {100 * gap:0.#}%. ")
                + "The compliance holds, but a larger topology.points may find a stiffer design.";
        }

        if (outcome.Densities.Average() > (outcome.Search?.VolumeLimit ?? 1))
        {
            yield return Invariant($"Material fills {outcome.Densities.Average():g6} of the domain, more than ")
                + "topology.volume allows. Raise topology.iterations, or check the simulator's "
                + "density.";
        }

        if (outcome.FailedPoints > 0)
        {
            yield return $"{outcome.FailedPoints} grid points gave no positive definite tensor. "
                + "Round them the surrogate only continues its neighbours.";
        }

        if (outcome.Structure.Mesh.MovesFaces)
        {
            yield return "Some faces of the domain were moved to the nearest line of the mesh. "
                + "The lattice has them where you put them. "
                + "For the design too, choose a topology.resolution that puts lines on them.";
        }
    }

    public static IEnumerable<string> LatticeWarnings(Outcome outcome)
    {
        Lattice lattice = outcome.Lattice;
        double ratio = outcome.Analysis.Response?.Compliance / outcome.Response.Compliance ?? 1;
        if (outcome.Analysis.Obstacle is { } obstacle)
        {
            yield return $"The lattice was not analysed, and may be far less stiff than the design: {obstacle}.";
        }
        else if (ratio > 1 + LargestLatticeGap)
        {
            yield return Invariant(
                $"The lattice's compliance is {ratio:g3} times the design's; rely on the lattice's. "
            )
                + "Smaller cells come nearer: raise topology.cells_per_element or "
                + "topology.resolution, or lower topology.min_bar_width.";
        }

        if (outcome.Structure.Loads.FirstOrDefault(load => new Site(load).Extent == outcome.Cell.Dimension) is { } body)
        {
            yield return $"The load {body.Place} fills a region. The design carries it evenly, and the lattice only "
                + "where it has material, so their compliances differ. To keep it in place, make the region solid.";
        }

        if (lattice.Pieces != 1)
        {
            yield return $"The lattice has {lattice.Pieces} separate pieces. Check that the domain is one piece.";
        }

        double share = outcome.Design.Average(x => outcome.Cell.Density(x));
        if (Math.Abs((lattice.Share / share) - 1) > LargestVolumeGap)
        {
            yield return Invariant($"The lattice fills {100 * lattice.Share:0.#}% of the domain, and the design ")
                + Invariant($"{100 * share:0.#}%. Raise topology.volume or topology.cells_per_element, or lower ")
                + "topology.min_bar_width.";
        }

        if (lattice.StepsPerCell < FewestSteps)
        {
            yield return Invariant($"The lattice has only {lattice.StepsPerCell:0.#} steps along a cell, so its bars ")
                + "are coarse. Lower topology.cells_per_element.";
        }
    }

    private static string LatticeLine(Lattice lattice, LatticeAnalysis analysis)
    {
        string pieces = lattice.Pieces == 1 ? "one piece" : $"{lattice.Pieces} pieces";
        string shape = Invariant($"lattice.stl: {pieces}, {100 * lattice.Share:0.##}% of the domain");
        if (analysis.Response is not { } response)
        {
            return $"{shape}, not analysed";
        }

        Peak peak = analysis.Peaks.MaxBy(own => own.Stress)!;
        return $"{shape}, compliance {Numbers.Rounded(response.Compliance)}, peak stress "
            + $"{Numbers.Rounded(peak.Stress, 3)} at {Names.Point(peak.Point)}";
    }

    private static string CaseLine(Outcome outcome, int k)
    {
        LoadCase loads = outcome.Structure.Cases[k];
        string design = Numbers.Rounded(outcome.Response.Compliances[k]);
        string lattice = outcome.Analysis.Response is { } response
            ? $", of the lattice {Numbers.Rounded(response.Compliances[k])}"
            : "";
        return $"load case {Names.Quote(loads.Name)}: "
            + $"compliance {design}{lattice}, weight {Numbers.Rounded(loads.Weight)}";
    }
}
