using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PluginSparse.Algebra;

/// <summary>
/// Dense Cholesky elimination on a lower triangle that is stored in tiles of twelve rows, each column by column. Both
/// factors of every product are then read in order, so nothing has to be packed. Entries above the diagonal are junk.
/// It serves solvers that assemble their matrices in place; for all else there is <see cref="Cholesky"/>.
/// </summary>
public static unsafe class Tiles
{
    /// <summary>The rows of a tile. With <see cref="Width"/> columns they fill twelve of the sixteen vector registers.</summary>
    public const int Height = 12;

    /// <summary>The columns that are eliminated together. The number of pivots is a multiple of it.</summary>
    public const int Width = 4;

    // Below this many rows, a matrix is done before a second thread has woken.
    private const int LeastSharedRows = 400;

    /// <summary>The number of tiles that hold this many rows.</summary>
    public static int Count(int rows) => (rows + Height - 1) / Height;

    /// <summary>The length of the array for this many rows.</summary>
    public static int Length(int rows) => Start(Count(rows));

    /// <summary>The place of a tile's first entry.</summary>
    public static int Start(int tile) => Height * Height / 2 * tile * (tile + 1);

    /// <summary>The place of a row's first entry. Each further column lies <see cref="Height"/> later.</summary>
    public static int Offset(int row) => Start(row / Height) + (row % Height);

    /// <summary>
    /// Turns the first columns into those of the Cholesky factor, and the rest into their Schur complement. The result
    /// does not depend on the number of cores. False if a pivot is not positive, and the matrix is then junk.
    /// </summary>
    public static bool TryEliminate(double[] matrix, int rows, int pivots, bool allCores)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(matrix.Length, Length(rows), nameof(matrix));
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)pivots, (uint)rows, nameof(pivots));
        ArgumentOutOfRangeException.ThrowIfNotEqual(pivots % Width, 0, nameof(pivots));
        fixed (double* pinned = matrix)
        {
            double* entries = pinned;
            for (int tile = 0; tile < Count(pivots); tile++)
            {
                if (!Factor(entries, entries + Start(tile), 0, Math.Min(pivots, Height * (tile + 1)), Height * tile))
                {
                    return false;
                }
            }

            if (allCores && rows >= LeastSharedRows)
            {
                Parallel.For(Count(pivots), Count(rows), tile => SolveRows(entries, entries + Start(tile), 0, pivots));
                Parallel.For(pivots / Height, Count(rows), tile => Complement(entries, tile, rows, pivots));
                return true;
            }

            for (int tile = pivots / Height; tile < Count(rows); tile++)
            {
                if (tile >= Count(pivots))
                {
                    SolveRows(entries, entries + Start(tile), 0, pivots);
                }

                Complement(entries, tile, rows, pivots);
            }
        }

        return true;
    }

    /// <summary>Copies the columns of the factor, with the same number of them in each tile.</summary>
    public static void CopyFactor(double[] matrix, int rows, int pivots, double[] factor)
    {
        for (int tile = 0; tile < Count(rows); tile++)
        {
            Array.Copy(
                matrix,
                Start(tile),
                factor,
                tile * Height * pivots,
                Height * Math.Min(pivots, Height * (tile + 1))
            );
        }
    }

    /// <summary>Fills in the pivots' values so that Lᵀ x = 0. They must be zero before, and the values fill whole tiles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Substitute(double[] factor, int pivots, Span<double> values)
    {
        for (int first = values.Length - Height; first >= 0; first -= Height)
        {
            for (int column = Math.Min(pivots, first + Height) - 1; column >= 0; column--)
            {
                ReadOnlySpan<double> entries = factor.AsSpan((first * pivots) + (column * Height), Height);
                double rest = values[column];
                for (int row = Math.Max(column + 1 - first, 0); row < Height; row++)
                {
                    rest -= entries[row] * values[first + row];
                }

                values[column] = column < first ? rest : rest / entries[column - first];
            }
        }
    }

    /// <summary>Turns each of a tile's twelve rows b into L⁻¹ b. Its columns before <paramref name="begin"/> are zero.</summary>
    internal static void SolveRows(double* factor, double* tile, int begin, int pivots) =>
        Factor(factor, tile, begin, pivots, ownFirstRow: int.MaxValue);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Factor(double* matrix, double* own, int begin, int end, int ownFirstRow)
    {
        for (int first = begin; first < end; first += Width)
        {
            double* pivotRows = matrix + Offset(first);
            bool isPivotTile = first >= ownFirstRow;
            Subtract(own + (Height * begin), pivotRows + (Height * begin), first - begin, own + (Height * first));
            for (int column = first; column < first + Width; column++)
            {
                double* target = own + (Height * column);
                double* pivotRow = pivotRows + column - first;
                Vector256<double> top = Vector256.Load(target);
                Vector256<double> middle = Vector256.Load(target + 4);
                Vector256<double> bottom = Vector256.Load(target + 8);
                double diagonal = pivotRow[Height * column];
                for (int k = first; k < column; k++)
                {
                    double entry = pivotRow[Height * k];
                    top -= Vector256.Load(own + (Height * k)) * entry;
                    middle -= Vector256.Load(own + (Height * k) + 4) * entry;
                    bottom -= Vector256.Load(own + (Height * k) + 8) * entry;
                    diagonal -= isPivotTile ? entry * entry : 0;
                }

                if (diagonal is not (> 0 and < double.PositiveInfinity))
                {
                    return false;
                }

                double scale = 1 / (isPivotTile ? Math.Sqrt(diagonal) : diagonal);
                (top * scale).Store(target);
                (middle * scale).Store(target + 4);
                (bottom * scale).Store(target + 8);
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Complement(double* matrix, int tile, int rows, int pivots)
    {
        double* own = matrix + Start(tile);
        for (int first = pivots; first < Math.Min(rows, Height * (tile + 1)); first += Width)
        {
            Subtract(own, matrix + Offset(first), pivots, own + (Height * first));
        }
    }

    /// <summary>target -= left · rightᵀ, for twelve rows of left and four of right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Subtract(double* left, double* right, int columns, double* target)
    {
        // The letter is the column of the target, and the digit the third of its rows.
        Vector256<double> a0 = default;
        Vector256<double> a1 = default;
        Vector256<double> a2 = default;
        Vector256<double> b0 = default;
        Vector256<double> b1 = default;
        Vector256<double> b2 = default;
        Vector256<double> c0 = default;
        Vector256<double> c1 = default;
        Vector256<double> c2 = default;
        Vector256<double> d0 = default;
        Vector256<double> d1 = default;
        Vector256<double> d2 = default;
        for (double* end = left + (Height * columns); left < end; left += Height, right += Height)
        {
            Vector256<double> top = Vector256.Load(left);
            Vector256<double> middle = Vector256.Load(left + 4);
            Vector256<double> bottom = Vector256.Load(left + 8);
            Vector256<double> entry = Vector256.Create(right[0]);
            a0 = Vector256.MultiplyAddEstimate(top, entry, a0);
            a1 = Vector256.MultiplyAddEstimate(middle, entry, a1);
            a2 = Vector256.MultiplyAddEstimate(bottom, entry, a2);
            entry = Vector256.Create(right[1]);
            b0 = Vector256.MultiplyAddEstimate(top, entry, b0);
            b1 = Vector256.MultiplyAddEstimate(middle, entry, b1);
            b2 = Vector256.MultiplyAddEstimate(bottom, entry, b2);
            entry = Vector256.Create(right[2]);
            c0 = Vector256.MultiplyAddEstimate(top, entry, c0);
            c1 = Vector256.MultiplyAddEstimate(middle, entry, c1);
            c2 = Vector256.MultiplyAddEstimate(bottom, entry, c2);
            entry = Vector256.Create(right[3]);
            d0 = Vector256.MultiplyAddEstimate(top, entry, d0);
            d1 = Vector256.MultiplyAddEstimate(middle, entry, d1);
            d2 = Vector256.MultiplyAddEstimate(bottom, entry, d2);
        }

        Subtract(target, a0, a1, a2);
        Subtract(target + Height, b0, b1, b2);
        Subtract(target + (2 * Height), c0, c1, c2);
        Subtract(target + (3 * Height), d0, d1, d2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(
        double* column,
        Vector256<double> top,
        Vector256<double> middle,
        Vector256<double> bottom
    )
    {
        (Vector256.Load(column) - top).Store(column);
        (Vector256.Load(column + 4) - middle).Store(column + 4);
        (Vector256.Load(column + 8) - bottom).Store(column + 8);
    }
}
