namespace PluginSparse.Applications.Topology.Structures;

/// <summary>The user's problem on a mesh. If it can be made, it can be solved.</summary>
internal sealed class Structure
{
    // Powers of shorter lengths would underflow.
    private const double Thinnest = 1e-12;

    /// <param name="options">Options that <see cref="Scenarios.Complete"/> has filled in.</param>
    public Structure(TopologyOptions options)
    {
        int d = options.Domain![0].Dimension;
        foreach (
            (string key, Region[] regions) in (ReadOnlySpan<(string, Region[])>)
                [
                    ("domain", options.Domain),
                    ("cutouts", options.Cutouts!),
                    ("supports", options.Supports!),
                    ("loads", options.Loads!),
                ]
        )
        {
            if (Array.Find(regions, region => region.Dimension != d) is { } other)
            {
                throw new InputException(
                    Invariant($"The entry {other.Place} has {other.Dimension} coordinates, but the domain has {d}."),
                    $"topology.{key}"
                );
            }

            if (
                key is "domain" or "cutouts"
                && Array.Find(regions, region =>
                    region.Box.Lower.Zip(region.Box.Upper).Any(side => side.Second - side.First < Thinnest)
                )
                    is { } flat
            )
            {
                throw new InputException(
                    $"The box {flat.Place} is flat. Give two corners that differ in every coordinate.",
                    $"topology.{key}"
                );
            }
        }

        if (d == 3 && options.Thickness != 1)
        {
            throw new InputException("Only a plane structure has a thickness. Remove it.", "topology.thickness");
        }

        Mesh = new Mesh(
            [.. options.Domain.Select(region => region.Box)],
            [.. options.Cutouts!.Select(region => region.Box)],
            options.Resolution
        );
        IsFixed = Supports.Apply(Mesh, options.Supports!);
        Cases = LoadCase.Of(Mesh, options.Loads!, options.Weights, IsFixed);
        (Thickness, Stiffness) = (options.Thickness, (options.Material ?? new()).Young * options.Thickness);
    }

    public Mesh Mesh { get; }

    /// <summary>For each node and axis, whether a support holds it.</summary>
    public bool[] IsFixed { get; }

    public IReadOnlyList<LoadCase> Cases { get; }

    public double Thickness { get; }

    /// <summary>The factor on the tensors of the cells, which are those of a material with Young's modulus 1.</summary>
    public double Stiffness { get; }

    public bool IsHeld(int node) => IsFixed.AsSpan(node * Mesh.Dimension, Mesh.Dimension).Contains(true);
}
