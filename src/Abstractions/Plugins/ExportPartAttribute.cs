using System.ComponentModel.Composition;

namespace PluginSparse;

/// <summary>Offers a class to the host as a named part. Dependency injection constructs it.</summary>
/// <param name="contract">One of the eight contracts, such as <see cref="IBasis"/>.</param>
/// <param name="name">The name by which a study chooses the part.</param>
/// <param name="description">One line for <c>plugins list</c>.</param>
[MetadataAttribute]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ExportPartAttribute(Type contract, string name, string description) : ExportAttribute(contract)
{
    /// <summary>The name by which a study chooses the part.</summary>
    public string Name { get; } = name;

    /// <summary>One line for <c>plugins list</c>.</summary>
    public string Description { get; } = description;
}
