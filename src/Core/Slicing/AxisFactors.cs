using System.Runtime.CompilerServices;

namespace PluginSparse.Slicing;

/// <summary>
/// Incomplete factors L D U of an axis' interpolation matrix, from the coarse nodes to the fine ones. L and U have ones
/// on their diagonals. Their entries fall exponentially with the distance, and the small ones are dropped.
/// </summary>
internal sealed record AxisFactors(AxisMatrix Lower, double[] Diagonal, AxisMatrix Upper)
{
    // Smaller entries cost more in each iteration than they save in iterations.
    private const double Dropped = 1e-2;

    // Fill-in is followed well below that, since many small parts can add up.
    private const double Negligible = 1e-5;

    /// <summary>Factors the matrix with these rows without pivoting; null if a pivot vanishes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static AxisFactors? Of(List<AxisEntry>[] rows)
    {
        var lower = new List<AxisEntry>[rows.Length];
        var upper = new List<AxisEntry>[rows.Length];
        double[] diagonal = new double[rows.Length];
        var work = new WorkRow(rows.Length);
        for (int row = 0; row < rows.Length; row++)
        {
            lower[row] = [new AxisEntry(row, 1)];
            upper[row] = [];
            work.Add(1, rows[row]);
            while (work.TryTakeFirst(out int column, out double value))
            {
                if (column == row)
                {
                    diagonal[row] = value;
                }
                else if (column > row && Math.Abs(value) > Negligible * Math.Abs(diagonal[row]))
                {
                    upper[row].Add(new AxisEntry(column, value / diagonal[row]));
                }
                else if (column < row && Math.Abs(value) > Negligible * Math.Abs(diagonal[column]))
                {
                    lower[row].Add(new AxisEntry(column, value / diagonal[column]));
                    work.Add(-value, upper[column]);
                }
            }

            if (!double.IsNormal(diagonal[row]))
            {
                return null;
            }
        }

        for (int row = 0; row < rows.Length; row++)
        {
            upper[row].Add(new AxisEntry(row, 1));
            upper[row].RemoveAll(entry => Math.Abs(entry.Value) < Dropped);
            lower[row].RemoveAll(entry => Math.Abs(entry.Value) < Dropped);
        }

        return new AxisFactors(
            AxisMatrix.FromRows(lower, diagonalIsLower: true),
            diagonal,
            AxisMatrix.FromRows(upper, diagonalIsLower: false)
        );
    }
}
