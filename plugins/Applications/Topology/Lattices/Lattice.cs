using PluginSparse.Applications.Topology.Analysis;

namespace PluginSparse.Applications.Topology.Lattices;

/// <summary>The solid that is exported and analysed.</summary>
internal sealed record Lattice
{
    /// <summary>Its surface as convex faces, each with its corners counterclockwise as seen from outside.</summary>
    public required IEnumerable<double[][]> Faces { get; init; }

    /// <summary>In the plane, the closed lines round its material.</summary>
    public IEnumerable<double[][]> Outlines { get; init; } = [];

    /// <summary>Finite elements that fill exactly that surface; null if there would be too many.</summary>
    public required FineMesh? Mesh { get; init; }

    /// <summary>The share of the domain that it fills.</summary>
    public required double Share { get; init; }

    public required int Pieces { get; init; }

    /// <summary>How many steps of its raster lie along the edge of a cell.</summary>
    public required double StepsPerCell { get; init; }

    /// <param name="blueprint">The design.</param>
    /// <param name="compliance">The design's compliance, which a plane lattice is reshaped to reach.</param>
    /// <param name="cancellation">Interrupts it.</param>
    public static Lattice Build(Blueprint blueprint, double compliance, CancellationToken cancellation) =>
        blueprint.Cell.Dimension == 2
            ? PlaneLattice.Build(blueprint, compliance, cancellation)
            : StrutLattice.Build(blueprint, cancellation);
}
