using System.Runtime.CompilerServices;
using PluginSparse.Grids;

namespace PluginSparse.Hierarchizers.Sweeps;

/// <summary>
/// The factors A = L U of a pole's interpolation matrix, with its points in the order of their levels and one block per
/// level. L⁻¹ subtracts from each level the interpolant of the coarser ones. U⁻¹ adds up the surpluses of the
/// interpolants of those differences. Both come from sparse solves with the leading blocks, in almost linear time.
/// </summary>
internal sealed class PoleFactors
{
    // Up to this length, multiplying by the stored inverses is faster than the sparse solves.
    private const int MostStored = 65;

    private readonly PoleMatrix _matrix;
    private readonly PoleFactors? _coarser;
    private readonly int _length;
    private readonly int _coarseLength;
    private readonly double[]? _lower;
    private readonly double[]? _upper;

    public PoleFactors(PoleMatrix matrix, int length, PoleFactors? coarser)
    {
        _matrix = matrix;
        _length = length;
        _coarser = coarser;
        _coarseLength = coarser?._length ?? 0;
        if (length <= MostStored)
        {
            // Both come from the sparse solves, so neither is stored before the other is known.
            double[] lower = Columns(Lower);
            _upper = Columns(Upper);
            _lower = lower;
        }
    }

    /// <summary>Applies L⁻¹.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lower(Span<double> values)
    {
        if (_coarser is null)
        {
            return;
        }

        if (_lower is not null)
        {
            Multiply(_lower, values);
            return;
        }

        double[] surpluses = values[.._coarseLength].ToArray();
        _coarser._matrix.Solve(surpluses);
        for (int row = _coarseLength; row < _length; row++)
        {
            values[row] -= _matrix.Evaluate(row, surpluses);
        }

        _coarser.Lower(values[.._coarseLength]);
    }

    /// <summary>Applies U⁻¹.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Upper(Span<double> values)
    {
        if (_upper is not null)
        {
            Multiply(_upper, values);
            return;
        }

        double[] coarse = values[.._coarseLength].ToArray();
        _coarser?.Upper(coarse);
        values[.._coarseLength].Clear();
        _matrix.Solve(values);
        Algebra.Vectors.AddTo(values[.._coarseLength], 1, coarse);
    }

    // Most poles have a handful of points, for which a call into a vector library costs more than the sum.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(double[] columns, Span<double> values)
    {
        int n = values.Length;
        if (n == 1)
        {
            values[0] *= columns[0];
            return;
        }

        Span<double> input = stackalloc double[n];
        values.CopyTo(input);
        int row = 0;
        for (; row + System.Numerics.Vector<double>.Count <= n; row += System.Numerics.Vector<double>.Count)
        {
            System.Numerics.Vector<double> sum = default;
            for (int column = 0; column < n; column++)
            {
                sum += new System.Numerics.Vector<double>(columns, (column * n) + row) * input[column];
            }

            sum.CopyTo(values[row..]);
        }

        for (; row < n; row++)
        {
            double sum = 0;
            for (int column = 0; column < n; column++)
            {
                sum += columns[(column * n) + row] * input[column];
            }

            values[row] = sum;
        }
    }

    private double[] Columns(PoleOperator apply)
    {
        double[] columns = Algebra.Vectors.Identity(_length);
        for (int column = 0; column < _length; column++)
        {
            apply(columns.AsSpan(column * _length, _length));
        }

        return columns;
    }
}
