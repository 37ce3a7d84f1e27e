using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PluginSparse.Algebra;

namespace PluginSparse.Surrogates;

/// <summary>Points that are laid out so that their correlations with another are found across the vector lanes.</summary>
public sealed class KernelPoints
{
    private readonly KernelAxis[] _axes;
    private readonly double[] _places;

    /// <summary>Lays out points of the unit cube that follow each other.</summary>
    public KernelPoints(Correlation correlation, ReadOnlySpan<double> points)
    {
        Correlation = correlation;
        _axes = [.. correlation.Axes];
        Count = points.Length / Math.Max(_axes.Length, 1);
        PaddedCount = (Count + Lanes - 1) / Lanes * Lanes;
        Detail = correlation.Detail is null ? null : new KernelPoints(correlation.Detail, points);
        _places = new double[_axes.Length * PaddedCount];
        for (int t = 0; t < _axes.Length; t++)
        {
            for (int j = 0; j < Count; j++)
            {
                _places[(t * PaddedCount) + j] = _axes[t].Place(points[(j * _axes.Length) + t]);
            }
        }
    }

    /// <summary>The kernel.</summary>
    public Correlation Correlation { get; }

    /// <summary>The same points under the kernel's detail, if it has one.</summary>
    public KernelPoints? Detail { get; }

    /// <summary>The number of points.</summary>
    public int Count { get; }

    /// <summary>The number of points, rounded up to whole vectors. A row of correlations needs this much room.</summary>
    public int PaddedCount { get; }

    private static int Lanes => Vector<double>.Count;

    /// <summary>The <see cref="KernelAxis.Place"/> of each point along an axis, padded with zeros.</summary>
    public ReadOnlySpan<double> Places(int axis) => _places.AsSpan(axis * PaddedCount, PaddedCount);

    /// <summary>The correlation of a point with each of these. The row has <see cref="PaddedCount"/> entries.</summary>
    public void Correlate(ReadOnlySpan<double> point, Span<double> row)
    {
        Span<double> places = stackalloc double[_axes.Length];
        for (int t = 0; t < places.Length; t++)
        {
            places[t] = _axes[t].Place(point[t]);
        }

        CorrelatePlaces(places, row[..PaddedCount]);
        if (Detail is not null)
        {
            double[] detail = ArrayPool<double>.Shared.Rent(PaddedCount);
            Detail.Correlate(point, detail);
            MixIn(detail, row[..PaddedCount]);
            ArrayPool<double>.Shared.Return(detail);
        }
    }

    /// <summary>Writes the correlations among these points into the lower triangle of a square matrix.</summary>
    public void CorrelateAll(Span<double> matrix)
    {
        double[] row = new double[PaddedCount];
        double[] detail = new double[Detail is null ? 0 : PaddedCount];
        for (int i = 0; i < Count; i++)
        {
            CorrelateWithEarlier(i, row);
            if (Detail is not null)
            {
                Detail.CorrelateWithEarlier(i, detail);
                MixIn(detail, row.AsSpan(0, i));
            }

            row.AsSpan(0, i).CopyTo(matrix[(i * Count)..]);
            matrix[(i * Count) + i] = 1;
        }
    }

    /// <summary>The gradient of the sum of a point's correlations, each times its coefficient; both are padded.</summary>
    internal void Differentiate(ReadOnlySpan<double> point, ReadOnlySpan<double> coefficients, Span<double> gradient)
    {
        DifferentiateOwn(point, coefficients, gradient);
        if (Detail is not null)
        {
            Span<double> detail = stackalloc double[gradient.Length];
            Detail.DifferentiateOwn(point, coefficients, detail);
            MixIn(detail, gradient);
        }
    }

    private void MixIn(ReadOnlySpan<double> detail, Span<double> own)
    {
        TensorPrimitives.Multiply(own, 1 - Correlation.DetailShare, own);
        Vectors.AddTo(own, Correlation.DetailShare, detail[..own.Length]);
    }

    private void CorrelateWithEarlier(int i, Span<double> row)
    {
        Span<double> places = stackalloc double[_axes.Length];
        for (int t = 0; t < places.Length; t++)
        {
            places[t] = _places[(t * PaddedCount) + i];
        }

        CorrelatePlaces(places, row[..((i + Lanes - 1) / Lanes * Lanes)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DifferentiateOwn(ReadOnlySpan<double> point, ReadOnlySpan<double> coefficients, Span<double> gradient)
    {
        int d = _axes.Length;
        Span<double> places = stackalloc double[d];
        Span<Vector<double>> sums = stackalloc Vector<double>[d];
        Span<Vector<double>> slopes = stackalloc Vector<double>[d];
        Span<Vector<double>> factors = stackalloc Vector<double>[d];
        for (int t = 0; t < d; t++)
        {
            places[t] = _axes[t].Place(point[t]);
        }

        for (int j = 0; j < PaddedCount; j += Lanes)
        {
            for (int t = 0; t < d; t++)
            {
                slopes[t] = Difference(places[t], Places(t)[j..], _axes[t].Reach);
            }

            if (Correlation.IsRadial)
            {
                RadialSlopes(slopes);
            }
            else
            {
                ProductSlopes(slopes, factors);
            }

            var weights = new Vector<double>(coefficients[j..]);
            for (int t = 0; t < d; t++)
            {
                sums[t] += weights * slopes[t];
            }
        }

        for (int t = 0; t < d; t++)
        {
            gradient[t] = Vector.Sum(sums[t]) * _axes[t].Stretch(point[t]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Difference(double place, ReadOnlySpan<double> others, double reach) =>
        Vector.ClampNative(
            Vector.Create(place) - new Vector<double>(others),
            Vector.Create(-reach),
            Vector.Create(reach)
        );

    // Both turn the differences along the axes into the kernel's derivatives by them.
    private void RadialSlopes(Span<Vector<double>> differences)
    {
        Vector<double> squares = Vector.Create(double.Epsilon);
        foreach (Vector<double> difference in differences)
        {
            squares += difference * difference;
        }

        Vector<double> distance = Vector.SquareRoot(squares);
        Correlation.Shape.At(distance, out Vector<double> slope);
        foreach (ref Vector<double> difference in differences)
        {
            difference *= slope / distance;
        }
    }

    private void ProductSlopes(Span<Vector<double>> differences, Span<Vector<double>> factors)
    {
        Vector<double> before = Vector<double>.One;
        for (int t = 0; t < differences.Length; t++)
        {
            double weight = _axes[t].Weight;
            Vector<double> shape = Correlation.Shape.At(differences[t], out Vector<double> slope);
            factors[t] = Vector.Create(1 - weight) + (shape * weight);
            differences[t] = slope * weight * before;
            before *= factors[t];
        }

        Vector<double> after = Vector<double>.One;
        for (int t = differences.Length - 1; t >= 0; t--)
        {
            differences[t] *= after;
            after *= factors[t];
        }
    }

    private void CorrelatePlaces(ReadOnlySpan<double> places, Span<double> row)
    {
        Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(row);
        if (Correlation.IsRadial)
        {
            CorrelateRadially(places, vectors);
        }
        else
        {
            CorrelateByProduct(places, vectors);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CorrelateByProduct(ReadOnlySpan<double> places, Span<Vector<double>> row)
    {
        KernelShape shape = Correlation.Shape;
        row.Fill(Vector<double>.One);
        for (int t = 0; t < places.Length; t++)
        {
            ReadOnlySpan<Vector<double>> others = PlaceVectors(t)[..row.Length];
            var place = Vector.Create(places[t]);
            var reach = Vector.Create(_axes[t].Reach);
            var weight = Vector.Create(_axes[t].Weight);
            Vector<double> rest = Vector<double>.One - weight;
            for (int j = 0; j < row.Length; j++)
            {
                Vector<double> distance = Vector.MinNative(Vector.Abs(place - others[j]), reach);
                row[j] *= Vector.MultiplyAddEstimate(shape.At(distance, out _), weight, rest);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CorrelateRadially(ReadOnlySpan<double> places, Span<Vector<double>> row)
    {
        row.Clear();
        for (int t = 0; t < places.Length; t++)
        {
            ReadOnlySpan<Vector<double>> others = PlaceVectors(t)[..row.Length];
            var place = Vector.Create(places[t]);
            var reach = Vector.Create(_axes[t].Reach);
            for (int j = 0; j < row.Length; j++)
            {
                Vector<double> distance = Vector.MinNative(Vector.Abs(place - others[j]), reach);
                row[j] += distance * distance;
            }
        }

        KernelShape shape = Correlation.Shape;
        foreach (ref Vector<double> entry in row)
        {
            entry = shape.At(Vector.SquareRoot(entry), out _);
        }
    }

    private ReadOnlySpan<Vector<double>> PlaceVectors(int axis) =>
        MemoryMarshal.Cast<double, Vector<double>>(Places(axis));
}
