using PluginSparse.Algebra;
using PluginSparse.Grids;

namespace PluginSparse.Hierarchizers.Unidirectional;

/// <summary>
/// Hierarchizes one pole level by level. Between two neighbouring points of the coarser levels their interpolant is one
/// polynomial of degree p, which (p + 1) / 2 derivatives at each of the two determine. So no coarse function is ever
/// evaluated at a fine point, and the work is linear.
/// </summary>
internal sealed class HermitePole
{
    private readonly int _orders;

    // The nodes of the pole, then the two ends, whether or not it has them.
    private readonly double[] _positions;
    private readonly List<(
        int First,
        int Count,
        PoleMatrix Matrix,
        List<(int Node, int Place, double[] Derivatives)> Reach
    )> _levels = [];
    private readonly (int Left, int Right, double[] Weights)[] _cells;

    public HermitePole(TensorBasis basis, int dimension, Node[] nodes)
    {
        IBasis factor = basis.Factors[dimension];
        (_orders, _positions) = ((factor.Degree + 1) / 2, [.. nodes.Select(factor.Point), 0, 1]);
        var places = nodes.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int Place(int level, int index) =>
            index == 0 ? nodes.Length
            : index == 1 << level ? nodes.Length + 1
            : places.TryGetValue(
                new Node(level - int.TrailingZeroCount(index), index >> int.TrailingZeroCount(index)),
                out int place
            )
                ? place
            : throw new HierarchizationException("Hermite hierarchization needs the parents of all grid points");
        _cells =
        [
            .. nodes.Select(
                (node, k) =>
                    node.Level == 0
                        ? (0, 0, [])
                        : Cell(Place(node.Level, node.Index - 1), Place(node.Level, node.Index + 1), _positions[k])
            ),
        ];

        foreach (IGrouping<int, int> level in Enumerable.Range(0, nodes.Length).GroupBy(k => nodes[k].Level))
        {
            int[] known = [.. Enumerable.Range(0, level.Last() + 1), nodes.Length, nodes.Length + 1];
            double[] sorted = Array.ConvertAll(known, place => _positions[place]);
            Array.Sort(sorted, known);
            List<(int, int, double[])> reach = [];
            foreach (int node in level)
            {
                PiecewisePolynomial function = basis.Function(dimension, nodes[node]);
                for (
                    int k = ~Array.BinarySearch(sorted, Math.BitDecrement(function.Breaks[0]));
                    k < sorted.Length && sorted[k] <= function.Breaks[^1];
                    k++
                )
                {
                    reach.Add(
                        (
                            node,
                            known[k],
                            [.. Enumerable.Range(0, _orders).Select(order => function.Evaluate(sorted[k], order))]
                        )
                    );
                }
            }

            _levels.Add(
                (
                    level.First(),
                    level.Count(),
                    new PoleMatrix(basis, dimension, [.. level.Select(k => nodes[k])]),
                    reach
                )
            );
        }
    }

    public void Hierarchize(Span<double> values)
    {
        // At each point so far, the derivatives of the interpolant so far.
        double[] jets = new double[_positions.Length * _orders];
        Span<double> Jet(int place) => jets.AsSpan(place * _orders, _orders);
        foreach ((int first, int count, PoleMatrix matrix, var reach) in _levels)
        {
            for (int node = first; node < first + count; node++)
            {
                (int left, int right, double[] weights) = _cells[node];
                Vectors.Multiply(weights, [.. Jet(left), .. Jet(right)]).CopyTo(Jet(node));
                values[node] -= Jet(node)[0];
            }

            matrix.Solve(values.Slice(first, count));
            foreach ((int node, int place, double[] derivatives) in reach)
            {
                Vectors.AddTo(Jet(place), values[node], derivatives);
            }
        }
    }

    // The matrix that takes the derivatives at both ends of a cell to those of their Hermite interpolant at x.
    private (int, int, double[]) Cell(int left, int right, double x)
    {
        int size = 2 * _orders;
        double half = (_positions[right] - _positions[left]) / 2;
        double Monomial(int power, int order, double u) =>
            order > power
                ? 0
                : Enumerable
                    .Range(power - order + 1, order)
                    .Aggregate(Math.Pow(u, power - order), (product, k) => product * k);
        var transposed = new DenseLu([
            .. Enumerable
                .Range(0, size)
                .Select(power =>
                    Enumerable.Range(0, size).Select(k => Monomial(power, k % _orders, k < _orders ? -1 : 1)).ToArray()
                ),
        ]);
        return (
            left,
            right,
            [
                .. Enumerable
                    .Range(0, _orders)
                    .SelectMany(order =>
                        transposed
                            .Solve([
                                .. Enumerable
                                    .Range(0, size)
                                    .Select(power => Monomial(power, order, ((x - _positions[left]) / half) - 1)),
                            ])
                            .Select((weight, k) => weight * Math.Pow(half, (k % _orders) - order))
                    ),
            ]
        );
    }
}
