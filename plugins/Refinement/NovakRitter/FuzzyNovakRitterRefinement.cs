namespace PluginSparse.Refinement.NovakRitter;

internal sealed record FuzzyNovakRitterOptions : PartOptions
{
    [Description("The thesis' γ: 0 spreads the points evenly over the cuts, 1 refines only their extrema.")]
    [Range(0.0, 1.0)]
    public double Adaptivity { get; init; } = 0.1;
}

/// <summary>
/// The thesis' algorithm 5.2: Novak and Ritter's criterion twice for each α-cut, for its minimum and its maximum.
/// </summary>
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
    private readonly ValueOrder _order = new();
    private readonly List<double[]> _positions = [];

    public GridShape Shape => GridShape.SpatiallyAdaptive;

    public IEnumerable<IReadOnlyList<Node[]>> Propose(RefinementState state)
    {
        List<int[]> rankings = Rankings(state);
        var taken = new SparseGrid(state.Grid.Dimension);
        while (true)
        {
            // A point that several cuts choose is refined once, and all chosen points form one round.
            int[] chosen = [.. rankings.Select(ranking => Best(ranking, state.Values[0])).OfType<int>().Distinct()];
            if (chosen.Length == 0)
            {
                yield break;
            }

            List<Node[]> children = [.. chosen.SelectMany(point => _criterion.Refine(state, point, taken))];
            if (children.Count > 0)
            {
                yield return children;
            }
        }
    }

    // For each cut, its points by ascending and by descending value. If no cut has any, the whole cube stands in.
    private List<int[]> Rankings(RefinementState state)
    {
        double[] values = state.Values[0];
        _criterion.Update(state.Grid);
        _order.Update(values.AsSpan(0, state.Grid.Count));
        for (int point = _positions.Count; point < state.Grid.Count; point++)
        {
            _positions.Add(state.Basis.Position(state.Grid[point]));
        }

        int[] succeeded = [.. _order.Points.Where(point => !double.IsNaN(values[point]))];
        IEnumerable<int[]> cuts = state
            .Regions.Select(Enlarged)
            .Select(box => Array.FindAll(succeeded, point => box.Contains(_positions[point])))
            .Where(inside => inside.Length > 0);
        List<int[]> rankings = [];
        foreach (int[] ascending in cuts.DefaultIfEmpty(succeeded))
        {
            rankings.Add(ascending);
            rankings.Add([.. ascending.Reverse()]);
        }

        return rankings;
    }

    private int? Best(int[] bestFirst, double[] values)
    {
        int? best = null;
        double leastScore = double.PositiveInfinity;
        int leastCost = int.MaxValue;
        int rank = 0;
        for (int place = 0; place < bestFirst.Length; place++)
        {
            // A point that is neither better nor cheaper than an earlier one cannot win.
            int point = bestFirst[place];
            if (_criterion.Cost(point) >= leastCost || _criterion.IsExhausted(point))
            {
                continue;
            }

            leastCost = _criterion.Cost(point);
            rank = Math.Max(rank, place + 1);
            while (rank < bestFirst.Length && values[bestFirst[rank]] == values[point])
            {
                rank++;
            }

            double score = _criterion.Score(point, rank);
            if (score < leastScore)
            {
                best = point;
                leastScore = score;
            }
        }

        return best;
    }

    private static Box Enlarged(Box cut)
    {
        double[] lower = new double[cut.Lower.Length];
        double[] upper = new double[cut.Lower.Length];
        for (int t = 0; t < lower.Length; t++)
        {
            double width = Enlargement * Math.Max(cut.Upper[t] - cut.Lower[t], LeastWidth);
            lower[t] = (cut.Lower[t] + cut.Upper[t] - width) / 2;
            upper[t] = (cut.Lower[t] + cut.Upper[t] + width) / 2;
        }

        return new Box(lower, upper);
    }
}
