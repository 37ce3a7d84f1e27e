using PluginSparse.Grids;
using PluginSparse.Surrogates;

namespace PluginSparse.Host.Export;

/// <summary>A surrogate as flat arrays that any language can hold. They come from the basis' polynomials, so they serve every basis.</summary>
internal sealed class SurrogateTables
{
    public SurrogateTables(Surrogate surrogate)
    {
        (SparseGrid grid, TensorBasis basis, _, IReadOnlyList<double[]> surpluses) = surrogate.Interpolant;
        GridAxis[] axes = GridAxis.Of(grid);
        Order = 1 + axes.Select((axis, t) => axis.Nodes.Max(node => basis.Function(t, node).Degree)).Max();
        int[][] functions =
        [
            .. axes.Select((axis, t) => axis.Nodes.Select(node => Add(t, basis.Function(t, node))).ToArray()),
        ];
        for (int k = 0; k < grid.Count; k++)
        {
            for (int t = 0; t < grid.Dimension; t++)
            {
                if (functions[t][axes[t].IndexOf(grid[k][t])] is int function and >= 0)
                {
                    Factors.Add(function);
                }
            }

            FirstFactor.Add(Factors.Count);
            Surpluses.AddRange(surpluses.Select(output => output[k]));
        }
    }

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

    /// <summary>For each term, its weight in each output.</summary>
    public List<double> Surpluses { get; } = [];

    private int Add(int input, PiecewisePolynomial function)
    {
        // The first function is kept in any case, since C has no empty arrays.
        if (FunctionInput.Count > 0 && function is { Breaks: [0, 1], Coefficients: [1] })
        {
            return -1;
        }

        for (int piece = 0, own = function.Degree + 1; piece + 1 < function.Breaks.Length; piece++)
        {
            Pieces.AddRange([
                .. function.Breaks.Slice(piece, 2),
                .. function.Coefficients.Slice(piece * own, own),
                .. new double[Order - own],
            ]);
        }

        FunctionInput.Add(input);
        FirstPiece.Add(Pieces.Count / (Order + 2));
        return FunctionInput.Count - 1;
    }
}
