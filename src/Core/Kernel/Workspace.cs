using System.Runtime.CompilerServices;

namespace PluginSparse.Kernel;

/// <summary>
/// One thread's numbers for the points in hand, one point per lane. Factors and prefixes that are not active are zero.
/// It must be disposed before the thread makes another, since that takes over the memory.
/// </summary>
internal unsafe ref struct Workspace<T>
    where T : unmanaged, ILanes<T>
{
    public ActivePairs Active;

    /// <summary>The value of each factor.</summary>
    public readonly T* Values;

    /// <summary>The derivative of each factor, or null.</summary>
    public readonly T* Slopes;

    /// <summary>The value of each prefix.</summary>
    public readonly T* Products;

    /// <summary>The derivative of the sum by each prefix, or null.</summary>
    public readonly T* Adjoints;

    public readonly Span<T> Gradient;

    private readonly Prefixes _prefixes;

    public Workspace(ref Scratch zeros, FactorTable factors, Prefixes prefixes, bool withSlopes)
    {
        _prefixes = prefixes;
        Active = new ActivePairs(ref zeros, factors.PairCount);
        Values = zeros.Take<T>(2 * factors.PairCount);
        Products = zeros.Take<T>(prefixes.Count);
        if (withSlopes)
        {
            int dimension = factors.Axes.Count;
            var leftovers = Scratch.Leftovers((long)sizeof(T) * (prefixes.Count + dimension));
            Slopes = zeros.Take<T>(2 * factors.PairCount);
            Adjoints = leftovers.Take<T>(prefixes.Count);
            Gradient = new Span<T>(leftovers.Take<T>(dimension), dimension);
        }
    }

    /// <summary>The zeros that the constructor takes.</summary>
    public static long Bytes(FactorTable factors, Prefixes prefixes, bool withSlopes)
    {
        long perPair = withSlopes ? 4 : 2;
        return ActivePairs.Bytes(factors.PairCount) + (sizeof(T) * ((perPair * factors.PairCount) + prefixes.Count));
    }

    /// <summary>Brings the prefixes up to date with the factors. All outputs share them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void MultiplyPrefixes()
    {
        ClearStalePrefixes();
        _prefixes.Multiply(Active.Listed, Values, Products);
    }

    /// <summary>Makes room for the factors of the next points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ClearFactors()
    {
        foreach (nint pair in Active.Listed)
        {
            Values[2 * pair] = default;
            Values[(2 * pair) + 1] = default;
            if (Slopes != null)
            {
                Slopes[2 * pair] = default;
                Slopes[(2 * pair) + 1] = default;
            }
        }

        Active.Reset();
    }

    /// <summary>Leaves the memory all zero. The factors must have been cleared.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Dispose()
    {
        ClearStalePrefixes();
        Products[0] = default;
        Active.Reset();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void ClearStalePrefixes()
    {
        foreach (int pair in Active.Previous)
        {
            if (!Active.IsMarked(pair))
            {
                _prefixes.Clear(pair, Products);
            }
        }
    }
}
