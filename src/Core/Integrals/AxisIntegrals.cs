using PluginSparse.Grids;

namespace PluginSparse.Integrals;

/// <summary>The means and the sparse mass matrix of the functions that a grid has in one dimension.</summary>
internal sealed class AxisIntegrals
{
    private readonly PiecewisePolynomial[] _functions;
    private readonly List<(int Other, double Integral)>[] _overlaps;

    public AxisIntegrals(SparseGrid grid, TensorBasis basis, int dimension, GridAxis axis)
    {
        _functions = [.. axis.Nodes.Select(node => basis.Function(dimension, node))];
        (Nodes, Places) = (
            axis.Nodes,
            [.. Enumerable.Range(0, grid.Count).Select(k => axis.IndexOf(grid[k][dimension]))]
        );
        Means = Array.ConvertAll(_functions, function =>
            IsOne(function) ? 1 : Quadrature.Product(function, PiecewisePolynomial.One)
        );
        _overlaps = Array.ConvertAll(_functions, _ => new List<(int, double)>());
        int[] order = [.. Enumerable.Range(0, _functions.Length).OrderBy(place => _functions[place].Breaks[0])];
        for (int k = 0; k < order.Length; k++)
        {
            for (
                int later = k;
                later < order.Length && _functions[order[later]].Breaks[0] < _functions[order[k]].Breaks[^1];
                later++
            )
            {
                (int a, int b) = (order[k], order[later]);
                double integral =
                    IsOne(_functions[a]) || IsOne(_functions[b])
                        ? Means[a] * Means[b]
                        : Quadrature.Product(_functions[a], _functions[b]);
                _overlaps[a].Add((b, integral));
                _overlaps[b].AddRange(a == b ? [] : [(a, integral)]);
            }
        }
    }

    public IReadOnlyList<Node> Nodes { get; }

    /// <summary>For each grid point, the place of its node.</summary>
    public int[] Places { get; }

    public double[] Means { get; }

    /// <summary>The nodes whose functions add up to the constant 1: the centre, the two ends, or none.</summary>
    public int[] PartitionOfUnity() =>
        IsOne(_functions[0]) ? [0]
        : Nodes is [{ Rank: 0 }, { Rank: 1 }, ..]
        && Enumerable
            .Range(0, 33)
            .All(k => Math.Abs(_functions[0].Evaluate(k / 32.0) + _functions[1].Evaluate(k / 32.0) - 1) < 1e-15)
            ? [0, 1]
        : [];

    public double[] OfPoints(double[] byNode) => Array.ConvertAll(Places, place => byNode[place]);

    /// <summary>The integral of each function over a parameter's range.</summary>
    public double[] InUserUnits(Parameter parameter) =>
        parameter.Scale == Scale.Log && Math.Log(parameter.Upper / parameter.Lower) is double rate
            ? Array.ConvertAll(_functions, function => parameter.Upper * rate * Quadrature.Exponential(function, rate))
            : Algebra.Vectors.Scale(parameter.Upper - parameter.Lower, Means);

    /// <summary>The integrals of one function's products with all functions.</summary>
    public void MassRow(int place, Span<double> row)
    {
        row.Clear();
        foreach ((int other, double integral) in _overlaps[place])
        {
            row[other] = integral;
        }
    }

    /// <summary>The variance of a sum of these functions.</summary>
    public double Variance(double[] weights)
    {
        // The constant adds nothing, and could only swamp the rest in rounding.
        weights = [.. weights.Select((weight, place) => IsOne(_functions[place]) ? 0 : weight)];
        return _overlaps
                .Select((row, place) => weights[place] * row.Sum(entry => entry.Integral * weights[entry.Other]))
                .Sum() - Math.Pow(Algebra.Vectors.Dot(weights, Means), 2);
    }

    private static bool IsOne(PiecewisePolynomial function) =>
        function.Breaks is [0, 1] && function.Coefficients is [1];
}
