using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PluginSparse.Algebra;

namespace PluginSparse.Surrogates.SplineRegression;

/// <summary>
/// The least-squares matrix, one block of rows at a time: a column for each of the first functions of a grid. Columns
/// are formed when they are needed and never kept, so the memory does not grow with the rows. For one thread.
/// </summary>
internal sealed class Columns(GridFunctions functions, int count)
{
    private readonly double[] _factors = new double[functions.Factors.Count * Block.Size];
    private readonly bool[] _reaches = new bool[functions.Factors.Count];
    private readonly double[] _weights = new double[Block.Size];
    private readonly double[] _column = new double[Block.Size];
    private readonly List<int> _active = [];
    private int _rows;

    /// <summary>The functions that may not vanish on the block, ascending.</summary>
    public ReadOnlySpan<int> Active => CollectionsMarshal.AsSpan(_active);

    private int VectorCount => (_rows + Vector<double>.Count - 1) / Vector<double>.Count;

    /// <summary>Moves on to a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Block block)
    {
        _rows = block.Count;
        block.Weights.CopyTo(_weights, 0);
        for (int number = 0; number < _reaches.Length; number++)
        {
            (int axis, PiecewisePolynomial function) = functions.Factors[number];
            _reaches[number] = Evaluate(function, block, axis, AsVectors(_factors, number));
        }

        _active.Clear();
        for (int k = 0; k < count; k++)
        {
            bool reaches = true;
            foreach (int number in functions.Terms[k].Factors)
            {
                reaches &= _reaches[number];
            }

            if (reaches)
            {
                _active.Add(k);
            }
        }
    }

    /// <summary>A function's column, which lasts until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Column(int function)
    {
        (int[] factors, double size) = functions.Terms[function];
        Span<Vector<double>> column = AsVectors(_column, 0);
        ReadOnlySpan<Vector<double>> weights = AsVectors(_weights, 0);
        if (factors.Length == 0)
        {
            System.Numerics.Tensors.TensorPrimitives.Multiply(_weights, size, _column);
            return _column.AsSpan(0, _rows);
        }

        ReadOnlySpan<Vector<double>> first = AsVectors(_factors, factors[0]);
        for (int j = 0; j < column.Length; j++)
        {
            column[j] = weights[j] * first[j] * size;
        }

        for (int k = 1; k < factors.Length; k++)
        {
            ReadOnlySpan<Vector<double>> factor = AsVectors(_factors, factors[k]);
            for (int j = 0; j < column.Length; j++)
            {
                column[j] *= factor[j];
            }
        }

        return _column.AsSpan(0, _rows);
    }

    /// <summary>The block's rows of the matrix times these weights.</summary>
    public double[] Multiply(double[] weights)
    {
        double[] product = new double[_rows];
        foreach (int k in Active)
        {
            Vectors.AddTo(product, weights[k], Column(k));
        }

        return product;
    }

    /// <summary>Adds each column's inner product with a vector over the block to its sum.</summary>
    public void AddInnerProducts(double[] vector, Span<double> sums)
    {
        foreach (int k in Active)
        {
            sums[k] += Vectors.Dot(Column(k), vector);
        }
    }

    // Each piece is evaluated at all rows, and kept for those that lie in it. False if no piece reaches the block.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Evaluate(PiecewisePolynomial function, Block block, int axis, Span<Vector<double>> values)
    {
        ReadOnlySpan<Vector<double>> coordinates = MemoryMarshal.Cast<double, Vector<double>>(block.Coordinates(axis));
        ReadOnlySpan<double> breaks = function.Breaks;
        bool reaches = false;
        for (int piece = 0; piece < breaks.Length - 1; piece++)
        {
            if (breaks[piece] > block.Bounds.Upper[axis] || breaks[piece + 1] < block.Bounds.Lower[axis])
            {
                continue;
            }

            if (!reaches)
            {
                values.Clear();
                reaches = true;
            }

            ReadOnlySpan<double> powers = function.Coefficients.Slice(
                piece * (function.Degree + 1),
                function.Degree + 1
            );
            var left = Vector.Create(breaks[piece]);
            var right = Vector.Create(breaks[piece + 1]);
            double scale = 1 / (breaks[piece + 1] - breaks[piece]);
            for (int j = 0; j < values.Length; j++)
            {
                Vector<double> x = coordinates[j];
                Vector<double> local = (x - left) * scale;
                var sum = Vector.Create(powers[^1]);
                for (int power = powers.Length - 2; power >= 0; power--)
                {
                    sum = Vector.MultiplyAddEstimate(sum, local, Vector.Create(powers[power]));
                }

                Vector<long> isInside = Vector.GreaterThanOrEqual(x, left) & Vector.LessThanOrEqual(x, right);
                values[j] = Vector.ConditionalSelect(isInside, sum, values[j]);
            }
        }

        return reaches;
    }

    private Span<Vector<double>> AsVectors(double[] arrays, int number) =>
        MemoryMarshal.Cast<double, Vector<double>>(arrays.AsSpan(number * Block.Size, Block.Size))[..VectorCount];
}
