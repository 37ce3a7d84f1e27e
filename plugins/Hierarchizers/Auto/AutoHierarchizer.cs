using PluginSparse.Grids;

namespace PluginSparse.Hierarchizers.Auto;

/// <summary>Asks all other hierarchizers and takes the cheapest correct one; if that fails, the next.</summary>
[DefaultPart]
[ExportPart(
    typeof(IHierarchizer),
    Name,
    "The fastest installed hierarchizer that is correct for the grid and the basis. The default."
)]
internal sealed class AutoHierarchizer(IPartProvider parts) : IHierarchizer
{
    private const string Name = "auto";
    private const string NoneFits = "no installed hierarchizer is correct for this grid and basis";

    private readonly IHierarchizer[] _others =
    [
        .. parts.Names<IHierarchizer>().Where(name => name != Name).Select(parts.Create<IHierarchizer>),
    ];

    public Suitability Assess(GridShape shape, int points, TensorBasis basis) =>
        Ranked(shape, points, basis).FirstOrDefault()?.Assess(shape, points, basis) ?? Suitability.Refused(NoneFits);

    public double[][] Hierarchize(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> values)
    {
        HierarchizationException? first = null;
        foreach (IHierarchizer hierarchizer in Ranked(LevelSet.ShapeOf(grid), grid.Count, basis))
        {
            try
            {
                return hierarchizer.Hierarchize(grid, basis, values);
            }
            catch (HierarchizationException error)
            {
                first ??= error;
            }
        }

        throw first ?? new HierarchizationException(NoneFits);
    }

    // A method that adds points is never chosen unasked: each point is a run that the user pays for.
    private IEnumerable<IHierarchizer> Ranked(GridShape shape, int points, TensorBasis basis) =>
        from hierarchizer in _others
        let suitability = hierarchizer.Assess(shape, points, basis)
        where suitability is { Refusal: null, AddsPoints: false }
        orderby suitability.Cost
        select hierarchizer;
}
