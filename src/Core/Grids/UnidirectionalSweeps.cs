namespace PluginSparse.Grids;

/// <summary>
/// The unidirectional principle: a one-dimensional operator on every pole of the first dimension, then of the second,
/// and so on. It makes the operator of each pattern of nodes once, also for several grids.
/// </summary>
/// <param name="basis">The basis.</param>
/// <param name="create">Makes the operator for a dimension and its nodes; by default their interpolation.</param>
public sealed class UnidirectionalSweeps(TensorBasis basis, Func<int, Node[], PoleOperator>? create = null)
{
    private readonly Dictionary<IBasis, Dictionary<Node[], PoleOperator>> _known = [];

    /// <summary>The sweeps over a grid, as a function that leaves its argument unchanged.</summary>
    public Func<double[], double[]> Over(SparseGrid grid)
    {
        Poles[] poles = Poles.Of(grid);
        var operators = new PoleOperator[poles.Length][];
        for (int t = 0; t < poles.Length; t++)
        {
            operators[t] = [.. poles[t].Patterns.Select(nodes => Operator(t, nodes))];
        }

        return values =>
        {
            double[] result = [.. values];
            for (int t = 0; t < poles.Length; t++)
            {
                poles[t].Apply(operators[t], result);
            }

            return result;
        };
    }

    private PoleOperator Operator(int dimension, Node[] nodes)
    {
        IBasis factor = basis.Factors[dimension];
        _known.TryAdd(factor, new(SequenceComparer<Node>.Instance));
        if (!_known[factor].TryGetValue(nodes, out PoleOperator? known))
        {
            known = create is null ? new PoleMatrix(basis, dimension, nodes).Solve : create(dimension, nodes);
            _known[factor].Add(nodes, known);
        }

        return known;
    }
}
