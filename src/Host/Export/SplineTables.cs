using PluginSparse.Grids;

namespace PluginSparse.Host.Export;

/// <summary>
/// Splines as flat arrays, with a column of surpluses for each of their outputs. The arrays come from the polynomials of
/// the basis, so they serve every basis.
/// </summary>
internal sealed class SplineTables
{
    private const int Constant = -1;

    public SplineTables(IReadOnlyList<Interpolant> splines)
    {
        Columns = splines.Sum(spline => spline.Outputs.Count);
        Order = 1 + splines.Select(HighestDegree).DefaultIfEmpty().Max();
        int firstColumn = 0;
        foreach (Interpolant spline in splines)
        {
            AddTerms(spline, firstColumn);
            firstColumn += spline.Outputs.Count;
        }
    }

    public int Columns { get; }

    /// <summary>The number of coefficients in each piece.</summary>
    public int Order { get; }

    /// <summary>For each function of one input, that input.</summary>
    public List<int> FunctionInput { get; } = [];

    /// <summary>For each function, where its pieces start; then where the last one's end.</summary>
    public List<int> FirstPiece { get; } = [0];

    /// <summary>For each piece, its left end, its right end, and its coefficients by ascending powers.</summary>
    public List<double> Pieces { get; } = [];

    /// <summary>For each term, where its factors start; then where the last one's end.</summary>
    public List<int> FirstFactor { get; } = [0];

    /// <summary>The functions that the terms multiply. The constant 1 is left out.</summary>
    public List<int> Factors { get; } = [];

    /// <summary>For each term, its weight in each column.</summary>
    public List<double> Surpluses { get; } = [];

    private static int HighestDegree(Interpolant spline) =>
        GridAxis
            .Of(spline.Grid)
            .Select((axis, t) => axis.Nodes.Max(node => spline.Basis.Function(t, node).Degree))
            .Max();

    private void AddTerms(Interpolant spline, int firstColumn)
    {
        SparseGrid grid = spline.Grid;
        GridAxis[] axes = GridAxis.Of(grid);
        int[][] functions = new int[axes.Length][];
        foreach ((int t, GridAxis axis) in axes.Index())
        {
            functions[t] = [.. axis.Nodes.Select(node => AddFunction(t, spline.Basis.Function(t, node)))];
        }

        double[] row = new double[Columns];
        for (int k = 0; k < grid.Count; k++)
        {
            for (int t = 0; t < grid.Dimension; t++)
            {
                int function = functions[t][axes[t].IndexOf(grid[k][t])];
                if (function != Constant)
                {
                    Factors.Add(function);
                }
            }

            for (int output = 0; output < spline.Outputs.Count; output++)
            {
                row[firstColumn + output] = spline.Surpluses[output][k];
            }

            FirstFactor.Add(Factors.Count);
            Surpluses.AddRange(row);
        }
    }

    private int AddFunction(int input, PiecewisePolynomial function)
    {
        // The first function is kept in any case, since C has no empty arrays.
        if (FunctionInput.Count > 0 && function is { Breaks: [0, 1], Coefficients: [1] })
        {
            return Constant;
        }

        int own = function.Degree + 1;
        for (int piece = 0; piece + 1 < function.Breaks.Length; piece++)
        {
            Pieces.AddRange(function.Breaks.Slice(piece, 2));
            Pieces.AddRange(function.Coefficients.Slice(piece * own, own));
            Pieces.AddRange(new double[Order - own]);
        }

        FunctionInput.Add(input);
        FirstPiece.Add(Pieces.Count / (Order + 2));
        return FunctionInput.Count - 1;
    }
}
