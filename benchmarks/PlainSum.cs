namespace PluginSparse.Benchmarks;

/// <summary>An interpolant evaluated as its formula is written: every term, one factor after the other.</summary>
internal sealed class PlainSum(SparseGrid grid, TensorBasis basis, double[] surpluses)
{
    private const int NoAxis = -1;

    private readonly PiecewisePolynomial[][] _terms =
    [
        .. Enumerable
            .Range(0, grid.Count)
            .Select(k => grid[k].ToArray().Select((node, t) => basis.Function(t, node)).ToArray()),
    ];

    public double Value(ReadOnlySpan<double> point) => Derivative(point, NoAxis);

    public double Value(ReadOnlySpan<double> point, Span<double> gradient)
    {
        for (int t = 0; t < point.Length; t++)
        {
            gradient[t] = Derivative(point, t);
        }

        return Value(point);
    }

    private double Derivative(ReadOnlySpan<double> point, int axis)
    {
        double sum = 0;
        for (int k = 0; k < _terms.Length; k++)
        {
            double term = surpluses[k];
            for (int t = 0; t < point.Length && term != 0; t++)
            {
                term *= _terms[k][t].Evaluate(point[t], t == axis ? 1 : 0);
            }

            sum += term;
        }

        return sum;
    }
}
