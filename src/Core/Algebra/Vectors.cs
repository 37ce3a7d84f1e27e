using System.Numerics.Tensors;

namespace PluginSparse.Algebra;

/// <summary>The few operations on vectors that every optimizer needs. Matrices are stored row by row.</summary>
public static class Vectors
{
    // A coordinate this near to a face of the unit cube has missed it by rounding only.
    private const double Rounding = 4e-15;

    /// <summary>The inner product.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => TensorPrimitives.Dot(a, b);

    /// <summary>The Euclidean norm, safe from overflow and underflow of the squares.</summary>
    public static double Norm(ReadOnlySpan<double> a)
    {
        double size = MaxNorm(a);
        if (size == 0 || !double.IsFinite(size))
        {
            return size;
        }

        double sum = 0;
        foreach (double entry in a)
        {
            double scaled = entry / size;
            sum += scaled * scaled;
        }

        return size * Math.Sqrt(sum);
    }

    /// <summary>The largest magnitude, or 0 for an empty vector.</summary>
    public static double MaxNorm(ReadOnlySpan<double> a) => a.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(a));

    /// <summary>The Euclidean distance.</summary>
    public static double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        a.IsEmpty ? 0 : TensorPrimitives.Distance(a, b);

    /// <summary>A new vector a + factor · b.</summary>
    public static double[] Add(ReadOnlySpan<double> a, double factor, ReadOnlySpan<double> b)
    {
        double[] sum = a.ToArray();
        AddTo(sum, factor, b);
        return sum;
    }

    /// <summary>Adds factor · b to a.</summary>
    public static void AddTo(Span<double> a, double factor, ReadOnlySpan<double> b) =>
        TensorPrimitives.MultiplyAddEstimate(b, factor, a, a);

    /// <summary>A new vector a - b.</summary>
    public static double[] Subtract(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Add(a, -1, b);

    /// <summary>A new vector factor · a.</summary>
    public static double[] Scale(double factor, ReadOnlySpan<double> a)
    {
        double[] product = new double[a.Length];
        TensorPrimitives.Multiply(a, factor, product);
        return product;
    }

    /// <summary>The product of a matrix, stored row by row, and a vector.</summary>
    public static double[] Multiply(ReadOnlySpan<double> matrix, ReadOnlySpan<double> a)
    {
        double[] product = new double[matrix.Length / a.Length];
        for (int row = 0; row < product.Length; row++)
        {
            product[row] = Dot(matrix.Slice(row * a.Length, a.Length), a);
        }

        return product;
    }

    /// <summary>Adds factor · a aᵀ to a square matrix.</summary>
    public static void AddOuter(Span<double> matrix, double factor, ReadOnlySpan<double> a)
    {
        for (int row = 0; row < a.Length; row++)
        {
            AddTo(matrix.Slice(row * a.Length, a.Length), factor * a[row], a);
        }
    }

    /// <summary>A multiple of the identity matrix, row by row.</summary>
    public static double[] Identity(int size, double factor = 1)
    {
        double[] matrix = new double[size * size];
        for (int k = 0; k < size; k++)
        {
            matrix[k * (size + 1)] = factor;
        }

        return matrix;
    }

    /// <summary>
    /// The nearest point of the unit cube. A coordinate that misses a face only by rounding goes onto it, and one that is
    /// not a number to the centre.
    /// </summary>
    public static double[] IntoCube(ReadOnlySpan<double> a)
    {
        double[] inside = new double[a.Length];
        for (int t = 0; t < a.Length; t++)
        {
            inside[t] = a[t] switch
            {
                double.NaN => 0.5,
                < Rounding => 0,
                > 1 - Rounding => 1,
                _ => a[t],
            };
        }

        return inside;
    }

    /// <summary>The length by which to normalize a vector: its norm, or 1 if it has none.</summary>
    internal static double NormOrOne(ReadOnlySpan<double> a)
    {
        double norm = Norm(a);
        return norm > 0 ? norm : 1;
    }
}
