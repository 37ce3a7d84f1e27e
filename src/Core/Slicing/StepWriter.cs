using System.Runtime.CompilerServices;

namespace PluginSparse.Slicing;

/// <summary>
/// Packs steps into pages. It gives out the addresses of intermediate sums like a stack, so that the same few serve
/// again and again and stay in the cache.
/// </summary>
/// <param name="reserved">The first addresses, which hold the input and the output.</param>
internal sealed class StepWriter(int reserved)
{
    // Freeing addresses ends a page, so it waits until there are this many.
    private const int FewestFreed = 1024;

    // A factor is found again by a multiplicative hash. Where two collide, one is only stored twice.
    private const int HashBits = 13;
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    private readonly ulong[] _steps = new ulong[Page.MostSteps];
    private readonly ushort[] _placeOfHash = new ushort[1 << HashBits];
    private double[] _factors = new double[Page.MostFactors];
    private int _stepCount;
    private int _factorCount;

    // The numbers from here on are zero.
    private int _nextAddress = reserved;

    /// <summary>What gets each page. Its steps are overwritten afterwards.</summary>
    public Action<Page>? Reader { get; set; }

    /// <summary>A bound on the addresses that are in use. Each new one is at or above it.</summary>
    public int Top { get; private set; } = reserved;

    /// <summary>A bound on the addresses of all pages so far.</summary>
    public int Addresses { get; private set; } = reserved;

    /// <summary>The address of a number that starts as zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NewAddress()
    {
        Top = _nextAddress + 1;
        return _nextAddress++;
    }

    /// <summary>Gives up the addresses from an earlier <see cref="Top"/> on, since no later step needs them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Release(int top)
    {
        Top = top;
        if (_nextAddress - top >= FewestFreed)
        {
            Flush();
        }
    }

    /// <summary>Adds a multiple of the source to the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int target, double factor, int source)
    {
        _steps[_stepCount++] = Page.Pack(target, source, PlaceOf(factor));
        if (_stepCount == Page.MostSteps || _factorCount == Page.MostFactors)
        {
            TurnPage(freed: default);
        }
    }

    /// <summary>Ends the page, and frees the addresses that were given up.</summary>
    public void Flush()
    {
        TurnPage(Top.._nextAddress);
        _nextAddress = Top;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PlaceOf(double factor)
    {
        ulong hash = (BitConverter.DoubleToUInt64Bits(factor) * GoldenRatio) >> (64 - HashBits);
        ref ushort place = ref _placeOfHash[hash];
        if (place >= _factorCount || _factors[place] != factor)
        {
            place = (ushort)_factorCount;
            _factors[_factorCount++] = factor;
        }

        return place;
    }

    private void TurnPage(Range freed)
    {
        Addresses = Math.Max(Addresses, _nextAddress);
        if (Addresses > Page.MostAddresses)
        {
            throw new HierarchizationException("the grid has too many points to be taken in slices");
        }

        Reader?.Invoke(new Page(_steps.AsMemory(0, _stepCount), _factors, _factorCount, freed));
        _stepCount = 0;
        if (_factorCount == Page.MostFactors)
        {
            _factors = new double[Page.MostFactors];
            _factorCount = 0;
        }
    }
}
