using PluginSparse.Splines;

namespace PluginSparse.Bases.WeaklyFundamental;

/// <summary>The shortest sums of neighbouring B-splines that vanish at all coarser points (thesis, section 4.5.4).</summary>
[ExportPart(
    typeof(IBasis),
    "weakly-fundamental",
    "Splines with short supports that vanish at coarser points, with boundary points."
)]
internal class WeaklyFundamentalBasis : SplineBasis
{
    private readonly Lazy<double[]> _parent;

    public WeaklyFundamentalBasis(SplineOptions options)
        : base(options) =>
        _parent = new(() =>
        {
            const int Level = 8;
            const int Index = 129;
            return Weights(Plain(Level), Index - Reach + 1, Index + Reach - 1, Index, Index - Degree + 2);
        });

    public override BasisProperties Properties =>
        BasisProperties.BoundaryPoints | BasisProperties.WeaklyFundamental | FundamentalIfLinear;

    public override PiecewisePolynomial Function(Node node) =>
        node.Level == 0
            ? NotAKnot(0).Function(node.Index)
            : Plain(node.Level).Combine(node.Index - Reach + 1, _parent.Value);

    /// <summary>Weights that give zero at consecutive even points, one fewer than the splines. The largest weight is 1.</summary>
    protected static double[] Weights(NodalSplines splines, int first, int last, int index, int firstZero)
    {
        double[] weights = splines.Solve(
            first,
            [(index, 0, 1), .. Enumerable.Range(0, last - first).Select(k => (firstZero + (2 * k), 0, 0.0))]
        );
        return Algebra.Vectors.Scale(1 / Algebra.Vectors.MaxNorm(weights), weights);
    }
}

/// <summary>
/// The thesis leaves the construction open. A sum that holds one of the first p + 1 not-a-knot splines reaches to 0, so it
/// has more coarse points to vanish at and takes as many more splines; likewise at 1.
/// </summary>
[ExportPart(
    typeof(IBasis),
    "weakly-fundamental-not-a-knot",
    "Weakly fundamental splines with full order; the same space as not-a-knot."
)]
internal sealed class WeaklyFundamentalNotAKnotBasis(SplineOptions options) : WeaklyFundamentalBasis(options)
{
    public override PiecewisePolynomial Function(Node node)
    {
        NodalSplines splines = NotAKnot(node.Level);
        int index = node.Index;
        int mirrored = (1 << node.Level) - index;
        bool atLeft = index - Reach + 1 <= Degree;
        bool atRight = mirrored - Reach + 1 <= Degree;
        if (splines.IsPolynomial)
        {
            return splines.Function(index);
        }

        if (Degree == 1 || !(atLeft || atRight))
        {
            return base.Function(node);
        }

        int first = atLeft ? index / 2 : index - Reach + 1;
        int last = atRight ? (1 << node.Level) - (mirrored / 2) : index + Reach - 1;
        return splines.Combine(first, Weights(splines, first, last, index, atLeft ? 0 : index - Degree + 2));
    }
}
