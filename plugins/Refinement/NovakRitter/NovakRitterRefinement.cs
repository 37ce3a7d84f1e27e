namespace PluginSparse.Refinement.NovakRitter;

internal sealed record NovakRitterOptions : PartOptions
{
    [Description("The thesis' γ: 0 spreads the points evenly, 1 refines only the best. SG++ calls 1 - γ adaptivity.")]
    [Range(0.0, 1.0)]
    public double Adaptivity { get; init; } = 0.15;
}

/// <summary>Novak and Ritter's criterion (1996), as in section 5.2 of the thesis.</summary>
[ExportPart(
    typeof(IRefinement),
    "novak-ritter",
    "Refines where the objective is low and the grid is coarse. The default for optimization."
)]
internal sealed class NovakRitterRefinement(NovakRitterOptions options) : IRefinement
{
    private readonly NovakRitterCriterion _criterion = new(options.Adaptivity);

    public GridShape Shape => GridShape.SpatiallyAdaptive;

    public IEnumerable<IReadOnlyList<Node[]>> Propose(RefinementState state)
    {
        int[] order = _criterion.Order(state);
        var taken = new SparseGrid(state.Grid.Dimension);
        for (int point; (point = _criterion.Best(order, state.Values[0])) >= 0; )
        {
            if (_criterion.Refine(state, point, taken) is { Count: > 0 } children)
            {
                yield return children;
            }
        }
    }
}
