namespace PluginSparse.Surrogates;

/// <summary>
/// The kernel of a Gaussian process on the unit cube, which is 1 at distance 0. With k the shape and rₜ the distance
/// along axis t, it is the product of all 1 - wₜ + wₜ k(rₜ). Main effects then count most, pairs of parameters less
/// and triples least, as on a sparse grid. A radial kernel is k(|r|) and has no weights.
/// </summary>
/// <param name="Shape">How it falls with the distance.</param>
/// <param name="IsRadial">Whether it depends on the Euclidean distance alone.</param>
/// <param name="Axes">One for each coordinate.</param>
public sealed record Correlation(KernelShape Shape, bool IsRadial, IReadOnlyList<KernelAxis> Axes)
{
    /// <summary>
    /// A second kernel for small variations on top of the large ones, or null. It has none of its own. With its share s,
    /// the whole kernel is (1 - s) times the first plus s times this one.
    /// </summary>
    public Correlation? Detail { get; init; }

    /// <summary>The share of <see cref="Detail"/>.</summary>
    public double DetailShare { get; init; }
}
