using System.Runtime.CompilerServices;

namespace PluginSparse.Kernel;

/// <summary>
/// The terms of the sum in one row per pair of last factors. Those are the finest and so the most often zero, and a
/// pair that is zero skips its whole row. An entry of a row is a prefix with a weight for each factor of the pair, so
/// that a prefix is loaded once for two terms. A row is cut into segments, each of which is skipped if the pair that
/// guards it is zero. What is left are long loops without branches.
/// </summary>
internal sealed unsafe class TermRows
{
    // A shorter run of entries is summed sooner than a test for it is mispredicted.
    private const int ShortestGuardedRun = 12;

    private readonly int[] _firstSegment;
    private readonly Segment[] _segments;
    private readonly int[] _prefixOfEntry;

    // The weights of entry e are 2e and 2e + 1. The term without any factor comes last.
    private readonly int[] _weightOfPoint;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TermRows(SparseGrid grid, FactorTable factors)
    {
        int[] prefixes = new int[grid.Count];
        int[] lastFactors = new int[grid.Count];
        Prefixes = new Prefixes(grid, factors, prefixes, lastFactors);
        (int[] rowStarts, int[] points) = SortByRowAndPrefix(prefixes, lastFactors, factors.PairCount);

        var layout = new Layout(prefixes, lastFactors);
        _firstSegment = new int[factors.PairCount + 1];
        for (int pair = 0; pair < factors.PairCount; pair++)
        {
            LayOutRow(pair, points.AsSpan(rowStarts[pair]..rowStarts[pair + 1]), prefixes, factors, layout);
            _firstSegment[pair + 1] = layout.Segments.Count;
        }

        _segments = [.. layout.Segments];
        _prefixOfEntry = [.. layout.PrefixOfEntry];
        _weightOfPoint = layout.WeightOfPoint;
        foreach (int constant in points.AsSpan(rowStarts[factors.PairCount]))
        {
            _weightOfPoint[constant] = 2 * _prefixOfEntry.Length;
        }
    }

    public Prefixes Prefixes { get; }

    /// <summary>Puts surpluses from the order of the grid into that of the entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Arrange(double[] surpluses)
    {
        double[] weights = new double[(2 * _prefixOfEntry.Length) + 1];
        for (int k = 0; k < surpluses.Length; k++)
        {
            weights[_weightOfPoint[k]] += surpluses[k];
        }

        return weights;
    }

    /// <summary>The multiplications and multiply-adds of one lane in the prefixes and in one <see cref="Sum"/>.</summary>
    public long CountMultiplyAdds(in ActivePairs active)
    {
        long count = 0;
        foreach (int pair in active.Listed)
        {
            count += Prefixes.CountOf(pair) + 2;
            foreach (Segment segment in _segments.AsSpan(_firstSegment[pair].._firstSegment[pair + 1]))
            {
                count += active.IsMarked(segment.Guard) ? 2 * (segment.End - segment.Start) : 0;
            }
        }

        return count;
    }

    /// <summary>The sum with these weights, from the values of the factors and the prefixes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Sum<T>(in Workspace<T> work, double[] weights)
        where T : unmanaged, ILanes<T>
    {
        T total = default;
        T* products = work.Products;
        ReadOnlySpan<int> active = work.Active.Listed;
        fixed (int* prefixes = _prefixOfEntry)
        fixed (int* firstSegment = _firstSegment)
        fixed (Segment* segments = _segments)
        fixed (double* weight = weights)
        {
            // The finest terms are the smallest, so they are added first.
            for (int place = active.Length - 1; place >= 0; place--)
            {
                // Separate sums over the even and the odd entries hide the latency of the additions.
                T evenLeft = default;
                T evenRight = default;
                T oddLeft = default;
                T oddRight = default;
                nint pair = active[place];
                Segment* rowEnd = segments + firstSegment[pair + 1];
                for (Segment* segment = segments + firstSegment[pair]; segment < rowEnd; segment++)
                {
                    if (!work.Active.IsMarked(segment->Guard))
                    {
                        continue;
                    }

                    double* next = weight + (2 * (nint)segment->Start);
                    int* end = prefixes + segment->End;
                    for (int* prefix = prefixes + segment->Start; prefix < end; prefix += 2, next += 4)
                    {
                        T even = products[prefix[0]];
                        T.AddProduct(ref evenLeft, even, T.Broadcast(next[0]));
                        T.AddProduct(ref evenRight, even, T.Broadcast(next[1]));
                        T odd = products[prefix[1]];
                        T.AddProduct(ref oddLeft, odd, T.Broadcast(next[2]));
                        T.AddProduct(ref oddRight, odd, T.Broadcast(next[3]));
                    }
                }

                T* factors = work.Values + (2 * pair);
                total += ((evenLeft + oddLeft) * factors[0]) + ((evenRight + oddRight) * factors[1]);
            }
        }

        return total + T.Broadcast(weights[^1]);
    }

    /// <summary>The sum and, from the adjoints of the prefixes in one pass backwards, its whole gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Differentiate<T>(in Workspace<T> work, double[] weights, int[] dimensions)
        where T : unmanaged, ILanes<T>
    {
        // The adjoints of the other prefixes are written too, but never read.
        ReadOnlySpan<int> active = work.Active.Listed;
        work.Adjoints[0] = default;
        work.Gradient.Clear();
        foreach (int pair in active)
        {
            Prefixes.Clear(pair, work.Adjoints);
        }

        for (int place = active.Length - 1; place >= 0; place--)
        {
            int pair = active[place];
            ref T partial = ref work.Gradient[dimensions[pair]];
            partial += PullBack(pair, work, weights);
            if (Prefixes.CountOf(pair) > 0)
            {
                partial += Prefixes.PullBack(pair, work);
            }
        }

        return work.Adjoints[0] + T.Broadcast(weights[^1]);
    }

    // Adds a row's terms to the adjoints of their prefixes, and returns their derivative along the pair's dimension.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T PullBack<T>(nint pair, in Workspace<T> work, double[] weights)
        where T : unmanaged, ILanes<T>
    {
        T* products = work.Products;
        T* adjoints = work.Adjoints;
        T left = work.Values[2 * pair];
        T right = work.Values[(2 * pair) + 1];
        T leftSum = default;
        T rightSum = default;
        fixed (int* prefixes = _prefixOfEntry)
        fixed (double* weight = weights)
        {
            for (int place = _firstSegment[pair]; place < _firstSegment[pair + 1]; place++)
            {
                Segment segment = _segments[place];
                nint end = work.Active.IsMarked(segment.Guard) ? segment.End : segment.Start;
                for (nint entry = segment.Start; entry < end; entry++)
                {
                    nint prefix = prefixes[entry];
                    T leftWeight = T.Broadcast(weight[2 * entry]);
                    T rightWeight = T.Broadcast(weight[(2 * entry) + 1]);
                    T product = products[prefix];
                    T.AddProduct(ref leftSum, leftWeight, product);
                    T.AddProduct(ref rightSum, rightWeight, product);
                    T adjoint = adjoints[prefix];
                    T.AddProduct(ref adjoint, leftWeight, left);
                    T.AddProduct(ref adjoint, rightWeight, right);
                    adjoints[prefix] = adjoint;
                }
            }
        }

        return (leftSum * work.Slopes[2 * pair]) + (rightSum * work.Slopes[(2 * pair) + 1]);
    }

    // Points without any factor make up a last row.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] RowStarts, int[] Points) SortByRowAndPrefix(int[] prefixes, int[] lastFactors, int pairs)
    {
        (_, int[] byPrefix) = Buckets.Sort(prefixes, Prefixes.Count);
        int[] rows = new int[byPrefix.Length];
        for (int k = 0; k < rows.Length; k++)
        {
            int factor = lastFactors[byPrefix[k]];
            rows[k] = factor < 0 ? pairs : factor / 2;
        }

        (int[] rowStarts, int[] points) = Buckets.Sort(rows, pairs + 1);
        for (int k = 0; k < points.Length; k++)
        {
            points[k] = byPrefix[points[k]];
        }

        return (rowStarts, points);
    }

    // A run is the points whose prefixes end in the same pair. One that gets no guard has the row's own pair as such.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LayOutRow(int pair, ReadOnlySpan<int> points, int[] prefixes, FactorTable factors, Layout layout)
    {
        int unguardedStart = 0;
        int start = 0;
        while (start < points.Length)
        {
            int guard = Prefixes.LastPair(prefixes[points[start]]);
            int end = start + 1;
            while (end < points.Length && Prefixes.LastPair(prefixes[points[end]]) == guard)
            {
                end++;
            }

            if (guard >= 0 && end - start >= 2 * ShortestGuardedRun && factors.IsNarrow(guard))
            {
                layout.AddSegment(pair, points[unguardedStart..start]);
                layout.AddSegment(guard, points[start..end]);
                unguardedStart = end;
            }

            start = end;
        }

        layout.AddSegment(pair, points[unguardedStart..]);
    }

    /// <summary>An even number of entries, whose terms are all zero where the guarding pair is.</summary>
    private readonly record struct Segment(int Guard, int Start, int End);

    /// <summary>The entries and segments while they are laid out.</summary>
    private sealed class Layout(int[] prefixes, int[] lastFactors)
    {
        public List<Segment> Segments { get; } = [];

        public List<int> PrefixOfEntry { get; } = new(prefixes.Length * 2 / 3);

        public int[] WeightOfPoint { get; } = new int[prefixes.Length];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void AddSegment(int guard, ReadOnlySpan<int> points)
        {
            if (points.IsEmpty)
            {
                return;
            }

            int start = PrefixOfEntry.Count;
            int lastPrefix = -1;
            foreach (int point in points)
            {
                if (prefixes[point] != lastPrefix)
                {
                    lastPrefix = prefixes[point];
                    PrefixOfEntry.Add(lastPrefix);
                }

                WeightOfPoint[point] = (2 * (PrefixOfEntry.Count - 1)) + (lastFactors[point] % 2);
            }

            if (int.IsOddInteger(PrefixOfEntry.Count))
            {
                PrefixOfEntry.Add(0);
            }

            Segments.Add(new Segment(guard, start, PrefixOfEntry.Count));
        }
    }
}
