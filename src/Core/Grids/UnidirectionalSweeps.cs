namespace PluginSparse.Grids;

/// <summary>
/// The unidirectional principle: a one-dimensional operator on every pole of the first dimension, then of the second,
/// and so on. It makes the operator of each pattern of nodes once, also for several grids.
/// </summary>
/// <param name="basis">The basis.</param>
/// <param name="create">Makes the operator for a dimension and its nodes; by default their interpolation.</param>
public sealed class UnidirectionalSweeps(TensorBasis basis, Func<int, Node[], PoleOperator>? create = null)
{
    private readonly Dictionary<IBasis, Dictionary<Node[], PoleOperator>> _known = basis
        .Factors.Distinct()
        .ToDictionary(factor => factor, _ => new Dictionary<Node[], PoleOperator>(SequenceComparer<Node>.Instance));

    /// <summary>The sweeps over a grid, as a function that leaves its argument unchanged.</summary>
    public Func<double[], double[]> Over(SparseGrid grid)
    {
        Poles[] poles = Poles.Of(grid);
        PoleOperator[][] operators =
        [
            .. poles.Select((own, t) => own.Patterns.Select(nodes => Operator(t, nodes)).ToArray()),
        ];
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
        Dictionary<Node[], PoleOperator> known = _known[basis.Factors[dimension]];
        return known[nodes] = known.GetValueOrDefault(nodes)
            ?? create?.Invoke(dimension, nodes)
            ?? new PoleMatrix(basis, dimension, nodes).Solve;
    }
}
