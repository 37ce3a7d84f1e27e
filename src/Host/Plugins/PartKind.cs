namespace PluginSparse.Host.Plugins;

/// <summary>One of the contracts, and where a study chooses its part.</summary>
/// <param name="Contract">The interface.</param>
/// <param name="Name">The word for it.</param>
/// <param name="Table">The table of its options; null if each part has the table of its own name.</param>
/// <param name="NameKey">The key in that table that names the part.</param>
internal sealed record PartKind(Type Contract, string Name, string? Table, string NameKey = "name")
{
    public static PartKind[] All { get; } =
    [
        new(typeof(IBasis), "basis", "basis"),
        new(typeof(IHierarchizer), "hierarchizer", "hierarchizer"),
        new(typeof(IRefinement), "refinement", "refinement"),
        new(typeof(IOptimizer), "optimizer", "optimizer"),
        new(typeof(ISearch), "search", "search", "method"),
        new(typeof(ISurrogate), "surrogate", "surrogate"),
        new(typeof(IExecutor), "executor", "simulator", "executor"),
        new(typeof(IApplication), "application", null),
    ];

    public static PartKind Of(Type contract) =>
        Array.Find(All, kind => kind.Contract == contract)
        ?? throw new ArgumentException(
            $"{contract.Name} is not one of the contracts {string.Join(", ", All.Select(kind => kind.Contract.Name))}."
        );
}
