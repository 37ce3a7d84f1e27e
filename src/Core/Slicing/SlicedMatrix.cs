using System.Numerics.Tensors;
using PluginSparse.Grids;

namespace PluginSparse.Slicing;

/// <summary>
/// The interpolation matrix of any grid, taken dimension by dimension. A product then costs some hundred steps per
/// point, where the matrix has thousands of entries in each row. An instance serves one thread at a time.
/// </summary>
/// <remarks>Steps beyond 800 MB go to a temporary file, which disposing frees sooner than the garbage collector.</remarks>
public sealed class SlicedMatrix : IDisposable
{
    private readonly Tape _lower;
    private readonly Tape _upper;

    // The product is the sum of two parts, so that two cores can share it.
    private readonly Tape[] _parts;

    // The tapes and the diagonal have the points in the order of their suffixes.
    private readonly int[] _points;
    private readonly double[] _inverseDiagonal;

    private SlicedMatrix(
        SparseGrid grid,
        GridAxis[] axes,
        AxisMatrix[] matrices,
        AxisFactors[] factors,
        Storage storage
    )
    {
        var suffixes = new Suffixes(grid, axes);
        AxisMatrix[] lower = [.. factors.Select(own => own.Lower)];
        AxisMatrix[] upper = [.. factors.Select(own => own.Upper)];
        Func<Tape>[] recordings =
        [
            () => new Tape(grid.Count, writer => new Recorder(suffixes, lower, writer).LowerSolve(), storage),
            () => new Tape(grid.Count, writer => new Recorder(suffixes, upper, writer).UpperSolve(), storage),
            () => new Tape(2 * grid.Count, writer => new Recorder(suffixes, matrices, writer).PulledProduct(), storage),
            () => new Tape(2 * grid.Count, writer => new Recorder(suffixes, matrices, writer).PushedProduct(), storage),
        ];
        Tape[] tapes = GridWork.Map(grid.Count, recordings.Length, k => recordings[k]());
        _lower = tapes[0];
        _upper = tapes[1];
        _parts = tapes[2..];
        _points = suffixes.Points;
        _inverseDiagonal = InverseDiagonal(grid, axes, factors);
    }

    /// <summary>The matrix of a grid; null if that of one of its axes has no factors without pivoting.</summary>
    public static SlicedMatrix? Of(SparseGrid grid, TensorBasis basis) => Of(grid, basis, Storage.Usual());

    /// <summary>The values at all grid points of the sum with these surpluses.</summary>
    public double[] Multiply(double[] surpluses)
    {
        int count = _inverseDiagonal.Length;
        ArgumentOutOfRangeException.ThrowIfNotEqual(surpluses.Length, count, nameof(surpluses));
        void PlayPart(int part)
        {
            Gather(surpluses, _parts[part].Numbers);
            _parts[part].Numbers[count..].Clear();
            _parts[part].Play();
        }

        GridWork.For(count, _parts.Length, PlayPart);
        Span<double> product = _parts[0].Numbers[count..];
        TensorPrimitives.Add(product, _parts[1].Numbers[count..], product);
        return InGridOrder(product);
    }

    /// <summary>
    /// Surpluses that come near to interpolating these values, as an iterative solver needs them. They solve
    /// L D U α = f, where each of the three is the tensor product of the axes' factors, taken at the grid's points.
    /// </summary>
    public double[] SolveRoughly(double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, _inverseDiagonal.Length, nameof(values));
        Gather(values, _lower.Numbers);
        _lower.Play();
        TensorPrimitives.Multiply(_lower.Numbers, _inverseDiagonal, _upper.Numbers);
        _upper.Play();
        return InGridOrder(_upper.Numbers);
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        _lower.Dispose();
        _upper.Dispose();
        Array.ForEach(_parts, part => part.Dispose());
    }

    internal static SlicedMatrix? Of(SparseGrid grid, TensorBasis basis, Storage storage)
    {
        GridAxis[] axes = GridAxis.Of(grid);
        var matrices = new AxisMatrix[axes.Length];
        var found = new AxisFactors?[axes.Length];
        List<AxisEntry>[][] rows =
        [
            .. axes.Select((axis, t) => AxisMatrix.InterpolationRows(basis, t, axis.Nodes, axis.Nodes)),
        ];
        void Factor(int t)
        {
            matrices[t] = AxisMatrix.FromRows(rows[t], diagonalIsLower: true);
            found[t] = AxisFactors.Of(rows[t]);
        }

        GridWork.For(grid.Count, axes.Length, Factor);
        AxisFactors[] factors = [.. found.OfType<AxisFactors>()];
        bool allHaveFactors = factors.Length == axes.Length;
        return allHaveFactors ? new SlicedMatrix(grid, axes, matrices, factors, storage) : null;
    }

    private void Gather(double[] inGridOrder, Span<double> numbers)
    {
        for (int k = 0; k < _points.Length; k++)
        {
            numbers[k] = inGridOrder[_points[k]];
        }
    }

    private double[] InGridOrder(ReadOnlySpan<double> numbers)
    {
        double[] ordered = new double[_points.Length];
        for (int k = 0; k < _points.Length; k++)
        {
            ordered[_points[k]] = numbers[k];
        }

        return ordered;
    }

    private double[] InverseDiagonal(SparseGrid grid, GridAxis[] axes, AxisFactors[] factors)
    {
        double[] inverse = new double[grid.Count];
        for (int k = 0; k < grid.Count; k++)
        {
            double product = 1;
            for (int t = 0; t < axes.Length; t++)
            {
                product *= factors[t].Diagonal[axes[t].IndexOf(grid[_points[k]][t])];
            }

            inverse[k] = 1 / product;
        }

        return inverse;
    }
}
