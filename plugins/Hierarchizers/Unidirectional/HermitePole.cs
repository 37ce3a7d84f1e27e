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
    private readonly Level[] _levels;

    // Null for a node on the boundary.
    private readonly Cell?[] _cells;

    public HermitePole(TensorBasis basis, int dimension, Node[] nodes)
    {
        IBasis factor = basis.Factors[dimension];
        _orders = (factor.Degree + 1) / 2;
        _positions = [.. nodes.Select(factor.Point), 0, 1];
        var places = nodes.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        _cells = [.. nodes.Select(node => node.Level == 0 ? null : CellOf(node, places))];
        _levels =
        [
            .. Enumerable
                .Range(0, nodes.Length)
                .GroupBy(k => nodes[k].Level)
                .Select(level => LevelOf(basis, dimension, nodes, [.. level])),
        ];
    }

    public void Hierarchize(Span<double> values)
    {
        // At each point so far, the derivatives of the interpolant so far.
        double[] jets = new double[_positions.Length * _orders];
        Span<double> Jet(int place) => jets.AsSpan(place * _orders, _orders);
        foreach (Level level in _levels)
        {
            for (int node = level.First; node < level.First + level.Count; node++)
            {
                if (_cells[node] is { } cell)
                {
                    Vectors.Multiply(cell.Weights, [.. Jet(cell.Left), .. Jet(cell.Right)]).CopyTo(Jet(node));
                    values[node] -= Jet(node)[0];
                }
            }

            level.Matrix.Solve(values.Slice(level.First, level.Count));
            foreach (Effect effect in level.Effects)
            {
                Vectors.AddTo(Jet(effect.Place), values[effect.Node], effect.Derivatives);
            }
        }
    }

    // Where in the positions the point index / 2^level stands.
    private static int Place(int level, int index, Dictionary<Node, int> places)
    {
        if (index == 0 || index == 1 << level)
        {
            return places.Count + (index == 0 ? 0 : 1);
        }

        int halvings = int.TrailingZeroCount(index);
        return places.TryGetValue(new Node(level - halvings, index >> halvings), out int place)
            ? place
            : throw new HierarchizationException("Hermite hierarchization needs the parents of all grid points");
    }

    // A derivative of u to a power.
    private static double Monomial(int power, int order, double u)
    {
        if (order > power)
        {
            return 0;
        }

        IEnumerable<int> factors = Enumerable.Range(power - order + 1, order);
        return factors.Aggregate(Math.Pow(u, power - order), (product, k) => product * k);
    }

    private Cell CellOf(Node node, Dictionary<Node, int> places)
    {
        int left = Place(node.Level, node.Index - 1, places);
        int right = Place(node.Level, node.Index + 1, places);

        // The polynomials are in u, which runs from -1 to 1 over the cell.
        double half = (_positions[right] - _positions[left]) / 2;
        double u = ((_positions[places[node]] - _positions[left]) / half) - 1;
        int[] powers = [.. Enumerable.Range(0, 2 * _orders)];
        double[] AtEnds(int power) => Array.ConvertAll(powers, k => Monomial(power, k % _orders, k < _orders ? -1 : 1));
        var transposed = new DenseLu(Array.ConvertAll(powers, AtEnds));
        List<double> weights = [];
        for (int order = 0; order < _orders; order++)
        {
            double[] row = transposed.Solve(Array.ConvertAll(powers, power => Monomial(power, order, u)));
            weights.AddRange(row.Select((weight, k) => weight * Math.Pow(half, (k % _orders) - order)));
        }

        return new Cell(left, right, [.. weights]);
    }

    private Level LevelOf(TensorBasis basis, int dimension, Node[] nodes, int[] members)
    {
        int[] known = [.. Enumerable.Range(0, members[^1] + 1), nodes.Length, nodes.Length + 1];
        double[] sorted = Array.ConvertAll(known, place => _positions[place]);
        Array.Sort(sorted, known);
        List<Effect> effects = [];
        foreach (int node in members)
        {
            PiecewisePolynomial function = basis.Function(dimension, nodes[node]);
            int first = ~Array.BinarySearch(sorted, Math.BitDecrement(function.Breaks[0]));
            for (int k = first; k < sorted.Length && sorted[k] <= function.Breaks[^1]; k++)
            {
                double[] derivatives =
                [
                    .. Enumerable.Range(0, _orders).Select(order => function.Evaluate(sorted[k], order)),
                ];
                effects.Add(new Effect(node, known[k], derivatives));
            }
        }

        var matrix = new PoleMatrix(basis, dimension, [.. members.Select(k => nodes[k])]);
        return new Level(members[0], members.Length, matrix, effects);
    }

    /// <summary>A node's coarser neighbours, and the matrix that takes the derivatives at both to those at the node.</summary>
    private sealed record Cell(int Left, int Right, double[] Weights);

    /// <summary>The nodes of one level, their interpolation matrix, and what their functions add at the points so far.</summary>
    private sealed record Level(int First, int Count, PoleMatrix Matrix, List<Effect> Effects);

    /// <summary>The derivatives of a node's function at a point.</summary>
    private readonly record struct Effect(int Node, int Place, double[] Derivatives);
}
