using System.Runtime.CompilerServices;

namespace PluginSparse.Kernel;

/// <summary>
/// The functions of one level in one dimension, arranged to find those that are not zero at a point. Their breaks cut
/// the line into cells, and each cell lists the polynomial pieces over it. Only functions of the grid are stored, so a
/// deep level costs nothing where there is no refinement.
/// </summary>
internal sealed unsafe class FactorGroup
{
    private const double BelowOne = 1 - (1.0 / (1L << 53));

    private readonly double[] _breaks;
    private readonly int[] _firstCellOfBucket;
    private readonly double _bucketsPerUnit;
    private readonly int[] _firstEntryOfCell;
    private readonly (int Factor, int Piece)[] _entries;

    // For each piece: its left end, one over its width, and its coefficients.
    private readonly double[] _pieces;
    private readonly int _degree;

    public FactorGroup(int dimension, int firstFactor, IReadOnlyList<PiecewisePolynomial> functions)
    {
        Dimension = dimension;
        var breaks = new List<double>();
        foreach (PiecewisePolynomial function in functions)
        {
            breaks.AddRange(function.Breaks);
            _degree = Math.Max(_degree, function.Degree);
        }

        _pieces = new double[(breaks.Count - functions.Count) * (_degree + 3)];
        _breaks = [.. breaks.Distinct()];
        Array.Sort(_breaks);

        var cells = new List<int>();
        var entries = new List<(int Factor, int Piece)>();
        for (int k = 0, offset = 0; k < functions.Count; k++)
        {
            ReadOnlySpan<double> own = functions[k].Breaks;
            int order = functions[k].Degree + 1,
                cell = Array.BinarySearch(_breaks, own[0]);
            for (int piece = 0; piece < own.Length - 1; piece++, offset += _degree + 3)
            {
                (_pieces[offset], _pieces[offset + 1]) = (own[piece], 1 / (own[piece + 1] - own[piece]));
                functions[k].Coefficients.Slice(piece * order, order).CopyTo(_pieces.AsSpan(offset + 2));
                for (; _breaks[cell] < own[piece + 1]; cell++)
                {
                    cells.Add(cell);
                    entries.Add((firstFactor + k, offset));
                }
            }
        }

        (_firstEntryOfCell, int[] sorted) = Buckets.Sort(cells, _breaks.Length - 1);
        _entries = Array.ConvertAll(sorted, entry => entries[entry]);

        int buckets = 2 * (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)_breaks.Length - 1);
        _bucketsPerUnit = buckets / (_breaks[^1] - _breaks[0]);
        _firstCellOfBucket = new int[buckets + 2];
        for (int bucket = 0, cell = 0; bucket < _firstCellOfBucket.Length; bucket++)
        {
            // A break that is the first number of its bucket counts as before it, so that even breaks need no search.
            while (cell < _breaks.Length - 2 && Bucket(Math.BitDecrement(_breaks[cell + 1])) < bucket)
            {
                cell++;
            }

            _firstCellOfBucket[bucket] = cell;
        }

        MostPerCell = Enumerable
            .Range(0, _breaks.Length - 1)
            .Max(cell => _firstEntryOfCell[cell + 1] - _firstEntryOfCell[cell]);
    }

    public int Dimension { get; }

    /// <summary>The most functions that are not zero at one point.</summary>
    public int MostPerCell { get; }

    /// <summary>The cell that holds x, or -1. Outside [0, 1] it is the outermost one, whose pieces are then continued.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Cell(double x)
    {
        x = double.MinNative(double.MaxNative(x, 0), BelowOne);
        double[] breaks = _breaks;
        if (!(x >= breaks[0] && x < breaks[^1]))
        {
            return -1;
        }

        int bucket = Bucket(x),
            low = _firstCellOfBucket[bucket],
            high = _firstCellOfBucket[bucket + 1];
        while (x >= breaks[low + 1])
        {
            int middle = (low + 1 + high + 1) >> 1;
            (low, high) = middle <= high && x >= breaks[middle] ? (middle, high) : (low + 1, middle - 1);
        }

        return low;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<(int Factor, int Piece)> Entries(int cell) =>
        new(_entries, _firstEntryOfCell[cell], _firstEntryOfCell[cell + 1] - _firstEntryOfCell[cell]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value(int piece, double x)
    {
        ref double data = ref _pieces[piece];
        double u = (x - data) * Unsafe.Add(ref data, 1),
            value = Unsafe.Add(ref data, _degree + 2);
        for (int k = _degree + 1; k >= 2; k--)
        {
            value = double.MultiplyAddEstimate(value, u, Unsafe.Add(ref data, k));
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Value, double Slope, double Curvature) Derivatives(int piece, double x)
    {
        ref double data = ref _pieces[piece];
        double scale = Unsafe.Add(ref data, 1),
            u = (x - data) * scale;
        double value = Unsafe.Add(ref data, _degree + 2),
            slope = 0,
            half = 0;
        for (int k = _degree + 1; k >= 2; k--)
        {
            half = double.MultiplyAddEstimate(half, u, slope);
            slope = double.MultiplyAddEstimate(slope, u, value);
            value = double.MultiplyAddEstimate(value, u, Unsafe.Add(ref data, k));
        }

        return (value, slope * scale, 2 * half * scale * scale);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Bucket(double x) => double.ConvertToIntegerNative<int>((x - _breaks[0]) * _bucketsPerUnit);
}
