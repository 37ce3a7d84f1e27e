using System.Runtime.CompilerServices;
using PluginSparse.Grids;
using PluginSparse.Splines;

namespace PluginSparse.Kernel;

/// <summary>
/// Numbers the factors of a grid, which are its one-dimensional functions. The two children of a node make a pair, as
/// do the two ends; pair p has the factors 2p and 2p + 1, of which the grid may lack one. Pairs are numbered by level,
/// then dimension, then index. A function that is constantly 1 gets no number, since it changes no product.
/// </summary>
internal sealed unsafe class FactorTable
{
    // Levels share a band up to this many factors. That saves look-ups, but stores each piece once per finer cell.
    private const int MostFactorsPerBand = 80;

    // A pair whose supports span more than this is needed at so many points that a test for it does not pay.
    private const double WidestNarrowSupport = 0.5;

    private readonly GridAxis[] _axes;
    private readonly int[][] _numbers;
    private readonly FactorBand[] _bands;
    private readonly List<(int Dimension, double Left, double Right)> _pairs = [];

    public FactorTable(SparseGrid grid, TensorBasis basis)
    {
        _axes = GridAxis.Of(grid);
        _numbers = Array.ConvertAll(_axes, axis => new int[axis.Nodes.Count]);
        var bands = new List<FactorBand>();
        var openBands = Array.ConvertAll(_axes, _ => new List<(int Number, PiecewisePolynomial Function)>());
        int[] nextPlaces = new int[grid.Dimension];
        for (int level = 0; level <= Node.MaxLevel; level++)
        {
            for (int t = 0; t < grid.Dimension; t++)
            {
                List<(int, PiecewisePolynomial)> factors = NumberLevel(basis, t, level, ref nextPlaces[t]);
                if (openBands[t].Count > 0 && openBands[t].Count + factors.Count > MostFactorsPerBand)
                {
                    bands.Add(new FactorBand(t, openBands[t]));
                    openBands[t].Clear();
                }

                openBands[t].AddRange(factors);
                if (level == Node.MaxLevel && openBands[t].Count > 0)
                {
                    bands.Add(new FactorBand(t, openBands[t]));
                }
            }
        }

        _bands = [.. bands];
        Dimensions = [.. _pairs.Select(pair => pair.Dimension)];
    }

    public IReadOnlyList<GridAxis> Axes => _axes;

    public int PairCount => Dimensions.Length;

    /// <summary>The dimension of each pair.</summary>
    public int[] Dimensions { get; }

    /// <summary>The multiply-adds with which the values at a point are found, on average.</summary>
    public double MultiplyAdds => _bands.Sum(band => band.MultiplyAdds);

    /// <summary>The number of a node's function, or -1 for the constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Number(int dimension, Node node) => _numbers[dimension][_axes[dimension].IndexOf(node)];

    /// <summary>Whether both factors of a pair are zero at most points.</summary>
    public bool IsNarrow(int pair) => _pairs[pair].Right - _pairs[pair].Left <= WidestNarrowSupport;

    /// <summary>Evaluates the factors at one point per lane, and lists the pairs that are not zero.</summary>
    /// <param name="points">The points.</param>
    /// <param name="active">Receives the pairs.</param>
    /// <param name="values">By factor, and zero so far.</param>
    /// <param name="slopes">Likewise the first derivatives, or null.</param>
    /// <param name="curvatures">Likewise the second derivatives, or null.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill<T>(PointBlock points, ref ActivePairs active, T* values, T* slopes, T* curvatures)
        where T : unmanaged
    {
        foreach (FactorBand band in _bands)
        {
            band.Fill(points, active, values, slopes, curvatures);
        }

        active.List();
    }

    private List<(int, PiecewisePolynomial)> NumberLevel(TensorBasis basis, int dimension, int level, ref int place)
    {
        IReadOnlyList<Node> nodes = _axes[dimension].Nodes;
        var factors = new List<(int, PiecewisePolynomial)>();
        int lastFamily = -1;
        for (; place < nodes.Count && nodes[place].Level == level; place++)
        {
            PiecewisePolynomial function = basis.Function(dimension, nodes[place]);
            if (Polynomials.IsOne(function))
            {
                _numbers[dimension][place] = -1;
                continue;
            }

            int placeInLevel = nodes[place].Rank - Subspaces.FirstRank(level);
            if (placeInLevel / 2 != lastFamily)
            {
                lastFamily = placeInLevel / 2;
                _pairs.Add((dimension, 1, 0));
            }

            (_, double left, double right) = _pairs[^1];
            _pairs[^1] = (dimension, Math.Min(left, function.Breaks[0]), Math.Max(right, function.Breaks[^1]));
            int number = (2 * (_pairs.Count - 1)) + (placeInLevel % 2);
            _numbers[dimension][place] = number;
            factors.Add((number, function));
        }

        return factors;
    }
}
