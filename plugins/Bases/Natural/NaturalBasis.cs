using PluginSparse.Algebra;
using PluginSparse.Splines;

namespace PluginSparse.Bases.Natural;

/// <summary>
/// B-splines whose derivatives of the orders 2 to (p + 1) / 2 vanish at both ends (thesis, section 3.2.4). A spline that
/// reaches over an end takes in its neighbours on that side.
/// </summary>
[ExportPart(
    typeof(IBasis),
    "natural",
    "B-splines with natural boundary conditions, for functions without curvature at the boundary."
)]
internal sealed class NaturalBasis(SplineOptions options) : SplineBasis(options)
{
    public override BasisProperties Properties => BasisProperties.BoundaryPoints | FundamentalIfLinear;

    public override PiecewisePolynomial Function(Node node)
    {
        if (node.Level == 0)
        {
            return NotAKnot(0).Function(node.Index);
        }

        int left = node.Index < Reach ? Reach - 1 : 0;
        int right = node.Index > (1 << node.Level) - Reach ? Reach - 1 : 0;
        NodalSplines splines = Plain(node.Level);
        PiecewisePolynomial[] parts =
        [
            .. Enumerable.Range(node.Index - left, left + 1 + right).Select(splines.Function),
        ];
        double[] Vanishing(double end, int order) =>
            Array.ConvertAll(parts, part => Math.ScaleB(part.Evaluate(end, order), -node.Level * order));
        double[][] rows =
        [
            [.. parts.Select((_, k) => k == left ? 1.0 : 0)],
            .. Enumerable.Range(2, left).Select(order => Vanishing(0, order)),
            .. Enumerable.Range(2, right).Select(order => Vanishing(1, order)),
        ];
        return splines.Combine(node.Index - left, new DenseLu(rows).Solve([1, .. new double[left + right]]));
    }
}
