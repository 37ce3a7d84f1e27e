using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PluginSparse.Applications.Topology.Solver;

/// <summary>
/// Dense Cholesky elimination on a lower triangle that is stored in tiles of twelve rows, each column by column. Both
/// factors of every product are then read in order, so nothing has to be packed. Entries above the diagonal are junk.
/// </summary>
internal static unsafe class Tiles
{
    /// <summary>The rows of a tile. With <see cref="Width"/> columns they fill twelve of the sixteen vector registers.</summary>
    public const int Height = 12;

    /// <summary>The columns that are eliminated together. The number of pivots is a multiple of it.</summary>
    public const int Width = 4;

    // Below this many rows, a matrix is done before a second thread has woken.
    private const int LeastSharedRows = 400;

    public static int Count(int rows) => (rows + Height - 1) / Height;

    public static int Length(int rows) => Start(Count(rows));

    public static int Start(int tile) => Height * Height / 2 * tile * (tile + 1);

    /// <summary>The place of a row's first entry. Each further column lies <see cref="Height"/> later.</summary>
    public static int Offset(int row) => Start(row / Height) + (row % Height);

    /// <summary>Turns the first columns into those of the Cholesky factor, and the rest into their Schur complement.</summary>
    /// <exception cref="ArithmeticException">A pivot is not positive.</exception>
    public static void Eliminate(double[] matrix, int rows, int pivots, bool allCores)
    {
        fixed (double* pinned = matrix)
        {
            double* entries = pinned;
            for (int tile = 0; tile < Count(pivots); tile++)
            {
                Factor(entries, tile, pivots);
            }

            if (allCores && rows >= LeastSharedRows)
            {
                Parallel.For(Count(pivots), Count(rows), tile => Factor(entries, tile, pivots));
                Parallel.For(pivots / Height, Count(rows), tile => Complement(entries, tile, rows, pivots));
                return;
            }

            for (int tile = pivots / Height; tile < Count(rows); tile++)
            {
                Factor(entries, tile, tile < Count(pivots) ? 0 : pivots);
                Complement(entries, tile, rows, pivots);
            }
        }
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Factor(double* matrix, int tile, int pivots)
    {
        double* own = matrix + Start(tile);
        for (int first = 0; first < Math.Min(pivots, Height * (tile + 1)); first += Width)
        {
            double* pivotRows = matrix + Offset(first);
            Subtract(own, pivotRows, first, own + (Height * first));
            for (int column = first; column < first + Width; column++)
            {
                double* target = own + (Height * column),
                    pivotRow = pivotRows + column - first;
                Vector256<double> top = Vector256.Load(target),
                    middle = Vector256.Load(target + 4),
                    bottom = Vector256.Load(target + 8);
                double diagonal = pivotRow[Height * column];
                bool isPivotTile = first >= Height * tile;
                for (int k = first; k < column; k++)
                {
                    double entry = pivotRow[Height * k];
                    top -= Vector256.Load(own + (Height * k)) * entry;
                    middle -= Vector256.Load(own + (Height * k) + 4) * entry;
                    bottom -= Vector256.Load(own + (Height * k) + 8) * entry;
                    diagonal -= isPivotTile ? entry * entry : 0;
                }

                double scale =
                    diagonal > 0
                        ? 1 / (isPivotTile ? Math.Sqrt(diagonal) : diagonal)
                        : throw new ArithmeticException("The stiffness matrix is not positive definite.");
                (top * scale).Store(target);
                (middle * scale).Store(target + 4);
                (bottom * scale).Store(target + 8);
            }
        }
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

    // target -= left · rightᵀ, for twelve rows of left and four of right.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(double* left, double* right, int columns, double* target)
    {
        Vector256<double> a0 = default,
            a1 = default,
            a2 = default,
            b0 = default,
            b1 = default,
            b2 = default;
        Vector256<double> c0 = default,
            c1 = default,
            c2 = default,
            d0 = default,
            d1 = default,
            d2 = default;
        for (double* end = left + (Height * columns); left < end; left += Height, right += Height)
        {
            Vector256<double> top = Vector256.Load(left),
                middle = Vector256.Load(left + 4),
                bottom = Vector256.Load(left + 8),
                entry = Vector256.Create(right[0]);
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
