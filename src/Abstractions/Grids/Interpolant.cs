namespace PluginSparse;

/// <summary>The data of a surrogate on the unit cube: a weighted sum of one basis function per grid point.</summary>
/// <param name="Grid">The points.</param>
/// <param name="Basis">The functions.</param>
/// <param name="Outputs">The name of each output.</param>
/// <param name="Surpluses">For each output, the weight of each grid point.</param>
public sealed record Interpolant(
    SparseGrid Grid,
    TensorBasis Basis,
    IReadOnlyList<string> Outputs,
    IReadOnlyList<double[]> Surpluses
);
