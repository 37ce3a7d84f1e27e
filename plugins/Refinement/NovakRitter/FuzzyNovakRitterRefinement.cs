namespace PluginSparse.Refinement.NovakRitter;

internal sealed record FuzzyNovakRitterOptions : PartOptions
{
    [Description("The thesis' γ: 0 spreads the points evenly over the cuts, 1 refines only their extrema.")]
    [Range(0.0, 1.0)]
    public double Adaptivity { get; init; } = 0.1;
}

/// <summary>The thesis' algorithm 5.2: Novak and Ritter's criterion twice for each α-cut, for its minimum and its maximum.</summary>
[ExportPart(
    typeof(IRefinement),
    "fuzzy-novak-ritter",
    "Refines towards the minimum and the maximum in each α-cut. The default for fuzzy."
)]
internal sealed class FuzzyNovakRitterRefinement(FuzzyNovakRitterOptions options) : IRefinement
{
    // Each cut is made at least this wide and then enlarged by a tenth, since extrema often lie on its edge.
    private const double LeastWidth = 0.05;
    private const double Enlargement = 1.1;

    private readonly NovakRitterCriterion _criterion = new(options.Adaptivity);
    private readonly List<double[]> _positions = [];

    public GridShape Shape => GridShape.SpatiallyAdaptive;

    public IEnumerable<IReadOnlyList<Node[]>> Propose(RefinementState state)
    {
        double[] values = state.Values[0];
        _positions.AddRange([
            .. Enumerable
                .Range(_positions.Count, state.Grid.Count - _positions.Count)
                .Select(k => state.Basis.Position(state.Grid[k])),
        ]);
        int[] order = [.. _criterion.Order(state).Where(k => !double.IsNaN(values[k]))];
        int[][] rankings =
        [
            .. state
                .Regions.Select(Enlarged)
                .Select(box => Array.FindAll(order, k => box.Contains(_positions[k])))
                .Where(inside => inside.Length > 0)
                .DefaultIfEmpty(order),
        ];
        rankings = [.. rankings.SelectMany(ascending => (int[][])[ascending, [.. ascending.Reverse()]])];
        var taken = new SparseGrid(state.Grid.Dimension);

        // A point that several cuts choose is refined once, and all chosen points form one round.
        while (
            rankings.Select(ranking => _criterion.Best(ranking, values)).Where(point => point >= 0).Distinct().ToArray()
                is { Length: > 0 } chosen
        )
        {
            if (chosen.SelectMany(point => _criterion.Refine(state, point, taken)).ToList() is { Count: > 0 } children)
            {
                yield return children;
            }
        }
    }

    private static Box Enlarged(Box cut)
    {
        double[] Side(int sign) =>
            [
                .. cut.Lower.Zip(cut.Upper, (lower, upper) =>
                    (lower + upper + (sign * Enlargement * Math.Max(upper - lower, LeastWidth))) / 2
                ),
            ];
        return new Box(Side(-1), Side(1));
    }
}
