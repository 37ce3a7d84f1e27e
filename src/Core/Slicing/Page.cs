using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace PluginSparse.Slicing;

/// <summary>
/// Steps memory[target] += factor · memory[source], in eight bytes each: reading them takes as long as doing them.
/// </summary>
/// <param name="Steps">The steps, as <see cref="Pack"/> makes them.</param>
/// <param name="Factors">The table that they take their factors from. Several pages share one.</param>
/// <param name="FactorCount">How much of the table is filled so far.</param>
/// <param name="Freed">The addresses that are set to zero afterwards, to be used again.</param>
internal readonly record struct Page(ReadOnlyMemory<ulong> Steps, double[] Factors, int FactorCount, Range Freed)
{
    public const int MostSteps = 4096;
    public const int MostAddresses = 1 << AddressBits;
    public const int MostFactors = 1 << (64 - FactorShift);

    // From the lowest bit: the target, the source and the factor's place in the table.
    private const int AddressBits = 26;
    private const int FactorShift = 2 * AddressBits;
    private const ulong AddressMask = MostAddresses - 1;

    private const int StepsPerRound = 4;

    // The processor's own prefetching stops at the end of each 4 kB of memory.
    private const int StepsAhead = 512;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Pack(int target, int source, int factor) =>
        (uint)target | ((ulong)(uint)source << AddressBits) | ((ulong)(uint)factor << FactorShift);

    /// <summary>Does the steps, on a memory that has all their addresses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Play(double[] memory)
    {
        fixed (ulong* steps = Steps.Span)
        fixed (double* factors = Factors)
        fixed (double* numbers = memory)
        {
            ulong* step = steps;
            ulong* end = steps + Steps.Length;
            for (; step + StepsPerRound <= end; step += StepsPerRound)
            {
                if (Sse.IsSupported)
                {
                    Sse.Prefetch0(step + StepsAhead);
                }

                Do(step[0], factors, numbers);
                Do(step[1], factors, numbers);
                Do(step[2], factors, numbers);
                Do(step[3], factors, numbers);
            }

            for (; step < end; step++)
            {
                Do(*step, factors, numbers);
            }
        }

        memory.AsSpan(Freed).Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Do(ulong step, double* factors, double* numbers)
    {
        double source = numbers[(step >> AddressBits) & AddressMask];
        numbers[step & AddressMask] += factors[step >> FactorShift] * source;
    }
}
