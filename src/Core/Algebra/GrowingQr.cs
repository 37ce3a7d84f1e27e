namespace PluginSparse.Algebra;

/// <summary>Independent columns as Q R with an orthonormal Q, to which columns are added one by one.</summary>
internal sealed class GrowingQr
{
    private readonly List<double[]> _q = [];

    // By columns, each down to the diagonal.
    private readonly List<double[]> _r = [];

    /// <summary>Splits a vector into a sum of the columns with some weights, and a part outside their span.</summary>
    public (double[] Weights, double[] Outside) Split(double[] vector)
    {
        (double[] weights, double[] outside) = Orthogonalize(vector);
        for (int column = _r.Count - 1; column >= 0; column--)
        {
            weights[column] /= _r[column][column];
            Vectors.AddTo(weights.AsSpan(0, column), -weights[column], _r[column].AsSpan(0, column));
        }

        return (weights, outside);
    }

    public void Append(double[] column)
    {
        (double[] coordinates, double[] outside) = Orthogonalize(column);
        double length = Vectors.Norm(outside);
        _q.Add(Vectors.Scale(1 / length, outside));
        _r.Add([.. coordinates, length]);
    }

    /// <summary>Drops all columns but the first ones.</summary>
    public void Truncate(int count)
    {
        _q.RemoveRange(count, _q.Count - count);
        _r.RemoveRange(count, _r.Count - count);
    }

    // Gram–Schmidt, done twice to stay orthogonal.
    private (double[] Coordinates, double[] Outside) Orthogonalize(double[] vector)
    {
        double[] outside = [.. vector];
        double[] coordinates = new double[_q.Count];
        for (int pass = 0; pass < 2; pass++)
        {
            for (int k = 0; k < _q.Count; k++)
            {
                double share = Vectors.Dot(_q[k], outside);
                coordinates[k] += share;
                Vectors.AddTo(outside, -share, _q[k]);
            }
        }

        return (coordinates, outside);
    }
}
