using PluginSparse.Splines;

namespace PluginSparse.Bases.Hat;

internal sealed record HatOptions : PartOptions
{
    [Description("Hat functions have degree 1. For a higher degree, choose bspline.")]
    [Range(1, 1)]
    public int Degree { get; init; } = 1;
}

/// <summary>The classic piecewise linear basis (thesis, chapter 2).</summary>
[ExportPart(
    typeof(IBasis),
    "hat",
    "Piecewise linear functions with boundary points; no overshoot in one dimension, and no derivatives."
)]
internal class HatBasis(HatOptions options) : SplineBasis(new SplineOptions { Degree = options.Degree })
{
    public override BasisProperties Properties => BasisProperties.BoundaryPoints | BasisProperties.Fundamental;

    public override PiecewisePolynomial Function(Node node) => Plain(node.Level).Function(node.Index);
}

[ExportPart(
    typeof(IBasis),
    "hat-modified",
    "Piecewise linear functions that extrapolate towards the boundary; for kinks and jumps."
)]
internal sealed class ModifiedHatBasis(HatOptions options) : HatBasis(options)
{
    public override BasisProperties Properties => BasisProperties.Fundamental;

    public override PiecewisePolynomial Function(Node node) =>
        Modified(node, level => Plain(level).ModifiedFirst(), base.Function);
}
