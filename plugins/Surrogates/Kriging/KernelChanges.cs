using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PluginSparse.Surrogates.Kriging;

/// <summary>
/// For the derivative Kₐ of one kernel's correlations by each length, weight and warp, the trace of P Kₐ and the product
/// Kₐ α. P is the inverse of K with the mean taken out, and α holds the coefficients. No Kₐ is ever stored. The last
/// entries have the correlations themselves, without their diagonal, in place of a derivative.
/// </summary>
internal sealed class KernelChanges
{
    // An axis has a length, a weight and a warp.
    private const int Kinds = 3;

    private readonly Site[] _sites;
    private readonly KernelPoints _points;
    private readonly KernelAxis[] _axes;
    private readonly double[] _coefficients;
    private readonly double[][] _warpChanges;

    // For the row at hand: a factor that all derivatives share, and the rest of each, kind by kind and axis by axis.
    private readonly Vector<double>[] _row;
    private readonly Vector<double>[][] _rests;

    /// <param name="process">The process.</param>
    /// <param name="points">Its sites under the kernel: the first one or the detail.</param>
    /// <param name="precision">The lower triangle of P, row by row in a square.</param>
    /// <param name="wanted">The entries to work out.</param>
    public KernelChanges(Process process, KernelPoints points, double[] precision, int[] wanted)
    {
        _sites = process.Runs.Sites;
        _points = points;
        _axes = [.. points.Correlation.Axes];
        int vectors = points.PaddedCount / Vector<double>.Count;
        _coefficients = [.. process.Coefficients, .. new double[points.PaddedCount - points.Count]];
        _warpChanges = [.. Enumerable.Range(0, _axes.Length).Select(WarpChanges)];
        _row = new Vector<double>[vectors];
        Traces = new double[Whole(_axes.Length) + 1];
        _rests = [.. Traces.Select(_ => new Vector<double>[vectors])];
        Products = [.. Traces.Select(_ => new double[points.PaddedCount])];
        AddRows(precision, wanted);
    }

    public double[] Traces { get; }

    /// <summary>The products, padded to whole vectors.</summary>
    public double[][] Products { get; }

    /// <summary>The entry for the correlations themselves.</summary>
    public static int Whole(int dimension) => Kinds * dimension;

    private static ReadOnlySpan<Vector<double>> AsVectors(ReadOnlySpan<double> numbers) =>
        MemoryMarshal.Cast<double, Vector<double>>(numbers);

    private double[] WarpChanges(int t)
    {
        double[] changes = new double[_points.PaddedCount];
        for (int i = 0; i < _sites.Length; i++)
        {
            double x = Math.Clamp(_sites[i].Point[t], 0, 1);
            changes[i] = Warps.Change(_axes[t].Warp, x) / _axes[t].Length;
        }

        return changes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRows(double[] precision, int[] wanted)
    {
        int n = _points.Count;
        double[] precisions = new double[_points.PaddedCount];
        Array.Fill(_rests[^1], Vector<double>.One);
        for (int i = 0; i < n; i++)
        {
            Span<Vector<double>> row = _row.AsSpan(0, (i + Vector<double>.Count - 1) / Vector<double>.Count);
            if (_points.Correlation.IsRadial)
            {
                FillRadialRow(i, row);
            }
            else
            {
                FillProductRow(i, row);
            }

            // Only the pairs below the diagonal are visited, and each counts for its mirror image too.
            MemoryMarshal.Cast<Vector<double>, double>(row)[i..].Clear();
            precision.AsSpan(i * n, i).CopyTo(precisions);
            foreach (int k in wanted)
            {
                AddRow(i, k, row, AsVectors(precisions));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(int i, int k, ReadOnlySpan<Vector<double>> row, ReadOnlySpan<Vector<double>> precisions)
    {
        ReadOnlySpan<Vector<double>> rests = _rests[k];
        ReadOnlySpan<Vector<double>> coefficients = AsVectors(_coefficients);
        Span<Vector<double>> products = MemoryMarshal.Cast<double, Vector<double>>(Products[k].AsSpan());
        var own = Vector.Create(_coefficients[i]);
        Vector<double> trace = default;
        Vector<double> product = default;
        for (int j = 0; j < row.Length; j++)
        {
            Vector<double> change = row[j] * rests[j];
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
        KernelShape shape = _points.Correlation.Shape;
        int d = _axes.Length;
        row.Fill(Vector<double>.One);
        for (int t = 0; t < d; t++)
        {
            FillDifferences(i, t, row.Length);
            Span<Vector<double>> byLength = _rests[t];
            Span<Vector<double>> byWeight = _rests[d + t];
            Span<Vector<double>> byWarp = _rests[(2 * d) + t];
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
            Span<Vector<double>> byLength = _rests[t];
            Span<Vector<double>> byWarp = _rests[(2 * d) + t];
            for (int j = 0; j < row.Length; j++)
            {
                Vector<double> difference = byLength[j];
                row[j] += difference * difference;
                byLength[j] = -difference * difference;
                byWarp[j] *= difference;
            }
        }

        KernelShape shape = _points.Correlation.Shape;
        Span<Vector<double>> whole = _rests[^1];
        for (int j = 0; j < row.Length; j++)
        {
            Vector<double> distance = Vector.SquareRoot(row[j]);
            Vector<double> correlation = shape.At(distance, out Vector<double> slope);
            row[j] = slope / distance;
            whole[j] = correlation / row[j];
        }
    }

    // Puts the differences from site i where the changes by the length go, and their derivatives where those by the warp go.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillDifferences(int i, int t, int count)
    {
        ReadOnlySpan<double> places = _points.Places(t);
        ReadOnlySpan<Vector<double>> others = AsVectors(places);
        ReadOnlySpan<Vector<double>> otherChanges = AsVectors(_warpChanges[t]);
        Span<Vector<double>> differences = _rests[t].AsSpan(0, count);
        Span<Vector<double>> changes = _rests[(2 * _axes.Length) + t];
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
