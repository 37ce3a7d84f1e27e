using System.Collections.Concurrent;

namespace PluginSparse;

/// <summary>One basis per dimension. It builds each function once, and is safe across threads.</summary>
public sealed class TensorBasis
{
    private readonly ConcurrentDictionary<Node, PiecewisePolynomial>[] _functions;

    /// <summary>Dimensions that are given the same instance share its functions.</summary>
    public TensorBasis(string name, IReadOnlyList<IBasis> factors)
    {
        Name = name;
        Factors = [.. factors];
        var caches = factors
            .Distinct()
            .ToDictionary(basis => basis, _ => new ConcurrentDictionary<Node, PiecewisePolynomial>());
        _functions = [.. factors.Select(basis => caches[basis])];
    }

    /// <summary>The name by which the study chose the basis.</summary>
    public string Name { get; }

    /// <summary>The basis of each dimension.</summary>
    public IReadOnlyList<IBasis> Factors { get; }

    /// <summary>Whether the bases of all dimensions have these properties.</summary>
    public bool Has(BasisProperties properties) => Factors.All(basis => basis.Properties.HasFlag(properties));

    /// <summary>The function of a node in one dimension.</summary>
    public PiecewisePolynomial Function(int dimension, Node node) =>
        _functions[dimension].GetOrAdd(node, static (key, basis) => basis.Function(key), Factors[dimension]);

    /// <summary>Where a grid point lies in the unit cube.</summary>
    public double[] Position(ReadOnlySpan<Node> point)
    {
        double[] position = new double[point.Length];
        for (int t = 0; t < point.Length; t++)
        {
            position[t] = Factors[t].Point(point[t]);
        }

        return position;
    }
}
