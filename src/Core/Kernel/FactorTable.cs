using System.Runtime.CompilerServices;
using PluginSparse.Grids;

namespace PluginSparse.Kernel;

/// <summary>The factors that are not zero at a few points, by ascending number, with one lane per point.</summary>
internal unsafe struct ActiveFactors<T>
    where T : unmanaged
{
    public int Count;
    public int* Numbers;
    public T* Values;

    /// <summary>First derivatives, or null if they are not wanted.</summary>
    public T* Slopes;

    /// <summary>Second derivatives, or null if they are not wanted.</summary>
    public T* Curvatures;
}

/// <summary>
/// Numbers the one-dimensional functions of a grid by level, then dimension, then index. Functions that are constantly 1
/// get no number, since they change no product.
/// </summary>
internal sealed unsafe class FactorTable
{
    private readonly FactorGroup[] _groups;
    private readonly GridAxis[] _axes;
    private readonly int[][] _numbers;

    public FactorTable(SparseGrid grid, TensorBasis basis)
    {
        _axes = GridAxis.Of(grid);
        _numbers = [.. _axes.Select(axis => new int[axis.Nodes.Count])];
        var groups = new List<FactorGroup>();
        var dimensions = new List<int>();
        int[] next = new int[grid.Dimension];
        var functions = new List<PiecewisePolynomial>();
        for (int level = 0; level <= Node.MaxLevel; level++)
        {
            for (int t = 0; t < grid.Dimension; t++)
            {
                functions.Clear();
                for (; next[t] < _axes[t].Nodes.Count && _axes[t].Nodes[next[t]].Level == level; next[t]++)
                {
                    PiecewisePolynomial function = basis.Function(t, _axes[t].Nodes[next[t]]);
                    bool isOne = function.Breaks is [0, 1] && function.Coefficients is [1];
                    _numbers[t][next[t]] = isOne ? -1 : dimensions.Count;
                    if (!isOne)
                    {
                        functions.Add(function);
                        dimensions.Add(t);
                    }
                }

                if (functions.Count > 0)
                {
                    groups.Add(new FactorGroup(t, dimensions.Count - functions.Count, functions));
                }
            }
        }

        (_groups, Dimensions, MostActive) = ([.. groups], [.. dimensions], groups.Sum(group => group.MostPerCell));
    }

    /// <summary>The dimension of each factor.</summary>
    public int[] Dimensions { get; }

    /// <summary>The most factors that are not zero at one point.</summary>
    public int MostActive { get; }

    /// <summary>The number of a node's function, or -1 for the constant.</summary>
    public int Number(int dimension, Node node) => _numbers[dimension][_axes[dimension].IndexOf(node)];

    /// <summary>Evaluates the factors at up to one point per lane. The points follow each other in memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill<T>(double* points, int count, ref ActiveFactors<T> active)
        where T : unmanaged
    {
        int width = sizeof(T) / sizeof(double),
            dimension = _axes.Length,
            found = 0;
        int* numbers = active.Numbers;
        long* lanes = stackalloc long[8];
        foreach (FactorGroup group in _groups)
        {
            // Lanes go in the order of their cells, which keeps the numbers ascending. A point's sum is then rounded
            // in the same way whichever points share its vector.
            int used = 0;
            for (int lane = 0; lane < (width == 1 ? 1 : count); lane++)
            {
                long key = ((long)group.Cell(points[(lane * dimension) + group.Dimension]) << 3) + lane;
                for (int k = 0; key >= 0 && k < used; k++)
                {
                    long other = lanes[k],
                        smaller = (key - other) & ((key - other) >> 63);
                    (lanes[k], key) = (other + smaller, key - smaller);
                }

                lanes[used] = key;
                used += key >= 0 ? 1 : 0;
            }

            int first = found;
            for (int k = 0; k < used; k++)
            {
                int lane = (int)lanes[k] & 7;
                double x = points[(lane * dimension) + group.Dimension];
                foreach ((int factor, int piece) in group.Entries((int)(lanes[k] >> 3)))
                {
                    int place = width == 1 ? first - 1 : found - 1;
                    while (place >= first && numbers[place] != factor)
                    {
                        place--;
                    }

                    if (place < first)
                    {
                        place = found++;
                        numbers[place] = factor;
                        active.Values[place] = default;
                        if (active.Slopes != null)
                        {
                            active.Slopes[place] = default;
                        }
                    }

                    if (active.Slopes == null)
                    {
                        ((double*)(active.Values + place))[lane] = group.Value(piece, x);
                        continue;
                    }

                    (
                        ((double*)(active.Values + place))[lane],
                        ((double*)(active.Slopes + place))[lane],
                        double curvature
                    ) = group.Derivatives(piece, x);
                    if (active.Curvatures != null)
                    {
                        ((double*)(active.Curvatures + place))[lane] = curvature;
                    }
                }
            }
        }

        active.Count = found;
    }
}
