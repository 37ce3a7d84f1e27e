namespace PluginSparse.Slicing;

/// <summary>
/// A sparse matrix with a row for the point and a column for the function of each node of an axis. Each entry is kept
/// with the finer of its two nodes, which makes all lists short: a few entries per level.
/// </summary>
/// <param name="Lower">For each point, its entries with the functions before it, and perhaps with its own.</param>
/// <param name="Upper">For each function, its entries with the points before it, and perhaps with its own.</param>
internal sealed record AxisMatrix(AxisEntry[][] Lower, AxisEntry[][] Upper)
{
    /// <summary>The matrix with these rows. The diagonal goes to the lower part or to the upper one.</summary>
    public static AxisMatrix FromRows(IReadOnlyList<List<AxisEntry>> rows, bool diagonalIsLower)
    {
        List<AxisEntry>[] lower = [.. rows.Select(_ => new List<AxisEntry>())];
        List<AxisEntry>[] upper = [.. rows.Select(_ => new List<AxisEntry>())];
        for (int row = 0; row < rows.Count; row++)
        {
            foreach (AxisEntry entry in rows[row])
            {
                if (entry.Place < row || (entry.Place == row && diagonalIsLower))
                {
                    lower[row].Add(entry);
                }
                else
                {
                    upper[entry.Place].Add(new AxisEntry(row, entry.Value));
                }
            }
        }

        return new AxisMatrix([.. lower.Select(list => list.ToArray())], [.. upper.Select(list => list.ToArray())]);
    }

    /// <summary>For the point of each node, those of some functions that are not zero there, in their order.</summary>
    public static List<AxisEntry>[] InterpolationRows(
        TensorBasis basis,
        int dimension,
        IReadOnlyList<Node> nodes,
        IReadOnlyList<Node> functions
    )
    {
        // At the end of its support, a function is left with this much rounding.
        const double Rounding = 1e-15;

        IBasis factor = basis.Factors[dimension];
        bool isFundamental = factor.Properties.HasFlag(BasisProperties.Fundamental);
        bool isWeaklyFundamental = factor.Properties.HasFlag(BasisProperties.WeaklyFundamental);
        double[] positions = [.. nodes.Select(factor.Point)];
        int[] rowAt = [.. Enumerable.Range(0, nodes.Count)];
        Array.Sort(positions, rowAt);

        List<AxisEntry>[] rows = [.. nodes.Select(_ => new List<AxisEntry>())];
        for (int column = 0; column < functions.Count; column++)
        {
            PiecewisePolynomial function = basis.Function(dimension, functions[column]);
            double negligible = Rounding * Math.Abs(function.Evaluate(factor.Point(functions[column])));
            int found = Array.BinarySearch(positions, function.Breaks[0]);
            for (int k = found < 0 ? ~found : found; k < positions.Length && positions[k] <= function.Breaks[^1]; k++)
            {
                int row = rowAt[k];
                bool isCoarser = nodes[row].Level < functions[column].Level;
                bool isOtherOfLevel = nodes[row].Level == functions[column].Level && nodes[row] != functions[column];
                bool vanishes = (isWeaklyFundamental && isCoarser) || (isFundamental && isOtherOfLevel);
                double value = vanishes ? 0 : function.Evaluate(positions[k]);
                if (!(Math.Abs(value) <= negligible))
                {
                    rows[row].Add(new AxisEntry(column, value));
                }
            }
        }

        return rows;
    }
}
