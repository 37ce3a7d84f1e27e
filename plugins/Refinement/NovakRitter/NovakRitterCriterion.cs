namespace PluginSparse.Refinement.NovakRitter;

/// <summary>What both Novak–Ritter criteria share: the score of a point, and the children that refining it adds.</summary>
internal sealed class NovakRitterCriterion(double adaptivity)
{
    private readonly List<int> _costs = [];
    private readonly HashSet<int> _exhausted = [];

    /// <summary>Takes in the points that the grid has gained.</summary>
    public void Update(SparseGrid grid)
    {
        for (int point = _costs.Count; point < grid.Count; point++)
        {
            _costs.Add(grid.LevelSum(point));
        }
    }

    /// <summary>A point's level sum plus the number of its refinements.</summary>
    public int Cost(int point) => _costs[point];

    /// <summary>Whether a point has been found to have no children left.</summary>
    public bool IsExhausted(int point) => _exhausted.Contains(point);

    /// <summary>The logarithm of (rank + 1)^γ · (cost + 1)^(1 - γ). The point with the least is refined.</summary>
    /// <param name="point">The point.</param>
    /// <param name="rank">How many points are at least as good.</param>
    public double Score(int point, int rank) =>
        (adaptivity * Math.Log(rank + 1)) + ((1 - adaptivity) * Math.Log(_costs[point] + 1));

    /// <summary>In each dimension and to each side, the coarsest child that is neither in the grid nor taken.</summary>
    public List<Node[]> Refine(RefinementState state, int point, SparseGrid taken)
    {
        List<Node[]> children = [];
        for (int t = 0; t < state.Grid.Dimension; t++)
        {
            foreach (int side in (ReadOnlySpan<int>)[-1, 1])
            {
                if (TakeChild(state, point, t, side, taken) is { } child)
                {
                    children.Add(child);
                }
            }
        }

        _costs[point]++;
        if (children.Count == 0)
        {
            _exhausted.Add(point);
        }

        return children;
    }

    private static Node[]? TakeChild(RefinementState state, int point, int dimension, int side, SparseGrid taken)
    {
        Node[] child = state.Grid[point].ToArray();
        Node own = child[dimension];
        int outwards = own.Index == 0 ? -1 : 1;
        if (own.Level == 0 && side == outwards)
        {
            return null;
        }

        for (int order = 1; own.Level + order <= state.MaxLevels[dimension]; order++)
        {
            child[dimension] = new Node(own.Level + order, (own.Index << order) + side);
            if (state.Grid.IndexOf(child) < 0 && taken.Add(child))
            {
                return child;
            }
        }

        return null;
    }
}
