using System.Runtime.CompilerServices;
using PluginSparse.Applications.Topology.Structures;

namespace PluginSparse.Applications.Topology.Analysis;

/// <summary>The greatest von Mises stress of a load case, and where it is.</summary>
internal sealed record Peak(double Stress, double[] Point);

/// <summary>How the exported lattice answers the loads, or why that is not known.</summary>
internal sealed class LatticeAnalysis
{
    /// <summary>The most elements that are analysed. Either takes up to about 2 GB.</summary>
    public const int MostInPlane = 1_000_000;
    public const int MostInSpace = 100_000;

    public LatticeAnalysis(Structure structure, FineMesh? mesh, CancellationToken cancellation)
    {
        if (mesh is null)
        {
            int most = structure.Mesh.Dimension == 2 ? MostInPlane : MostInSpace;
            Obstacle =
                Invariant($"it is too large, with over {most:N0} finite elements. ")
                + "Lower topology.cells_per_element, or analyse lattice.stl yourself";
            return;
        }

        Conditions = new FineConditions(structure, mesh);
        if (Conditions.Missed.Count > 0)
        {
            Obstacle = $"it has no material {Conditions.Missed[0].Place}, where a load or support acts";
            return;
        }

        try
        {
            Response = new FineSolver(structure, mesh, Conditions).Solve(null, cancellation);
        }
        catch (ArithmeticException)
        {
            Obstacle = "its supports do not hold all of it";
            return;
        }

        Peaks = Array.ConvertAll(Response.Displacements, displacements =>
            PeakOf(structure.Material, mesh, Conditions.IsPad, displacements)
        );
    }

    /// <summary>Null if the lattice has no mesh.</summary>
    public FineConditions? Conditions { get; }

    /// <summary>Null if there is an obstacle.</summary>
    public Response? Response { get; }

    /// <summary>One for each load case, or none if there is an obstacle.</summary>
    public Peak[] Peaks { get; } = [];

    /// <summary>Why the lattice was not analysed, as the end of a sentence.</summary>
    public string? Obstacle { get; }

    // Stresses are averaged over the elements round each node, which evens out the slivers along the outline.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Peak PeakOf(Material material, FineMesh mesh, bool[] isPad, double[] displacements)
    {
        const int Entries = 9;
        var elements = new FineElements(mesh, material.Poisson);
        double[] sums = new double[Entries * mesh.NodeCount];
        double[] measures = new double[mesh.NodeCount];
        Span<double> stress = stackalloc double[Entries];
        foreach (int element in Enumerable.Range(0, mesh.Count).Where(element => !isPad[element]))
        {
            double measure = elements.Stress(element, displacements, stress);
            foreach (int node in mesh.Nodes(element))
            {
                Algebra.Vectors.AddTo(sums.AsSpan(Entries * node, Entries), measure, stress);
                measures[node] += measure;
            }
        }

        double StressAt(int node) =>
            measures[node] > 0 ? VonMises(sums.AsSpan(Entries * node, Entries)) / measures[node] : 0;
        int worst = Enumerable.Range(0, mesh.NodeCount).MaxBy(StressAt);
        return new Peak(material.Young * StressAt(worst), [.. mesh.Point(worst)]);
    }

    private static double VonMises(ReadOnlySpan<double> stress)
    {
        double trace = stress[0] + stress[4] + stress[8];
        return Math.Sqrt(Math.Max((1.5 * Algebra.Vectors.Dot(stress, stress)) - (0.5 * trace * trace), 0));
    }
}
