using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PluginSparse.Surrogates.Kriging;

/// <summary>
/// For the derivative Kₐ of the correlations by each length, weight and warp, the trace of P Kₐ and the product Kₐ α.
/// P is the inverse of K with the mean taken out, and α holds the coefficients. No Kₐ is ever stored.
/// </summary>
internal sealed class KernelChanges
{
    // An axis has a length, a weight and a warp.
    private const int Kinds = 3;

    private readonly Process _process;
    private readonly KernelAxis[] _axes;
    private readonly int _vectors;
    private readonly double[] _coefficients;
    private readonly double[][] _warpChanges;

    // For the row at hand: its correlations, and the derivatives of their logarithms, kind by kind and axis by axis.
    private readonly Vector<double>[] _row;
    private readonly Vector<double>[][] _logChanges;

    public KernelChanges(Process process)
    {
        _process = process;
        _axes = [.. process.Points.Correlation.Axes];
        int n = process.Runs.Count;
        int padded = process.Points.PaddedCount;
        _vectors = padded / Vector<double>.Count;
        _coefficients = [.. process.Coefficients, .. new double[padded - n]];
        _warpChanges = [.. Enumerable.Range(0, _axes.Length).Select(WarpChanges)];
        _row = new Vector<double>[_vectors];
        _logChanges = [.. Enumerable.Range(0, Kinds * _axes.Length).Select(_ => new Vector<double>[_vectors])];
        Traces = new double[Kinds * _axes.Length];
        Products = [.. Traces.Select(_ => new double[padded])];

        double[] inverse = ArrayPool<double>.Shared.Rent(n * n);
        process.Factor.Invert(inverse.AsSpan(0, n * n));
        AddRows(inverse);
        ArrayPool<double>.Shared.Return(inverse);
    }

    public double[] Traces { get; }

    /// <summary>The products, padded to whole vectors.</summary>
    public double[][] Products { get; }

    /// <summary>The trace for the logarithm of the nugget.</summary>
    public double NuggetTrace { get; private set; }

    private static ReadOnlySpan<Vector<double>> AsVectors(ReadOnlySpan<double> numbers) =>
        MemoryMarshal.Cast<double, Vector<double>>(numbers);

    private double[] WarpChanges(int t)
    {
        double[] changes = new double[_process.Points.PaddedCount];
        for (int i = 0; i < _process.Runs.Count; i++)
        {
            double x = Math.Clamp(_process.Runs.Sites[i].Point[t], 0, 1);
            changes[i] = Warps.Change(_axes[t].Warp, x) / _axes[t].Length;
        }

        return changes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRows(double[] inverse)
    {
        Hypothesis hypothesis = _process.Hypothesis;
        int n = _process.Runs.Count;
        double[] solvedOnes = _process.Factor.SolveUpper(_process.WhitenedOnes);
        double[] precisions = new double[_coefficients.Length];
        for (int i = 0; i < n; i++)
        {
            double meanShare = solvedOnes[i] / _process.MeanPrecision;
            for (int j = 0; j <= i; j++)
            {
                precisions[j] = inverse[(i * n) + j] - (meanShare * solvedOnes[j]);
            }

            NuggetTrace += precisions[i] * _process.Nugget / _process.Runs.Sites[i].Values.Length;
            Span<Vector<double>> row = _row.AsSpan(0, (i + Vector<double>.Count - 1) / Vector<double>.Count);
            if (hypothesis.IsRadial)
            {
                FillRadialRow(i, row);
            }
            else
            {
                FillProductRow(i, row);
            }

            // Only the pairs below the diagonal are visited, and each counts for its mirror image too.
            MemoryMarshal.Cast<Vector<double>, double>(row)[i..].Clear();
            for (int k = 0; k < Traces.Length; k++)
            {
                if (hypothesis.Lower[k] < hypothesis.Upper[k])
                {
                    AddRow(i, k, row, AsVectors(precisions));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(int i, int k, ReadOnlySpan<Vector<double>> row, ReadOnlySpan<Vector<double>> precisions)
    {
        ReadOnlySpan<Vector<double>> logChanges = _logChanges[k];
        ReadOnlySpan<Vector<double>> coefficients = AsVectors(_coefficients);
        Span<Vector<double>> products = MemoryMarshal.Cast<double, Vector<double>>(Products[k].AsSpan());
        var own = Vector.Create(_coefficients[i]);
        Vector<double> trace = default;
        Vector<double> product = default;
        for (int j = 0; j < row.Length; j++)
        {
            Vector<double> change = row[j] * logChanges[j];
            trace += change * precisions[j];
            product += change * coefficients[j];
            products[j] += change * own;
        }

        Traces[k] += 2 * Vector.Sum(trace);
        Products[k][i] += Vector.Sum(product);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillProductRow(int i, Span<Vector<double>> row)
    {
        KernelShape shape = _process.Hypothesis.Shape;
        int d = _axes.Length;
        row.Fill(Vector<double>.One);
        for (int t = 0; t < d; t++)
        {
            FillDifferences(i, t, row.Length);
            Span<Vector<double>> byLength = _logChanges[t];
            Span<Vector<double>> byWeight = _logChanges[d + t];
            Span<Vector<double>> byWarp = _logChanges[(2 * d) + t];
            var weight = Vector.Create(_axes[t].Weight);
            Vector<double> rest = Vector<double>.One - weight;
            for (int j = 0; j < row.Length; j++)
            {
                Vector<double> correlation = shape.At(byLength[j], out Vector<double> slope);
                Vector<double> factor = rest + (weight * correlation);
                Vector<double> share = weight / factor;
                row[j] *= factor;
                byLength[j] *= -slope * share;
                byWeight[j] = (correlation - Vector<double>.One) * rest * share;
                byWarp[j] *= slope * share;
            }
        }
    }

    // Here the row holds the kernel's slope over the distance, which all derivatives have as a factor.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRadialRow(int i, Span<Vector<double>> row)
    {
        const double LeastSquare = 1e-200;
        int d = _axes.Length;
        row.Fill(Vector.Create(LeastSquare));
        for (int t = 0; t < d; t++)
        {
            FillDifferences(i, t, row.Length);
            Span<Vector<double>> byLength = _logChanges[t];
            Span<Vector<double>> byWarp = _logChanges[(2 * d) + t];
            for (int j = 0; j < row.Length; j++)
            {
                Vector<double> difference = byLength[j];
                row[j] += difference * difference;
                byLength[j] = -difference * difference;
                byWarp[j] *= difference;
            }
        }

        KernelShape shape = _process.Hypothesis.Shape;
        foreach (ref Vector<double> entry in row)
        {
            Vector<double> distance = Vector.SquareRoot(entry);
            shape.At(distance, out Vector<double> slope);
            entry = slope / distance;
        }
    }

    // Puts the differences from site i where the changes by the length go, and their derivatives where those by the warp go.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillDifferences(int i, int t, int count)
    {
        ReadOnlySpan<double> places = _process.Points.Places(t);
        ReadOnlySpan<Vector<double>> others = AsVectors(places);
        ReadOnlySpan<Vector<double>> otherChanges = AsVectors(_warpChanges[t]);
        Span<Vector<double>> differences = _logChanges[t].AsSpan(0, count);
        Span<Vector<double>> changes = _logChanges[(2 * _axes.Length) + t];
        var place = Vector.Create(places[i]);
        var change = Vector.Create(_warpChanges[t][i]);
        var reach = Vector.Create(_axes[t].Reach);
        for (int j = 0; j < differences.Length; j++)
        {
            differences[j] = Vector.ClampNative(place - others[j], -reach, reach);
            changes[j] = change - otherChanges[j];
        }
    }
}
