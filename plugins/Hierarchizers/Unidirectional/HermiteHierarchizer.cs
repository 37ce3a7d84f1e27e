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

    private const double SamePoint = 1e-14;
    private const double CostPerDegree = 200;

    public override Suitability Assess(GridShape shape, int points, TensorBasis basis)
    {
        if (!basis.Has(BasisProperties.WeaklyFundamental))
        {
            return Suitability.Refused(
                $"it needs a weakly fundamental basis, which '{basis.Name}' of this degree is not"
            );
        }

        if (!Enumerable.Range(0, basis.Factors.Count).All(t => IsSpline(basis, t)))
        {
            return Suitability.Refused("it needs splines of odd degree whose knots are points of their own level");
        }

        double cost = CostPerDegree * points * basis.Factors.Sum(factor => factor.Degree);
        return Suitability.Correct(cost, addsPoints: !Chains.AreComplete(shape, basis));
    }

    public override bool TryComplete(SparseGrid grid, TensorBasis basis, int settled, int limit) =>
        new Chains(grid, basis).TryInsert(settled, limit, withParents: true);

    protected override UnidirectionalSweeps Sweeps(TensorBasis basis) =>
        new(basis, (t, nodes) => new HermitePole(basis, t, nodes).Hierarchize);

    private static bool IsSpline(TensorBasis basis, int t)
    {
        IBasis factor = basis.Factors[t];
        if (int.IsEvenInteger(factor.Degree))
        {
            return false;
        }

        HashSet<double> points = [0, 1];
        bool IsPoint(double knot) => points.Any(point => Math.Abs(point - knot) < SamePoint);
        for (int level = 1; level <= CheckedLevels; level++)
        {
            Node[] nodes = [.. Enumerable.Range(0, Subspaces.Width(level)).Select(k => new Node(level, (2 * k) + 1))];
            points.UnionWith(nodes.Select(factor.Point));
            if (!nodes.SelectMany(node => basis.Function(t, node).Breaks.ToArray()).All(IsPoint))
            {
                return false;
            }
        }

        return true;
    }
}
