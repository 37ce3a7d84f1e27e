using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PluginSparse.Kernel;

/// <summary>
/// The grid as a prefix tree over each point's factors, coarsest first, in flat arrays. A term is a prefix times its last
/// factor. Prefixes and terms are stored in one row per last factor: that is the finest and so the most often zero, and a
/// zero factor skips its whole row. What is left are long loops without branches.
/// </summary>
internal sealed unsafe class TermTree
{
    private readonly int[] _dimensions;

    // Prefix 0 is the empty product. The prefixes that end in factor f are 1 + _firstPrefix[f] up to 1 + _firstPrefix[f + 1].
    private readonly int[] _firstPrefix;
    private readonly int[] _parents;

    // The last row holds the terms without any factor.
    private readonly int[] _firstTerm;
    private readonly int[] _termPrefixes;
    private readonly int[] _termPoints;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TermTree(SparseGrid grid, FactorTable factors)
    {
        _dimensions = factors.Dimensions;
        var known = new Dictionary<long, int>();
        List<int> prefixFactors = [],
            prefixParents = [];
        int[] lastFactors = new int[grid.Count],
            prefixes = new int[grid.Count];
        int[] own = new int[grid.Dimension],
            pathFactors = new int[grid.Dimension],
            path = new int[grid.Dimension + 1];
        for (int k = 0, pathLength = 0; k < grid.Count; k++)
        {
            int count = SortedFactors(grid[k], factors, own),
                depth = 0;

            // Neighbours in the grid mostly share their prefix, which saves the look-ups.
            while (depth < pathLength && depth < count - 1 && pathFactors[depth] == own[depth])
            {
                depth++;
            }

            for (; depth < count - 1; depth++)
            {
                long key = (((long)path[depth] * _dimensions.Length) + own[depth]);
                ref int prefix = ref CollectionsMarshal.GetValueRefOrAddDefault(known, key, out bool exists);
                if (!exists)
                {
                    prefixFactors.Add(own[depth]);
                    prefixParents.Add(path[depth]);
                    prefix = prefixFactors.Count;
                }

                (pathFactors[depth], path[depth + 1]) = (own[depth], prefix);
            }

            (pathLength, prefixes[k], lastFactors[k]) = (
                depth,
                path[depth],
                count > 0 ? own[count - 1] : _dimensions.Length
            );
        }

        (_firstPrefix, int[] order) = Buckets.Sort(prefixFactors, _dimensions.Length);
        int[] renumbered = new int[order.Length + 1];
        _parents = new int[order.Length + 1];
        for (int k = 0; k < order.Length; k++)
        {
            renumbered[order[k] + 1] = k + 1;
            _parents[k + 1] = renumbered[prefixParents[order[k]]];
        }

        (_firstTerm, _termPoints) = Buckets.Sort(lastFactors, _dimensions.Length + 1);
        _termPrefixes = lastFactors;
        for (int term = 0; term < _termPoints.Length; term++)
        {
            _termPrefixes[term] = renumbered[prefixes[_termPoints[term]]];
        }
    }

    public int PrefixCount => _parents.Length;

    /// <summary>Puts surpluses from the order of the grid into the order of the terms.</summary>
    public double[] Arrange(double[] surpluses)
    {
        double[] weights = new double[_termPoints.Length];
        for (int term = 0; term < weights.Length; term++)
        {
            weights[term] = surpluses[_termPoints[term]];
        }

        return weights;
    }

    /// <summary>Computes the product of every prefix. All outputs share these.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply<T>(in ActiveFactors<T> active, T* products)
        where T : unmanaged, ILanes<T>
    {
        new Span<T>(products, PrefixCount).Clear();
        products[0] = T.Broadcast(1);
        fixed (int* parents = _parents)
        {
            for (int a = 0; a < active.Count; a++)
            {
                T factor = active.Values[a];
                for (
                    nint n = 1 + _firstPrefix[active.Numbers[a]], end = 1 + _firstPrefix[active.Numbers[a] + 1];
                    n < end;
                    n++
                )
                {
                    products[n] = products[parents[n]] * factor;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Sum<T>(in ActiveFactors<T> active, T* products, double[] weights)
        where T : unmanaged, ILanes<T>
    {
        T total = default;
        fixed (int* prefixes = _termPrefixes)
        fixed (double* weight = weights)
        {
            for (int a = active.Count - 1; a >= 0; a--)
            {
                nint n = _firstTerm[active.Numbers[a]],
                    end = _firstTerm[active.Numbers[a] + 1];

                // Four sums at once hide the latency of the additions.
                T s0 = default,
                    s1 = default,
                    s2 = default,
                    s3 = default;
                for (; n + 4 <= end; n += 4)
                {
                    s0 = T.MultiplyAdd(products[prefixes[n]], T.Broadcast(weight[n]), s0);
                    s1 = T.MultiplyAdd(products[prefixes[n + 1]], T.Broadcast(weight[n + 1]), s1);
                    s2 = T.MultiplyAdd(products[prefixes[n + 2]], T.Broadcast(weight[n + 2]), s2);
                    s3 = T.MultiplyAdd(products[prefixes[n + 3]], T.Broadcast(weight[n + 3]), s3);
                }

                for (; n < end; n++)
                {
                    s0 = T.MultiplyAdd(products[prefixes[n]], T.Broadcast(weight[n]), s0);
                }

                total = T.MultiplyAdd(s0 + s1 + (s2 + s3), active.Values[a], total);
            }
        }

        return total + T.Broadcast(Constant(weights));
    }

    /// <summary>The sum and, from the adjoints of the prefixes in one pass backwards, its whole gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Differentiate<T>(in ActiveFactors<T> active, T* products, double[] weights, T* adjoints, Span<T> gradient)
        where T : unmanaged, ILanes<T>
    {
        new Span<T>(adjoints, PrefixCount).Clear();
        gradient.Clear();
        fixed (
            int* prefixes = _termPrefixes,
                parents = _parents
        )
        fixed (double* weight = weights)
        {
            for (int a = active.Count - 1; a >= 0; a--)
            {
                int number = active.Numbers[a];
                T factor = active.Values[a],
                    s0 = default,
                    s1 = default;
                nint n = _firstTerm[number],
                    end = _firstTerm[number + 1];
                for (; n + 2 <= end; n += 2)
                {
                    Pull(T.Broadcast(weight[n]), prefixes[n], factor, products, adjoints, ref s0);
                    Pull(T.Broadcast(weight[n + 1]), prefixes[n + 1], factor, products, adjoints, ref s1);
                }

                if (n < end)
                {
                    Pull(T.Broadcast(weight[n]), prefixes[n], factor, products, adjoints, ref s0);
                }

                for (n = 1 + _firstPrefix[number], end = 1 + _firstPrefix[number + 1]; n < end; n++)
                {
                    Pull(adjoints[n], parents[n], factor, products, adjoints, ref s1);
                }

                ref T partial = ref gradient[_dimensions[number]];
                partial = T.MultiplyAdd(s0 + s1, active.Slopes[a], partial);
            }
        }

        return adjoints[0] + T.Broadcast(Constant(weights));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pull<T>(T weight, nint prefix, T factor, T* products, T* adjoints, ref T sum)
        where T : unmanaged, ILanes<T>
    {
        sum = T.MultiplyAdd(weight, products[prefix], sum);
        adjoints[prefix] = T.MultiplyAdd(weight, factor, adjoints[prefix]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SortedFactors(ReadOnlySpan<Node> point, FactorTable factors, int[] sorted)
    {
        int count = 0;
        for (int t = 0; t < point.Length; t++)
        {
            int factor = factors.Number(t, point[t]),
                place = count;
            if (factor >= 0)
            {
                for (count++; place > 0 && sorted[place - 1] > factor; place--)
                {
                    sorted[place] = sorted[place - 1];
                }

                sorted[place] = factor;
            }
        }

        return count;
    }

    private double Constant(double[] weights) => _firstTerm[^2] < _firstTerm[^1] ? weights[^1] : 0;
}
