using PluginSparse.Splines;

namespace PluginSparse.Bases.BSpline;

/// <summary>Hierarchical B-splines with a knot at every point (thesis, section 3.1).</summary>
[ExportPart(typeof(IBasis), "bspline", "Uniform B-splines with boundary points; only second order near the boundary.")]
internal class BSplineBasis(SplineOptions options) : SplineBasis(options)
{
    public override BasisProperties Properties => BasisProperties.BoundaryPoints | FundamentalIfLinear;

    public override PiecewisePolynomial Function(Node node) => Plain(node.Level).Function(node.Index);
}

[ExportPart(
    typeof(IBasis),
    "bspline-modified",
    "Uniform B-splines that extrapolate linearly towards the boundary and need no points on it."
)]
internal sealed class ModifiedBSplineBasis(SplineOptions options) : BSplineBasis(options)
{
    public override BasisProperties Properties => FundamentalIfLinear;

    public override PiecewisePolynomial Function(Node node) =>
        Modified(node, level => Plain(level).ModifiedFirst(), base.Function);
}
