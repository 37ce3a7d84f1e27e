namespace PluginSparse.Host.Plugins;

/// <summary>One of the contracts, and where a study chooses its part.</summary>
/// <param name="Contract">The interface.</param>
/// <param name="Name">The word for it.</param>
/// <param name="Table">The table of its options; null if each part has the table of its own name.</param>
/// <param name="NameKey">The key in that table that names the part.</param>
internal sealed record PartKind(Type Contract, string Name, string? Table, string NameKey = "name")
{
    public static PartKind Basis { get; } = new(typeof(IBasis), "basis", "basis");

    public static PartKind Hierarchizer { get; } = new(typeof(IHierarchizer), "hierarchizer", "hierarchizer");

    public static PartKind Refinement { get; } = new(typeof(IRefinement), "refinement", "refinement");

    public static PartKind Optimizer { get; } = new(typeof(IOptimizer), "optimizer", "optimizer");

    public static PartKind Search { get; } = new(typeof(ISearch), "search", "search", "method");

    public static PartKind Surrogate { get; } = new(typeof(ISurrogate), "surrogate", "surrogate");

    public static PartKind Executor { get; } = new(typeof(IExecutor), "executor", "simulator", "executor");

    public static PartKind Application { get; } = new(typeof(IApplication), "application", null);

    public static PartKind[] All { get; } =
    [Basis, Hierarchizer, Refinement, Optimizer, Search, Surrogate, Executor, Application];

    /// <summary>
    /// Whether its table may hold the keys of any installed part of the kind. A study thus keeps the keys of its
    /// cluster, say, when it is tried out with another executor.
    /// </summary>
    public bool SharesKeys => this == Executor || this == Search;

    public static PartKind Of(Type contract)
    {
        if (Array.Find(All, kind => kind.Contract == contract) is { } found)
        {
            return found;
        }

        string contracts = string.Join(", ", All.Select(kind => kind.Contract.Name));
        throw new ArgumentException($"{contract.Name} is not one of the contracts {contracts}.");
    }
}
