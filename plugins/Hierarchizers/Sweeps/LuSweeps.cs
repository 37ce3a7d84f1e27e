using PluginSparse.Grids;

namespace PluginSparse.Hierarchizers.Sweeps;

/// <summary>
/// L⁻¹ along every dimension, then U⁻¹ along every dimension in reverse order. On a downward-closed set of whole levels
/// this is the inverse of the interpolation matrix for any basis: L only moves data to finer levels and U to coarser
/// ones, so nothing passes through a missing point. On other grids it is close to the inverse.
/// </summary>
internal sealed class LuSweeps
{
    private readonly Poles[] _poles;
    private readonly PoleOperator[][] _lower;
    private readonly PoleOperator[][] _upper;

    public LuSweeps(Poles[] polesOfDimensions, TensorBasis basis)
    {
        _poles = polesOfDimensions;
        var known = basis
            .Factors.Distinct()
            .ToDictionary(factor => factor, _ => new Dictionary<Node[], PoleFactors>(SequenceComparer<Node>.Instance));
        PoleFactors[][] factors =
        [
            .. _poles.Select((poles, t) => poles.Patterns.Select(nodes => Factor(t, nodes)).ToArray()),
        ];
        _lower = [.. factors.Select(own => Array.ConvertAll(own, PoleOperator (factor) => factor.Lower))];
        _upper = [.. factors.Select(own => Array.ConvertAll(own, PoleOperator (factor) => factor.Upper))];

        PoleFactors Factor(int t, Node[] nodes)
        {
            if (!known[basis.Factors[t]].TryGetValue(nodes, out PoleFactors? factor))
            {
                int coarse = Array.FindIndex(nodes, node => node.Level == nodes[^1].Level);
                known[basis.Factors[t]][nodes] = factor = new PoleFactors(
                    new PoleMatrix(basis, t, nodes),
                    nodes.Length,
                    coarse > 0 ? Factor(t, nodes[..coarse]) : null
                );
            }

            return factor;
        }
    }

    public double[] Apply(double[] values)
    {
        double[] result = [.. values];
        for (int t = 0; t < _poles.Length; t++)
        {
            _poles[t].Apply(_lower[t], result);
        }

        for (int t = _poles.Length - 1; t >= 0; t--)
        {
            _poles[t].Apply(_upper[t], result);
        }

        return result;
    }
}
