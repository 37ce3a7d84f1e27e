using System.Collections.Concurrent;
using PluginSparse.Splines;

namespace PluginSparse.Bases.Fundamental;

/// <summary>
/// Splines that are 1 at their own point and 0 at all others of their level (thesis, section 4.4.3). Their weights are
/// those of one parent function, which are found on a fine level, far from its ends.
/// </summary>
[ExportPart(
    typeof(IBasis),
    "fundamental",
    "Fundamental splines with boundary points: wide supports, but a triangular system."
)]
internal class FundamentalBasis : SplineBasis
{
    private const int KnotsPerDegree = 9;

    /// <summary>A level with room for the whole support of any function.</summary>
    protected const int RoomyLevel = 10;

    private readonly Lazy<double[]> _parent;

    public FundamentalBasis(SplineOptions options)
        : base(options) =>
        _parent = new(() =>
            Interpolate(
                Plain(RoomyLevel),
                (1 << (RoomyLevel - 1)) - Cutoff,
                (1 << (RoomyLevel - 1)) + Cutoff,
                1 << (RoomyLevel - 1)
            )
        );

    public override BasisProperties Properties => BasisProperties.BoundaryPoints | BasisProperties.Fundamental;

    /// <summary>
    /// The weights fall by about exp(π² / (2p + 2)) per knot: 3.7, 2.3 and 1.9 for p = 3, 5, 7. This many knots away they
    /// are below rounding, so that cutting them off leaves the fundamental property exact.
    /// </summary>
    protected int Cutoff => Degree == 1 ? 0 : (KnotsPerDegree * Degree) + 1;

    public override PiecewisePolynomial Function(Node node)
    {
        // Splines that lie wholly outside [0, 1] add nothing.
        int first = Math.Max(node.Index - Cutoff, 1 - Reach);
        int last = Math.Min(node.Index + Cutoff, (1 << node.Level) + Reach - 1);
        return Plain(node.Level).Combine(first, _parent.Value.AsSpan(first - node.Index + Cutoff, last - first + 1));
    }

    protected static double[] Interpolate(NodalSplines splines, int first, int last, int peak) =>
        splines.Solve(
            first,
            [.. Enumerable.Range(first, last - first + 1).Select(point => (point, 0, point == peak ? 1.0 : 0))]
        );
}

/// <summary>The outermost functions are as straight as they can be towards the boundary (thesis, section 4.4.4).</summary>
[ExportPart(typeof(IBasis), "fundamental-modified", "Fundamental splines that need no boundary points.")]
internal sealed class ModifiedFundamentalBasis : FundamentalBasis
{
    private readonly Lazy<double[]> _outermost;

    public ModifiedFundamentalBasis(SplineOptions options)
        : base(options) =>
        _outermost = new(() =>
            Degree == 1
                ? [2, 1]
                : Plain(RoomyLevel)
                    .Solve(
                        1 - Reach,
                        [
                            (1, 2, 0),
                            .. Enumerable.Range(2, Reach - 1).Select(order => (0, order, 0.0)),
                            .. Enumerable.Range(1, Cutoff + 1).Select(point => (point, 0, point == 1 ? 1.0 : 0)),
                        ]
                    )
        );

    public override BasisProperties Properties => BasisProperties.Fundamental;

    public override PiecewisePolynomial Function(Node node) =>
        Modified(
            node,
            level =>
                Plain(level)
                    .Combine(
                        1 - Reach,
                        _outermost.Value.AsSpan(0, Math.Min(_outermost.Value.Length, (1 << level) + Degree))
                    ),
            base.Function
        );
}

/// <summary>Away from the ends these are the plain fundamental splines, and from some level on they only shrink (thesis, section 4.4.5).</summary>
[ExportPart(
    typeof(IBasis),
    "fundamental-not-a-knot",
    "Fundamental splines with boundary points and full order; the same space as not-a-knot."
)]
internal sealed class FundamentalNotAKnotBasis(SplineOptions options) : FundamentalBasis(options)
{
    private readonly ConcurrentDictionary<(int Left, int Right), double[]> _weights = new();

    public override PiecewisePolynomial Function(Node node)
    {
        int last = 1 << node.Level;
        int far = Cutoff + Degree + 1;
        int left = Math.Min(node.Index, far);
        int right = Math.Min(last - node.Index, far);
        if (left == far && right == far)
        {
            return base.Function(node);
        }

        // The weights depend on the distances to the ends only as far as those lie within the support or a spline beyond it.
        NodalSplines splines = NotAKnot(node.Level);
        int from = node.Index - (left < far ? left : Cutoff);
        int to = node.Index + (right < far ? right : Cutoff);
        return splines.Combine(from, _weights.GetOrAdd((left, right), _ => Interpolate(splines, from, to, node.Index)));
    }
}
