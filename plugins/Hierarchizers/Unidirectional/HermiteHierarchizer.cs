using PluginSparse.Grids;

namespace PluginSparse.Hierarchizers.Unidirectional;

/// <summary>The unidirectional principle with the thesis' Hermite hierarchization (section 4.5.5) on each pole.</summary>
[ExportPart(
    typeof(IHierarchizer),
    "hermite",
    "Carries values and derivatives from level to level: weakly fundamental bases, with chain points and parents added."
)]
internal sealed class HermiteHierarchizer : UnidirectionalHierarchizer
{
    // The claim about the breaks is checked on this many levels; deeper ones are scaled copies in all known bases.
    private const int CheckedLevels = 4;

    public override Suitability Assess(GridShape shape, int points, TensorBasis basis) =>
        !basis.Has(BasisProperties.WeaklyFundamental)
            ? Suitability.Refused($"it needs a weakly fundamental basis, which '{basis.Name}' of this degree is not")
        : !Enumerable.Range(0, basis.Factors.Count).All(t => IsSpline(basis, t))
            ? Suitability.Refused("it needs splines of odd degree whose knots are points of their own level")
        : Suitability.Correct(
            200.0 * points * basis.Factors.Sum(factor => factor.Degree),
            addsPoints: !Chains.AreComplete(shape, basis)
        );

    public override bool TryComplete(SparseGrid grid, TensorBasis basis, int settled, int limit) =>
        new Chains(grid, basis).TryInsert(settled, limit, withParents: true);

    protected override UnidirectionalSweeps Sweeps(TensorBasis basis) =>
        new(basis, (t, nodes) => new HermitePole(basis, t, nodes).Hierarchize);

    private static bool IsSpline(TensorBasis basis, int t)
    {
        IBasis factor = basis.Factors[t];
        HashSet<double> points = [0, 1];
        return int.IsOddInteger(factor.Degree)
            && Enumerable
                .Range(1, CheckedLevels)
                .All(level =>
                {
                    Node[] nodes =
                    [
                        .. Enumerable.Range(0, Subspaces.Width(level)).Select(k => new Node(level, (2 * k) + 1)),
                    ];
                    points.UnionWith(nodes.Select(factor.Point));
                    return nodes.All(node =>
                        basis
                            .Function(t, node)
                            .Breaks.ToArray()
                            .All(knot => points.Any(point => Math.Abs(point - knot) < 1e-14))
                    );
                });
    }
}
