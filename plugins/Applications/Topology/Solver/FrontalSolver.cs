using System.Buffers;
using System.Runtime.CompilerServices;
using PluginSparse.Algebra;

namespace PluginSparse.Applications.Topology.Solver;

/// <summary>
/// Writes the lower triangle of an element's matrix, row by row: its unknowns, then the border. It may be called on any
/// thread.
/// </summary>
internal delegate void ElementMatrix(int element, Span<double> lower);

/// <summary>
/// Multifrontal Cholesky factorization (Duff and Reid, 1983) of the sum of element matrices [K F; Fᵀ C]. The right-hand
/// sides F are its border, so the factorization itself gives C - Fᵀ K⁻¹ F. Any number of cores gives the same.
/// </summary>
/// <param name="dissection">The analysis, which serves any number of factorizations.</param>
/// <param name="keepsFactor">Whether <see cref="Solve"/> will be called.</param>
/// <param name="allCores">False keeps to the calling thread.</param>
internal sealed class FrontalSolver(Dissection dissection, bool keepsFactor, bool allCores)
{
    // A part with fewer elements is not worth a task.
    private const int LeastSharedElements = 400;

    /// <summary>The place of an entry in a lower triangle that is stored row by row.</summary>
    public static int Packed(int row, int column) => (row * (row + 1) / 2) + column;

    /// <summary>Factors the matrix, and returns C - Fᵀ K⁻¹ F.</summary>
    /// <exception cref="ArithmeticException">K is not positive definite.</exception>
    public double[,] Factor(ElementMatrix elements, CancellationToken cancellation)
    {
        double[] matrix;
        try
        {
            matrix = Eliminate(dissection.Root, elements, cancellation);
        }
        catch (AggregateException error)
        {
            // The same exception, whether or not a task of its own had met it.
            throw error.Flatten().InnerExceptions[0];
        }

        double[,] complement = new double[dissection.Border, dissection.Border];
        int first = dissection.Root.PaddedPivots;
        for (int row = 0; row < dissection.Border; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double entry = matrix[Tiles.Offset(first + row) + (Tiles.Height * (first + column))];
                complement[row, column] = entry;
                complement[column, row] = entry;
            }
        }

        ArrayPool<double>.Shared.Return(matrix);
        return complement;
    }

    /// <summary>One column of K⁻¹ F, with zeros for the unknowns that no element has.</summary>
    public double[] Solve(int column)
    {
        double[] byRank = new double[dissection.Eliminated + dissection.Border];
        byRank[dissection.Eliminated + column] = -1;
        Substitute(dissection.Root, byRank);
        return Array.ConvertAll(dissection.Ranks, rank => rank < 0 ? 0 : byRank[rank]);
    }

    private static void Substitute(Front front, double[] byRank)
    {
        Span<double> values = new double[Tiles.Height * Tiles.Count(front.Rows)];
        for (int k = front.Pivots; k < front.Ranks.Length; k++)
        {
            values[front.Row(k)] = byRank[front.Ranks[k]];
        }

        Tiles.Substitute(front.Factor!, front.PaddedPivots, values);
        values[..front.Pivots].CopyTo(byRank.AsSpan(front.NextRank - front.Pivots));
        foreach (Front half in front.Halves)
        {
            Substitute(half, byRank);
        }
    }

    // Rows keep their order in the parent, so the lower triangle goes to the lower triangle.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void AddComplement(Front half, double[] source, double[] target)
    {
        int first = half.PaddedPivots;
        fixed (double* from = source)
        fixed (double* to = target)
        fixed (int* rows = half.ParentRows)
        {
            for (int row = 0; row < half.ParentRows.Length; row++)
            {
                double* entry = from + Tiles.Offset(first + row) + (Tiles.Height * first);
                double* targetRow = to + Tiles.Offset(rows[row]);
                for (int column = 0; column <= row; column++, entry += Tiles.Height)
                {
                    targetRow[Tiles.Height * rows[column]] += *entry;
                }
            }
        }

        ArrayPool<double>.Shared.Return(source);
    }

    private double[] Eliminate(Front front, ElementMatrix elements, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        double[][] halves = new double[front.Halves.Length][];
        if (allCores && front.End - front.First >= LeastSharedElements)
        {
            Parallel.For(0, halves.Length, k => halves[k] = Eliminate(front.Halves[k], elements, cancellation));
        }

        for (int k = 0; k < halves.Length; k++)
        {
            halves[k] ??= Eliminate(front.Halves[k], elements, cancellation);
        }

        double[] matrix = ArrayPool<double>.Shared.Rent(Tiles.Length(front.Rows));
        Array.Clear(matrix, 0, Tiles.Length(front.Rows));
        AddElements(front, elements, matrix);
        for (int k = 0; k < halves.Length; k++)
        {
            AddComplement(front.Halves[k], halves[k], matrix);
        }

        for (int dummy = front.Pivots; dummy < front.PaddedPivots; dummy++)
        {
            matrix[Tiles.Offset(dummy) + (Tiles.Height * dummy)] = 1;
        }

        if (!Tiles.TryEliminate(matrix, front.Rows, front.PaddedPivots, allCores))
        {
            throw new ArithmeticException("The stiffness matrix is not positive definite.");
        }

        if (keepsFactor)
        {
            front.Factor ??= new double[Tiles.Height * Tiles.Count(front.Rows) * front.PaddedPivots];
            Tiles.CopyFactor(matrix, front.Rows, front.PaddedPivots, front.Factor);
        }

        return matrix;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddElements(Front front, ElementMatrix elements, double[] matrix)
    {
        int size = dissection.PerElement + dissection.Border;
        Span<double> lower = stackalloc double[Packed(size, 0)];
        Span<int> offsets = stackalloc int[size];
        for (int k = 0; k * size < front.ElementRows.Length; k++)
        {
            ReadOnlySpan<int> rows = front.ElementRows.AsSpan(k * size, size);
            elements(dissection.Elements[front.First + k], lower);
            for (int a = 0; a < size; a++)
            {
                int row = rows[a];
                int offset = Tiles.Offset(row);
                int start = Packed(a, 0);
                offsets[a] = offset;
                for (int b = 0; b <= a && row >= 0; b++)
                {
                    if (rows[b] is int other and >= 0)
                    {
                        int place = other <= row ? offset + (Tiles.Height * other) : offsets[b] + (Tiles.Height * row);
                        matrix[place] += lower[start + b];
                    }
                }
            }
        }
    }
}
