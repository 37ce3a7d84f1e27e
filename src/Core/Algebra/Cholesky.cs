using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static PluginSparse.Algebra.Tiles;

namespace PluginSparse.Algebra;

/// <summary>
/// The factor L of a symmetric positive definite matrix L Lᵀ. Failure is an answer, as optimizers probe with it. It
/// never changes, and is safe across threads.
/// </summary>
public sealed unsafe class Cholesky
{
    private readonly double[] _tiles;

    private Cholesky(int size)
    {
        Size = size;
        _tiles = new double[Length(size)];
    }

    /// <summary>The number of rows.</summary>
    public int Size { get; }

    // Rows of the identity matrix round the size up to what is eliminated together.
    private int Pivots => (Size + Width - 1) / Width * Width;

    /// <summary>
    /// The factor of a square matrix, stored row by row, plus shift · I; null if that is not positive definite. Only
    /// the lower triangle is read.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Cholesky? Of(ReadOnlySpan<double> matrix, double shift = 0)
    {
        int size = (int)Math.Round(Math.Sqrt(matrix.Length));
        var factor = new Cholesky(size);
        double[] tiles = factor._tiles;
        for (int row = 0; row < size; row++)
        {
            int offset = Offset(row);
            ReadOnlySpan<double> entries = matrix.Slice(row * size, row + 1);
            for (int column = 0; column < entries.Length; column++)
            {
                tiles[offset + (Height * column)] = entries[column];
            }

            tiles[offset + (Height * row)] += shift;
        }

        for (int row = size; row < factor.Pivots; row++)
        {
            tiles[Offset(row) + (Height * row)] = 1;
        }

        return TryEliminate(tiles, factor.Pivots, factor.Pivots, allCores: false) ? factor : null;
    }

    /// <summary>The logarithm of the matrix' determinant.</summary>
    public double LogDeterminant()
    {
        double sum = 0;
        for (int row = 0; row < Size; row++)
        {
            sum += Math.Log(_tiles[Offset(row) + (Height * row)]);
        }

        return 2 * sum;
    }

    /// <summary>The solution of L x = b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] SolveLower(ReadOnlySpan<double> right)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(right.Length, Size, nameof(right));
        double[] x = right.ToArray();
        double* known = stackalloc double[Height];
        fixed (double* tiles = _tiles)
        {
            for (int first = 0; first < Size; first += Height)
            {
                double* tile = tiles + Offset(first);
                MultiplyTile(tile, x.AsSpan(0, first), known);
                for (int row = first; row < Math.Min(Size, first + Height); row++)
                {
                    double* entries = tile + row - first;
                    double sum = known[row - first];
                    for (int column = first; column < row; column++)
                    {
                        sum += entries[Height * column] * x[column];
                    }

                    x[row] = (x[row] - sum) / entries[Height * row];
                }
            }
        }

        return x;
    }

    /// <summary>The solution of Lᵀ x = b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] SolveUpper(ReadOnlySpan<double> right)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(right.Length, Size, nameof(right));
        double[] x = right.ToArray();
        for (int first = (Count(Size) - 1) * Height; first >= 0; first -= Height)
        {
            int end = Math.Min(Size, first + Height);
            for (int column = end - 1; column >= 0; column--)
            {
                ReadOnlySpan<double> entries = _tiles.AsSpan(Offset(first) + (Height * column), Height);
                double rest = x[column];
                for (int row = Math.Max(column + 1, first); row < end; row++)
                {
                    rest -= entries[row - first] * x[row];
                }

                x[column] = column < first ? rest : rest / entries[column - first];
            }
        }

        return x;
    }

    /// <summary>The solution of L Lᵀ x = b.</summary>
    public double[] Solve(ReadOnlySpan<double> right) => SolveUpper(SolveLower(right));

    /// <summary>Turns each b, of many that follow each other, into L⁻¹ b. That is much faster than one at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveLowerInPlace(Span<double> rights)
    {
        int size = Size;
        int count = rights.Length / Math.Max(size, 1);
        ArgumentOutOfRangeException.ThrowIfNotEqual(rights.Length, count * size, nameof(rights));
        double[] tile = ArrayPool<double>.Shared.Rent(Height * Pivots);
        for (int first = 0; first < count; first += Height)
        {
            int rows = Math.Min(Height, count - first);
            Array.Clear(tile, 0, Height * Pivots);
            for (int row = 0; row < rows; row++)
            {
                Span<double> right = rights.Slice((first + row) * size, size);
                for (int column = 0; column < right.Length; column++)
                {
                    tile[(Height * column) + row] = right[column];
                }
            }

            SolveTile(tile, 0);
            for (int row = 0; row < rows; row++)
            {
                Span<double> solution = rights.Slice((first + row) * size, size);
                for (int column = 0; column < solution.Length; column++)
                {
                    solution[column] = tile[(Height * column) + row];
                }
            }
        }

        ArrayPool<double>.Shared.Return(tile);
    }

    /// <summary>The diagonal of the matrix' inverse, for half the work of <see cref="Invert"/>.</summary>
    public double[] InverseDiagonal()
    {
        double[] diagonal = new double[Size];
        double[] tile = new double[Height * Pivots];
        for (int first = 0; first < Size; first += Height)
        {
            SolveIdentityRows(tile, first);
            for (int row = first; row < Math.Min(Size, first + Height); row++)
            {
                for (int column = row; column < Size; column++)
                {
                    double entry = tile[(Height * column) + row - first];
                    diagonal[row] += entry * entry;
                }
            }
        }

        return diagonal;
    }

    /// <summary>Writes the lower triangle of the matrix' inverse into a square matrix that is stored row by row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Invert(Span<double> inverse)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(inverse.Length, Size * Size, nameof(inverse));

        // The inverse is U Uᵀ with the upper triangle U = L⁻ᵀ, whose tiles are made as they are needed.
        int tileLength = Height * Pivots;
        double[] upper = ArrayPool<double>.Shared.Rent(Count(Size) * tileLength);
        double* block = stackalloc double[Height * Width];
        fixed (double* tiles = upper)
        {
            for (int first = 0; first < Size; first += Height)
            {
                int start = first / Height * tileLength;
                SolveIdentityRows(upper.AsSpan(start, tileLength), first);
                double* own = tiles + start + (Height * first);
                int rows = Math.Min(Height, Size - first);
                for (int column = 0; column < first + rows; column += Width)
                {
                    double* other = tiles + (column / Height * tileLength) + (Height * first) + (column % Height);
                    new Span<double>(block, Height * Width).Clear();
                    Subtract(own, other, Pivots - first, block);
                    for (int row = first; row < first + rows; row++)
                    {
                        for (int k = 0; k < Width && column + k <= row; k++)
                        {
                            inverse[(row * Size) + column + k] = -block[(Height * k) + row - first];
                        }
                    }
                }
            }
        }

        ArrayPool<double>.Shared.Return(upper);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MultiplyTile(double* tile, ReadOnlySpan<double> x, double* product)
    {
        Vector256<double> top = default;
        Vector256<double> middle = default;
        Vector256<double> bottom = default;
        foreach (double entry in x)
        {
            top += Vector256.Load(tile) * entry;
            middle += Vector256.Load(tile + 4) * entry;
            bottom += Vector256.Load(tile + 8) * entry;
            tile += Height;
        }

        top.Store(product);
        middle.Store(product + 4);
        bottom.Store(product + 8);
    }

    private void SolveIdentityRows(Span<double> tile, int first)
    {
        tile[(Height * first)..].Clear();
        for (int row = first; row < Math.Min(Size, first + Height); row++)
        {
            tile[(Height * row) + row - first] = 1;
        }

        SolveTile(tile, first);
    }

    private void SolveTile(Span<double> tile, int begin)
    {
        fixed (double* factor = _tiles)
        fixed (double* rows = tile)
        {
            SolveRows(factor, rows, begin, Pivots);
        }
    }
}
