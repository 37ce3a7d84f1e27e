using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PluginSparse.Kernel;

/// <summary>
/// The tree of products that the grid's functions share. Each function is a prefix, which is the product of all its
/// factors but the finest, times that last factor. Prefix 0 is the empty product. Branch b extends a parent by each
/// factor of a pair, which gives the prefixes 2b + 1 and 2b + 2. Branches are sorted by their pairs.
/// </summary>
internal sealed unsafe class Prefixes
{
    private readonly int[] _firstBranch;
    private readonly int[] _parents;
    private readonly int[] _pairs;

    /// <summary>Finds the prefixes of a grid.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="factors">Its factors.</param>
    /// <param name="prefixes">Receives the prefix of each point.</param>
    /// <param name="lastFactors">Receives the last factor of each point, or -1 if it has none.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Prefixes(SparseGrid grid, FactorTable factors, int[] prefixes, int[] lastFactors)
    {
        var growing = new GrowingTree(grid.Dimension);
        int[] sorted = new int[grid.Dimension];
        for (int k = 0; k < grid.Count; k++)
        {
            int count = SortFactors(grid[k], factors, sorted);
            prefixes[k] = growing.Find(sorted.AsSpan(0, Math.Max(count - 1, 0)));
            lastFactors[k] = count > 0 ? sorted[count - 1] : -1;
        }

        (_firstBranch, int[] order) = Buckets.Sort(CollectionsMarshal.AsSpan(growing.Pairs), factors.PairCount);
        _parents = new int[order.Length];
        _pairs = new int[order.Length];
        int[] renumbered = new int[Count];
        for (int branch = 0; branch < order.Length; branch++)
        {
            int old = order[branch];
            renumbered[(2 * old) + 1] = (2 * branch) + 1;
            renumbered[(2 * old) + 2] = (2 * branch) + 2;
            _parents[branch] = renumbered[growing.Parents[old]];
            _pairs[branch] = growing.Pairs[old];
        }

        for (int k = 0; k < prefixes.Length; k++)
        {
            prefixes[k] = renumbered[prefixes[k]];
        }
    }

    public int Count => (2 * _parents.Length) + 1;

    /// <summary>The pair of a prefix' finest factor, or -1 for the empty product.</summary>
    public int LastPair(int prefix) => prefix == 0 ? -1 : _pairs[(prefix - 1) / 2];

    /// <summary>How many prefixes end in a pair.</summary>
    public int CountOf(int pair) => 2 * (_firstBranch[pair + 1] - _firstBranch[pair]);

    /// <summary>Computes the prefixes that end in the active pairs. The others have to be zero already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply<T>(ReadOnlySpan<int> active, T* factors, T* products)
        where T : unmanaged, ILanes<T>
    {
        products[0] = T.Broadcast(1);
        fixed (int* parents = _parents)
        fixed (int* firstBranch = _firstBranch)
        {
            foreach (nint pair in active)
            {
                nint branch = firstBranch[pair];
                nint end = firstBranch[pair + 1];
                if (branch == end)
                {
                    continue;
                }

                T left = factors[2 * pair];
                T right = factors[(2 * pair) + 1];
                for (T* product = products + (2 * branch) + 1; branch < end; branch++, product += 2)
                {
                    T parent = products[parents[branch]];
                    product[0] = parent * left;
                    product[1] = parent * right;
                }
            }
        }
    }

    /// <summary>The reverse of <see cref="Multiply"/> for one pair: hands its prefixes' adjoints to their parents.</summary>
    /// <returns>The derivative of the sum along the pair's dimension, as far as it passes through these prefixes.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T PullBack<T>(int pair, in Workspace<T> work)
        where T : unmanaged, ILanes<T>
    {
        T* products = work.Products;
        T* adjoints = work.Adjoints;
        T left = work.Values[2 * pair];
        T right = work.Values[(2 * pair) + 1];
        T leftSum = default;
        T rightSum = default;
        fixed (int* parents = _parents)
        {
            for (nint branch = _firstBranch[pair], end = _firstBranch[pair + 1]; branch < end; branch++)
            {
                nint parent = parents[branch];
                T leftAdjoint = adjoints[(2 * branch) + 1];
                T rightAdjoint = adjoints[(2 * branch) + 2];
                T.AddProduct(ref leftSum, leftAdjoint, products[parent]);
                T.AddProduct(ref rightSum, rightAdjoint, products[parent]);
                adjoints[parent] += (leftAdjoint * left) + (rightAdjoint * right);
            }
        }

        return (leftSum * work.Slopes[2 * pair]) + (rightSum * work.Slopes[(2 * pair) + 1]);
    }

    /// <summary>Sets the numbers of the prefixes that end in a pair to zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear<T>(int pair, T* byPrefix)
        where T : unmanaged
    {
        int count = CountOf(pair);
        if (count > 0)
        {
            new Span<T>(byPrefix + (2 * _firstBranch[pair]) + 1, count).Clear();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SortFactors(ReadOnlySpan<Node> point, FactorTable factors, int[] sorted)
    {
        int count = 0;
        for (int t = 0; t < point.Length; t++)
        {
            int factor = factors.Number(t, point[t]);
            if (factor < 0)
            {
                continue;
            }

            int place = count++;
            for (; place > 0 && sorted[place - 1] > factor; place--)
            {
                sorted[place] = sorted[place - 1];
            }

            sorted[place] = factor;
        }

        return count;
    }

    /// <summary>The tree with its branches in the order in which they were met.</summary>
    private sealed class GrowingTree(int dimension)
    {
        private readonly Dictionary<long, int> _branches = [];

        // The factors of the last look-up, and the prefix before each. Neighbours in the grid mostly share them.
        private readonly int[] _pathFactors = new int[dimension];
        private readonly int[] _path = new int[dimension + 1];
        private int _pathLength;

        public List<int> Pairs { get; } = [];

        public List<int> Parents { get; } = [];

        /// <summary>The prefix with these ascending factors, which is added if it is new.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public int Find(ReadOnlySpan<int> factors)
        {
            int depth = 0;
            while (depth < _pathLength && depth < factors.Length && _pathFactors[depth] == factors[depth])
            {
                depth++;
            }

            for (; depth < factors.Length; depth++)
            {
                int branch = Branch(_path[depth], factors[depth] / 2);
                _pathFactors[depth] = factors[depth];
                _path[depth + 1] = (2 * branch) + 1 + (factors[depth] % 2);
            }

            _pathLength = depth;
            return _path[depth];
        }

        private int Branch(int parent, int pair)
        {
            // A large prime above all pairs, where a shift would make the halves of the key cancel in its hash.
            const long Prime = 1_000_000_007;
            long key = (parent * Prime) + pair;
            ref int branch = ref CollectionsMarshal.GetValueRefOrAddDefault(_branches, key, out bool exists);
            if (!exists)
            {
                branch = Pairs.Count;
                Pairs.Add(pair);
                Parents.Add(parent);
            }

            return branch;
        }
    }
}
