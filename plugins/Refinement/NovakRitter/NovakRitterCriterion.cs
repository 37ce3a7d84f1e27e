namespace PluginSparse.Refinement.NovakRitter;

/// <summary>The state that both Novak–Ritter criteria keep: the order of the values and how often each point was refined.</summary>
internal sealed class NovakRitterCriterion(double adaptivity)
{
    private readonly List<int> _costs = [];
    private readonly HashSet<int> _exhausted = [];
    private int[] _order = [];

    /// <summary>The points by ascending value, failed ones last.</summary>
    public int[] Order(RefinementState state)
    {
        double[] values = state.Values[0];
        double Key(int k) => double.IsNaN(values[k]) ? double.PositiveInfinity : values[k];
        int Compare(int a, int b) =>
            Key(a) < Key(b) ? -1
            : Key(a) > Key(b) ? 1
            : a - b;
        int known = _order.Length;
        Array.Resize(ref _order, state.Grid.Count);
        for (int k = known; k < _order.Length; k++)
        {
            _order[k] = k;
            _costs.Add(state.Grid.LevelSum(k));
        }

        // The order is nearly right already, for which insertion is fastest; a caller that rescores all points gets a full sort.
        for (int k = 1, moves = 0; k < _order.Length; k++)
        {
            if (Compare(_order[k - 1], _order[k]) > 0)
            {
                if (++moves > 200)
                {
                    Array.Sort(_order, Compare);
                    break;
                }

                int point = _order[k],
                    place = ~Array.BinarySearch(_order, 0, k, point, Comparer<int>.Create(Compare));
                Array.Copy(_order, place, _order, place + 1, k - place);
                _order[place] = point;
            }
        }

        return _order;
    }

    /// <summary>
    /// The point with the least (rank + 1)^γ · (level sum + refinements + 1)^(1 - γ), or -1 if none can be refined.
    /// The rank is the number of points that are at least as good.
    /// </summary>
    public int Best(ReadOnlySpan<int> bestFirst, double[] values)
    {
        (int best, double least, int cheapest) = (-1, double.PositiveInfinity, int.MaxValue);
        for (int place = 0, rank = 0; place < bestFirst.Length; place++)
        {
            // A point that is neither better nor cheaper than an earlier one cannot win.
            int point = bestFirst[place];
            if (_costs[point] >= cheapest || _exhausted.Contains(point))
            {
                continue;
            }

            for (
                rank = Math.Max(rank, place + 1);
                rank < bestFirst.Length && values[bestFirst[rank]].Equals(values[point]);

            )
            {
                rank++;
            }

            double score = (adaptivity * Math.Log(rank + 1)) + ((1 - adaptivity) * Math.Log(_costs[point] + 1));
            (best, least) = score < least ? (point, score) : (best, least);
            cheapest = _costs[point];
        }

        return best;
    }

    /// <summary>In each dimension and to each side, the point's child of the lowest order that is neither in the grid nor taken.</summary>
    public List<Node[]> Refine(RefinementState state, int point, SparseGrid taken)
    {
        List<Node[]> children = [];
        for (int t = 0; t < state.Grid.Dimension; t++)
        {
            foreach (int side in (ReadOnlySpan<int>)[-1, 1])
            {
                Node[] child = state.Grid[point].ToArray();
                Node own = child[t];
                bool outwards = own.Level == 0 && (own.Index == 0) == (side < 0);
                for (int order = 1; !outwards && own.Level + order <= state.MaxLevels[t]; order++)
                {
                    child[t] = new Node(own.Level + order, (own.Index << order) + side);
                    if (state.Grid.IndexOf(child) < 0 && taken.Add(child))
                    {
                        children.Add(child);
                        break;
                    }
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
}
