using PluginSparse.Splines;

namespace PluginSparse.Bases.ClenshawCurtis;

/// <summary>B-splines on Chebyshev points, which crowd towards the boundary (thesis, sections 3.1.4 and 3.2.3).</summary>
internal abstract class ChebyshevBasis(SplineOptions options, bool notAKnot, bool modified) : SplineBasis(options)
{
    public override BasisProperties Properties =>
        FundamentalIfLinear | (modified ? BasisProperties.None : BasisProperties.BoundaryPoints);

    protected override Spacing Spacing => Spacing.ClenshawCurtis;

    public override PiecewisePolynomial Function(Node node) =>
        modified ? Modified(node, level => Splines(level).ModifiedFirst(), Unmodified) : Unmodified(node);

    private PiecewisePolynomial Unmodified(Node node) => Splines(node.Level).Function(node.Index);

    private NodalSplines Splines(int level) => notAKnot ? NotAKnot(level) : Plain(level);
}

[ExportPart(typeof(IBasis), "clenshaw-curtis", "B-splines on Chebyshev points, with boundary points.")]
internal sealed class PlainBasis(SplineOptions options) : ChebyshevBasis(options, notAKnot: false, modified: false);

[ExportPart(typeof(IBasis), "clenshaw-curtis-modified", "B-splines on Chebyshev points that need no boundary points.")]
internal sealed class ModifiedBasis(SplineOptions options) : ChebyshevBasis(options, notAKnot: false, modified: true);

[ExportPart(
    typeof(IBasis),
    "clenshaw-curtis-not-a-knot",
    "Not-a-knot B-splines on Chebyshev points, with boundary points."
)]
internal sealed class NotAKnotBasis(SplineOptions options) : ChebyshevBasis(options, notAKnot: true, modified: false);

[ExportPart(
    typeof(IBasis),
    "clenshaw-curtis-not-a-knot-modified",
    "Not-a-knot B-splines on Chebyshev points that need no boundary points; accurate up to the boundary."
)]
internal sealed class ModifiedNotAKnotBasis(SplineOptions options)
    : ChebyshevBasis(options, notAKnot: true, modified: true);
