using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PluginSparse.Kernel;

/// <summary>
/// The pairs of factors that are not zero at some of the points in hand. Pairs are marked in any order and then listed
/// in ascending order, so that a point's sum is rounded in the same way whichever points share its vector.
/// </summary>
internal unsafe struct ActivePairs
{
    // One vector of marks makes a page, and pages have marks of their own, so that listing skips the empty ones.
    private const int PageBits = 5;
    private const int PageSize = 1 << PageBits;

    private readonly byte* _marks;
    private readonly byte* _pageMarks;
    private readonly int _pages;
    private int* _listed;
    private int* _previous;
    private int _count;
    private int _previousCount;

    public ActivePairs(ref Scratch zeros, int pairs)
    {
        _pages = (pairs >> PageBits) + 1;
        _marks = zeros.Take<byte>(_pages * PageSize);
        _pageMarks = zeros.Take<byte>(_pages + PageSize);
        _listed = zeros.Take<int>(pairs);
        _previous = zeros.Take<int>(pairs);
    }

    /// <summary>The marked pairs, after <see cref="List"/>.</summary>
    public readonly ReadOnlySpan<int> Listed => new(_listed, _count);

    /// <summary>The pairs that were listed before the last <see cref="Reset"/>.</summary>
    public readonly ReadOnlySpan<int> Previous => new(_previous, _previousCount);

    /// <summary>An upper bound on the memory that the constructor takes.</summary>
    public static long Bytes(int pairs) => ((2L * sizeof(int)) + 2) * (pairs + PageSize);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsMarked(nint pair) => _marks[pair] != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Mark(nint pair)
    {
        _marks[pair] = byte.MaxValue;
        _pageMarks[pair >> PageBits] = byte.MaxValue;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Mark(ReadOnlySpan<int> pairs)
    {
        foreach (int pair in pairs)
        {
            Mark(pair);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void List()
    {
        int count = 0;
        for (int firstPage = 0; firstPage < _pages; firstPage += PageSize)
        {
            for (uint pages = Bits(_pageMarks + firstPage); pages != 0; pages &= pages - 1)
            {
                int firstPair = (firstPage + BitOperations.TrailingZeroCount(pages)) << PageBits;
                for (uint pairs = Bits(_marks + firstPair); pairs != 0; pairs &= pairs - 1)
                {
                    _listed[count++] = firstPair + BitOperations.TrailingZeroCount(pairs);
                }
            }
        }

        _count = count;
    }

    /// <summary>Takes all marks away. After two resets in a row, the memory is all zero again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset()
    {
        foreach (int pair in Listed)
        {
            _marks[pair] = 0;
            _pageMarks[pair >> PageBits] = 0;
        }

        int* spare = _previous;
        new Span<int>(spare, _previousCount).Clear();
        _previous = _listed;
        _previousCount = _count;
        _listed = spare;
        _count = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Bits(byte* marks) => Vector256.Load(marks).ExtractMostSignificantBits();
}
