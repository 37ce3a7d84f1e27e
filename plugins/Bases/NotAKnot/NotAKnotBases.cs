using PluginSparse.Splines;

namespace PluginSparse.Bases.NotAKnot;

/// <summary>B-splines without the knots next to the boundary, which keeps the order p + 1 there (thesis, section 3.2).</summary>
[ExportPart(typeof(IBasis), "not-a-knot", "Not-a-knot B-splines with boundary points; full order everywhere.")]
internal class NotAKnotBasis(SplineOptions options) : SplineBasis(options)
{
    public override BasisProperties Properties => BasisProperties.BoundaryPoints | FundamentalIfLinear;

    public override PiecewisePolynomial Function(Node node) => NotAKnot(node.Level).Function(node.Index);
}

[DefaultPart]
[ExportPart(typeof(IBasis), "not-a-knot-modified", "Not-a-knot B-splines that need no boundary points. The default.")]
internal sealed class ModifiedNotAKnotBasis(SplineOptions options) : NotAKnotBasis(options)
{
    public override BasisProperties Properties => FundamentalIfLinear;

    public override PiecewisePolynomial Function(Node node) =>
        Modified(node, level => NotAKnot(level).ModifiedFirst(), base.Function);
}
