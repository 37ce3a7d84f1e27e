using System.Runtime.CompilerServices;

namespace PluginSparse.Kernel;

/// <summary>
/// Points at which one grid's sums are evaluated again and again, as an iterative solver does. Finding the factors there is
/// half of the work, so they are kept from the first time.
/// </summary>
internal sealed unsafe class FixedPoints
{
    // Enough for about 20,000 points. On larger grids the sum outweighs the factors.
    private const long MostBytes = 64 << 20;

    private readonly int _dimension;
    private readonly Kept?[] _kept;
    private long _bytes;

    public FixedPoints(double[] coordinates, int dimension)
    {
        Coordinates = GC.AllocateUninitializedArray<double>(coordinates.Length, pinned: true);
        coordinates.CopyTo(Coordinates, 0);
        (_dimension, _kept) = (dimension, new Kept[coordinates.Length / dimension]);
    }

    /// <summary>The points, one after the other.</summary>
    public double[] Coordinates { get; }

    /// <summary>As <see cref="FactorTable.Fill"/>, for values alone and a pointer into <see cref="Coordinates"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill<T>(FactorTable factors, double* points, int count, ref ActiveFactors<T> active)
        where T : unmanaged
    {
        ref Kept? kept = ref _kept[(points - (double*)Unsafe.AsPointer(ref Coordinates[0])) / _dimension];
        if (kept is not null)
        {
            active.Count = kept.Numbers.Length;
            kept.Numbers.CopyTo(new Span<int>(active.Numbers, active.Count));
            kept.Values.CopyTo(new Span<byte>(active.Values, active.Count * sizeof(T)));
            return;
        }

        factors.Fill(points, count, ref active);
        if (Interlocked.Add(ref _bytes, active.Count * (sizeof(int) + sizeof(T))) <= MostBytes)
        {
            kept = new Kept(
                new Span<int>(active.Numbers, active.Count).ToArray(),
                new Span<byte>(active.Values, active.Count * sizeof(T)).ToArray()
            );
        }
    }

    private sealed record Kept(int[] Numbers, byte[] Values);
}
