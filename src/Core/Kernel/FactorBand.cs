using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PluginSparse.Splines;

namespace PluginSparse.Kernel;

/// <summary>
/// The factors of some consecutive levels in one dimension. Their breaks cut the line into cells, and each cell holds
/// the polynomials over it in its own coordinate, so that one look-up and one Horner scheme on vectors give all their
/// values. Only functions of the grid are stored, so a deep level costs nothing where there is no refinement.
/// </summary>
internal sealed unsafe class FactorBand
{
    // A chunk is two pairs of factors, which fill a vector of four numbers.
    private const int PairsPerChunk = 2;
    private const int FactorsPerChunk = 4;

    private readonly int _dimension;
    private readonly int _degree;
    private readonly Cells _cells;
    private readonly Frame[] _frames;

    // For each chunk: its pairs, and for each power the coefficients of its four factors.
    private readonly int[] _pairs;
    private readonly double[] _coefficients;

    /// <summary>Arranges factors that come by ascending number.</summary>
    public FactorBand(int dimension, List<(int Number, PiecewisePolynomial Function)> factors)
    {
        _dimension = dimension;
        var breaks = new List<double>();
        foreach ((_, PiecewisePolynomial function) in factors)
        {
            breaks.AddRange(function.Breaks);
            _degree = Math.Max(_degree, function.Degree);
        }

        _cells = new Cells(breaks);
        _frames = Frames(CountPairs(factors));
        int chunks = _frames[^1].EndChunk;
        _pairs = new int[chunks * PairsPerChunk];
        _coefficients = new double[checked(chunks * (_degree + 1) * FactorsPerChunk)];
        Store(factors);
    }

    /// <summary>The multiply-adds with which the values at a point are found, on average over the cells.</summary>
    public double MultiplyAdds => (double)_frames[^1].EndChunk * _degree * FactorsPerChunk / _frames.Length;

    /// <summary>Writes the values at each point to its lane, and marks the pairs that were written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill<T>(PointBlock points, ActivePairs active, T* values)
        where T : unmanaged
    {
        nint degree = _degree;
        double* coordinate = points.Coordinates + _dimension;
        fixed (double* coefficients = _coefficients)
        fixed (int* pairs = _pairs)
        {
            for (int lane = 0; lane < points.Count; lane++, coordinate += points.Dimension)
            {
                int cell = _cells.Find(*coordinate);
                if (cell < 0)
                {
                    continue;
                }

                Frame frame = _frames[cell];
                var u = Vector256.Create((*coordinate - frame.Left) * frame.Scale);
                var next = (Vector256<double>*)coefficients + (frame.FirstChunk * (degree + 1));
                for (nint chunk = frame.FirstChunk; chunk < frame.EndChunk; chunk++)
                {
                    Vector256<double> value = *next++;
                    for (nint power = degree; power > 0; power--)
                    {
                        value = Vector256.MultiplyAddEstimate(value, u, *next++);
                    }

                    nint first = pairs[PairsPerChunk * chunk];
                    nint second = pairs[(PairsPerChunk * chunk) + 1];
                    Scatter(value, first, second, (T*)((double*)values + lane));
                    active.Mark(first);
                    active.Mark(second);
                }
            }
        }
    }

    /// <summary>Writes the first derivatives likewise, and the second ones unless their pointer is null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillDerivatives<T>(PointBlock points, T* slopes, T* curvatures)
        where T : unmanaged
    {
        nint degree = _degree;
        double* coordinate = points.Coordinates + _dimension;
        fixed (double* coefficients = _coefficients)
        fixed (int* pairs = _pairs)
        {
            for (int lane = 0; lane < points.Count; lane++, coordinate += points.Dimension)
            {
                int cell = _cells.Find(*coordinate);
                if (cell < 0)
                {
                    continue;
                }

                Frame frame = _frames[cell];
                var u = Vector256.Create((*coordinate - frame.Left) * frame.Scale);
                var next = (Vector256<double>*)coefficients + (frame.FirstChunk * (degree + 1));
                for (nint chunk = frame.FirstChunk; chunk < frame.EndChunk; chunk++)
                {
                    Vector256<double> value = *next++;
                    Vector256<double> slope = default;
                    Vector256<double> halfCurvature = default;
                    for (nint power = degree; power > 0; power--)
                    {
                        halfCurvature = Vector256.MultiplyAddEstimate(halfCurvature, u, slope);
                        slope = Vector256.MultiplyAddEstimate(slope, u, value);
                        value = Vector256.MultiplyAddEstimate(value, u, *next++);
                    }

                    nint first = pairs[PairsPerChunk * chunk];
                    nint second = pairs[(PairsPerChunk * chunk) + 1];
                    Scatter(slope * frame.Scale, first, second, (T*)((double*)slopes + lane));
                    if (curvatures != null)
                    {
                        Vector256<double> curvature = halfCurvature * (2 * frame.Scale * frame.Scale);
                        Scatter(curvature, first, second, (T*)((double*)curvatures + lane));
                    }
                }
            }
        }
    }

    // A chunk with one pair names it twice, and has zeros for the second. So the first is written last.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter<T>(Vector256<double> numbers, nint firstPair, nint secondPair, T* lane)
        where T : unmanaged
    {
        Vector128<double> upper = numbers.GetUpper();
        T* second = lane + (2 * secondPair);
        *(double*)second = upper.ToScalar();
        *(double*)(second + 1) = upper.GetElement(1);

        Vector128<double> lower = numbers.GetLower();
        T* first = lane + (2 * firstPair);
        *(double*)first = lower.ToScalar();
        *(double*)(first + 1) = lower.GetElement(1);
    }

    // How many pairs lie over each cell. The two factors of a pair follow each other.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] CountPairs(List<(int Number, PiecewisePolynomial Function)> factors)
    {
        int[] counts = new int[_cells.Count];
        int[] lastPairs = new int[_cells.Count];
        foreach ((int number, PiecewisePolynomial function) in factors)
        {
            int pair = number / 2;
            for (int cell = FirstCell(function); _cells.Breaks[cell] < function.Breaks[^1]; cell++)
            {
                if (counts[cell] == 0 || lastPairs[cell] != pair)
                {
                    counts[cell]++;
                    lastPairs[cell] = pair;
                }
            }
        }

        return counts;
    }

    private Frame[] Frames(int[] pairCounts)
    {
        var frames = new Frame[_cells.Count];
        int firstChunk = 0;
        for (int cell = 0; cell < frames.Length; cell++)
        {
            int endChunk = firstChunk + ((pairCounts[cell] + PairsPerChunk - 1) / PairsPerChunk);
            double left = _cells.Breaks[cell];
            frames[cell] = new Frame(left, 1 / (_cells.Breaks[cell + 1] - left), firstChunk, endChunk);
            firstChunk = endChunk;
        }

        return frames;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(List<(int Number, PiecewisePolynomial Function)> factors)
    {
        int[] counts = new int[_cells.Count];
        double[] polynomial = new double[_degree + 1];
        foreach ((int number, PiecewisePolynomial function) in factors)
        {
            int piece = 0;
            for (int cell = FirstCell(function); _cells.Breaks[cell] < function.Breaks[^1]; cell++)
            {
                if (_cells.Breaks[cell] >= function.Breaks[piece + 1])
                {
                    piece++;
                }

                int slot = SlotOf(number / 2, cell, ref counts[cell]);
                int chunkStart = slot / PairsPerChunk * polynomial.Length * FactorsPerChunk;
                int lane = (2 * (slot % PairsPerChunk)) + (number % 2);
                Polynomials.Restrict(function, piece, _cells.Breaks[cell], _cells.Breaks[cell + 1], polynomial);
                for (int power = 0; power <= _degree; power++)
                {
                    _coefficients[chunkStart + ((_degree - power) * FactorsPerChunk) + lane] = polynomial[power];
                }
            }
        }
    }

    // The place of a pair among those of a cell, which is the cell's last or else a new one.
    private int SlotOf(int pair, int cell, ref int used)
    {
        int free = (_frames[cell].FirstChunk * PairsPerChunk) + used;
        if (used > 0 && _pairs[free - 1] == pair)
        {
            return free - 1;
        }

        used++;
        _pairs[free] = pair;
        _pairs[free | 1] = pair;
        return free;
    }

    private int FirstCell(PiecewisePolynomial function) => _cells.Breaks.BinarySearch(function.Breaks[0]);

    /// <summary>A cell's own coordinate, which is (x - Left) · Scale, and its chunks.</summary>
    private readonly record struct Frame(double Left, double Scale, int FirstChunk, int EndChunk);
}
