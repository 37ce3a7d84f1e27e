using PluginSparse.Applications.Topology.Geometry;

namespace PluginSparse.Applications.Topology.Structures;

/// <summary>The user's problem on a mesh. If it can be made, it can be solved.</summary>
internal sealed class Structure
{
    /// <param name="options">Options that <see cref="Scenarios.Complete"/> has filled in.</param>
    public Structure(TopologyOptions options)
    {
        Part = PartReader.Read(options);
        if (Part.Dimension == 3 && options.Thickness != 1)
        {
            throw new InputException("Only a plane structure has a thickness. Remove it.", "topology.thickness");
        }

        Mesh = new Mesh(Part, options.Resolution);
        ThinFeatures.Check(Part, Mesh);
        Rules = new DesignRules(Part, Mesh, options.ChooseCell());
        Supports = options.Supports!;
        Loads = options.Loads!;
        IsFixed = Restraints.Apply(Mesh, Supports);
        Cases = LoadCase.Of(Mesh, Loads, options.Weights, IsFixed);
        Material = options.Material ?? new();
        Thickness = options.Thickness;
    }

    public Part Part { get; }

    public Mesh Mesh { get; }

    public DesignRules Rules { get; }

    public Support[] Supports { get; }

    public Load[] Loads { get; }

    /// <summary>For each node and axis, whether a support holds it.</summary>
    public bool[] IsFixed { get; }

    public IReadOnlyList<LoadCase> Cases { get; }

    public Material Material { get; }

    public double Thickness { get; }

    /// <summary>The factor on the tensors of the cells, which are those of a material with Young's modulus 1.</summary>
    public double Stiffness => Material.Young * Thickness;
}
