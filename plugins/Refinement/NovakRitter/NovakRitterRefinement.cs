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
    private readonly ValueOrder _order = new();

    // For each cost, its points by value. Only the first of each can have the least score.
    private readonly SortedList<int, PriorityQueue<int, (double, int)>> _byCost = [];

    public GridShape Shape => GridShape.SpatiallyAdaptive;

    public IEnumerable<IReadOnlyList<Node[]>> Propose(RefinementState state)
    {
        _criterion.Update(state.Grid);
        int known = _order.Update(state.Values[0].AsSpan(0, state.Grid.Count));
        if (known == 0)
        {
            _byCost.Clear();
        }

        for (int point = known; point < _order.Count; point++)
        {
            Queue(point);
        }

        var taken = new SparseGrid(state.Grid.Dimension);
        while (TakeBest() is int best)
        {
            List<Node[]> children = _criterion.Refine(state, best, taken);
            Queue(best);
            if (children.Count > 0)
            {
                yield return children;
            }
        }
    }

    private void Queue(int point)
    {
        if (_criterion.IsExhausted(point))
        {
            return;
        }

        if (!_byCost.TryGetValue(_criterion.Cost(point), out PriorityQueue<int, (double, int)>? queue))
        {
            queue = new();
            _byCost.Add(_criterion.Cost(point), queue);
        }

        queue.Enqueue(point, _order.Entry(point));
    }

    private int? TakeBest()
    {
        PriorityQueue<int, (double, int)>? winner = null;
        double leastScore = double.PositiveInfinity;
        (double, int) bestEntry = (double.PositiveInfinity, int.MaxValue);
        foreach (PriorityQueue<int, (double, int)> queue in _byCost.Values)
        {
            // A point that is both worse and costlier than another cannot win.
            if (!queue.TryPeek(out int point, out (double, int) entry) || entry.CompareTo(bestEntry) > 0)
            {
                continue;
            }

            bestEntry = entry;
            double score = _criterion.Score(point, _order.Rank(point));
            if (score <= leastScore)
            {
                winner = queue;
                leastScore = score;
            }
        }

        return winner?.Dequeue();
    }
}
