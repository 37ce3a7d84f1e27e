using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static PluginSparse.Kernel.CellPolynomials;

namespace PluginSparse.Kernel;

/// <summary>
/// The factors of some consecutive levels in one dimension. One look-up and one Horner scheme on vectors give all
/// their values at a point.
/// </summary>
internal sealed unsafe class FactorBand
{
    private const int MostLanes = 16;
    private const int MaskBits = 64;
    private const int Cubic = 3;

    private readonly int _dimension;
    private readonly CellPolynomials _table;

    // If the band's pairs fit into a mask, each cell has one, so that a pair is marked once for all lanes.
    private readonly int[] _pairOfBit;
    private readonly ulong[]? _masks;

    /// <summary>Arranges factors that come by ascending number.</summary>
    public FactorBand(int dimension, List<(int Number, PiecewisePolynomial Function)> factors)
    {
        _dimension = dimension;
        _table = new CellPolynomials(factors);
        _pairOfBit = [.. factors.Select(factor => factor.Number / 2).Distinct()];
        _masks = _pairOfBit.Length <= MaskBits ? [.. Enumerable.Range(0, _table.Cells.Count).Select(Mask)] : null;
    }

    /// <summary>The multiply-adds with which the values at a point are found, on average over the cells.</summary>
    public double MultiplyAdds =>
        (double)_table.Frames[^1].EndChunk * _table.Degree * FactorsPerChunk / _table.Frames.Length;

    /// <summary>
    /// Writes the values at each point to its lane, and marks the pairs that were written. It writes the first and the
    /// second derivatives likewise, unless their pointer is null.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill<T>(PointBlock points, in ActivePairs active, T* values, T* slopes, T* curvatures)
        where T : unmanaged
    {
        // Finding all cells first lets the processor overlap the look-ups.
        Spot* room = stackalloc Spot[MostLanes];
        var spots = new ReadOnlySpan<Spot>(room, Locate(points, room));
        if (spots.IsEmpty)
        {
            return;
        }

        WriteValues(spots, values);
        Mark(spots, active);
        if (slopes != null)
        {
            WriteDerivatives(spots, slopes, curvatures);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Locate(PointBlock points, Spot* spots)
    {
        Cells cells = _table.Cells;
        int count = 0;
        double* coordinate = points.Coordinates + _dimension;
        for (int lane = 0; lane < points.Count; lane++, coordinate += points.Dimension)
        {
            int cell = cells.Find(*coordinate);
            if (cell >= 0)
            {
                spots[count++] = new Spot(*coordinate, lane, cell);
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Mark(ReadOnlySpan<Spot> spots, ActivePairs active)
    {
        if (_masks is null || spots.Length == 1)
        {
            foreach (ref readonly Spot spot in spots)
            {
                active.Mark(_table.PairsOver(spot.Cell));
            }

            return;
        }

        ulong mask = 0;
        foreach (ref readonly Spot spot in spots)
        {
            mask |= _masks[spot.Cell];
        }

        for (; mask != 0; mask &= mask - 1)
        {
            active.Mark(_pairOfBit[BitOperations.TrailingZeroCount(mask)]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteValues<T>(ReadOnlySpan<Spot> spots, T* values)
        where T : unmanaged
    {
        nint degree = _table.Degree;
        fixed (Frame* frames = _table.Frames)
        fixed (double* coefficients = _table.Coefficients)
        fixed (int* pairs = _table.Pairs)
        {
            foreach (ref readonly Spot spot in spots)
            {
                Frame frame = frames[spot.Cell];
                var u = Vector256.Create((spot.Coordinate - frame.Left) * frame.Scale);
                var lane = (T*)((double*)values + spot.Lane);
                var chunk = (Vector256<double>*)coefficients + (frame.FirstChunk * (degree + 1));
                int* end = pairs + (PairsPerChunk * frame.EndChunk);
                for (int* pair = pairs + (PairsPerChunk * frame.FirstChunk); pair < end; pair += PairsPerChunk)
                {
                    Scatter(Horner(chunk, degree, u), pair[0], pair[1], lane);
                    chunk += degree + 1;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Horner(Vector256<double>* coefficients, nint degree, Vector256<double> u)
    {
        Vector256<double> value = coefficients[0];
        if (degree == Cubic)
        {
            // The usual degree is spelled out, since the loop costs as much as its arithmetic.
            value = Vector256.MultiplyAddEstimate(value, u, coefficients[1]);
            value = Vector256.MultiplyAddEstimate(value, u, coefficients[2]);
            return Vector256.MultiplyAddEstimate(value, u, coefficients[3]);
        }

        for (nint k = 1; k <= degree; k++)
        {
            value = Vector256.MultiplyAddEstimate(value, u, coefficients[k]);
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteDerivatives<T>(ReadOnlySpan<Spot> spots, T* slopes, T* curvatures)
        where T : unmanaged
    {
        nint degree = _table.Degree;
        fixed (double* coefficients = _table.Coefficients)
        fixed (int* pairs = _table.Pairs)
        {
            foreach (ref readonly Spot spot in spots)
            {
                Frame frame = _table.Frames[spot.Cell];
                var u = Vector256.Create((spot.Coordinate - frame.Left) * frame.Scale);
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
                    Scatter(slope * frame.Scale, first, second, (T*)((double*)slopes + spot.Lane));
                    if (curvatures != null)
                    {
                        Vector256<double> curvature = halfCurvature * (2 * frame.Scale * frame.Scale);
                        Scatter(curvature, first, second, (T*)((double*)curvatures + spot.Lane));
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

    private ulong Mask(int cell)
    {
        ulong mask = 0;
        foreach (int pair in _table.PairsOver(cell))
        {
            mask |= 1UL << _pairOfBit.IndexOf(pair);
        }

        return mask;
    }

    /// <summary>The coordinate of a lane's point, and the cell that holds it.</summary>
    private readonly record struct Spot(double Coordinate, int Lane, int Cell);
}
