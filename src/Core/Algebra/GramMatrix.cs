using System.Buffers;
using System.Runtime.CompilerServices;
using static PluginSparse.Algebra.Tiles;

namespace PluginSparse.Algebra;

/// <summary>Builds the normal equations of a least-squares problem with the kernel of <see cref="Cholesky"/>.</summary>
public static unsafe class GramMatrix
{
    /// <summary>Adds the inner products of some vectors to the lower triangle of a matrix that is given by its rows.</summary>
    /// <param name="vectors">The vectors, one after the other and all of one length.</param>
    /// <param name="places">Each vector's row and column in the matrix, ascending.</param>
    /// <param name="first">The rows of the vectors before this one are left as they are.</param>
    /// <param name="rows">The matrix. A row needs no entries beyond the diagonal.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(
        ReadOnlySpan<double> vectors,
        ReadOnlySpan<int> places,
        int first,
        IReadOnlyList<double[]> rows
    )
    {
        int count = places.Length;
        if (first >= count)
        {
            return;
        }

        int length = vectors.Length / count;
        double[] tiles = Pack(vectors, count, length);
        double* block = stackalloc double[Height * Width];
        fixed (double* packed = tiles)
        {
            for (int top = first / Height * Height; top < count; top += Height)
            {
                int bottom = Math.Min(top + Height, count);
                for (int left = 0; left < bottom; left += Width)
                {
                    new Span<double>(block, Height * Width).Clear();
                    Subtract(packed + (top * length), packed + Place(left, length), length, block);
                    for (int row = Math.Max(top, first); row < bottom; row++)
                    {
                        double[] target = rows[places[row]];
                        for (int k = 0; k < Width && left + k <= row; k++)
                        {
                            target[places[left + k]] -= block[(Height * k) + row - top];
                        }
                    }
                }
            }
        }

        ArrayPool<double>.Shared.Return(tiles);
    }

    private static int Place(int vector, int length) => (vector / Height * Height * length) + (vector % Height);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Pack(ReadOnlySpan<double> vectors, int count, int length)
    {
        double[] tiles = ArrayPool<double>.Shared.Rent(Count(count) * Height * length);
        Array.Clear(tiles, (Count(count) - 1) * Height * length, Height * length);
        for (int vector = 0; vector < count; vector++)
        {
            ReadOnlySpan<double> entries = vectors.Slice(vector * length, length);
            int place = Place(vector, length);
            for (int k = 0; k < entries.Length; k++)
            {
                tiles[place + (Height * k)] = entries[k];
            }
        }

        return tiles;
    }
}
