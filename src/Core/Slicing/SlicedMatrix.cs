using System.Numerics.Tensors;
using PluginSparse.Grids;

namespace PluginSparse.Slicing;

/// <summary>
/// The interpolation matrix of any grid, taken dimension by dimension. A product then costs some hundred steps per
/// point, where the matrix has thousands of entries in each row. An instance serves one thread at a time.
/// </summary>
public sealed class SlicedMatrix
{
    // The three tapes together then take 1 GB, which suffices for about 200,000 points in five dimensions.
    private const long MostKeptSteps = 60_000_000;

    private readonly Tape _product;
    private readonly Tape _lower;
    private readonly Tape _upper;
    private readonly double[] _inverseDiagonal;
    private readonly long _mostKeptSteps;

    private SlicedMatrix(SparseGrid grid, GridAxis[] axes, AxisMatrix[] matrices, AxisFactors[] factors, long steps)
    {
        var suffixes = new Suffixes(grid, axes);
        AxisMatrix[] lower = [.. factors.Select(own => own.Lower)];
        AxisMatrix[] upper = [.. factors.Select(own => own.Upper)];
        _product = new Tape(2 * grid.Count, tape => new Recorder(suffixes, matrices, tape).RecordProduct());
        _lower = new Tape(grid.Count, tape => new Recorder(suffixes, lower, tape).RecordLowerSolve());
        _upper = new Tape(grid.Count, tape => new Recorder(suffixes, upper, tape).RecordUpperSolve());
        _inverseDiagonal = InverseDiagonal(grid, axes, factors);
        _mostKeptSteps = steps;
    }

    private long KeptSteps => _product.KeptSteps + _lower.KeptSteps + _upper.KeptSteps;

    // The lower tape is played first and is the shortest. If it is too long, trying the others would only make garbage.
    private long Room => _lower.IsTooLong ? 0 : _mostKeptSteps - KeptSteps;

    /// <summary>The matrix of a grid; null if that of one of its axes has no factors without pivoting.</summary>
    public static SlicedMatrix? Of(SparseGrid grid, TensorBasis basis) => Of(grid, basis, MostKeptSteps);

    /// <summary>The values at all grid points of the sum with these surpluses.</summary>
    public double[] Multiply(double[] surpluses)
    {
        int count = _inverseDiagonal.Length;
        ArgumentOutOfRangeException.ThrowIfNotEqual(surpluses.Length, count, nameof(surpluses));
        surpluses.CopyTo(_product.Numbers);
        _product.Numbers[count..].Clear();
        _product.Play(Room);
        return _product.Numbers[count..].ToArray();
    }

    /// <summary>
    /// Surpluses that come near to interpolating these values, as an iterative solver needs them. They solve
    /// L D U α = f, where each of the three is the tensor product of the axes' factors, taken at the grid's points.
    /// </summary>
    public double[] SolveRoughly(double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, _inverseDiagonal.Length, nameof(values));
        values.CopyTo(_lower.Numbers);
        _lower.Play(Room);
        TensorPrimitives.Multiply(_lower.Numbers, _inverseDiagonal, _upper.Numbers);
        _upper.Play(Room);
        return _upper.Numbers.ToArray();
    }

    internal static SlicedMatrix? Of(SparseGrid grid, TensorBasis basis, long mostKeptSteps)
    {
        GridAxis[] axes = GridAxis.Of(grid);
        var matrices = new AxisMatrix[axes.Length];
        var factors = new AxisFactors[axes.Length];
        for (int t = 0; t < axes.Length; t++)
        {
            List<AxisEntry>[] rows = AxisMatrix.InterpolationRows(basis, t, axes[t].Nodes, axes[t].Nodes);
            if (AxisFactors.Of(rows) is not { } own)
            {
                return null;
            }

            matrices[t] = AxisMatrix.FromRows(rows, diagonalIsLower: true);
            factors[t] = own;
        }

        return new SlicedMatrix(grid, axes, matrices, factors, mostKeptSteps);
    }

    private static double[] InverseDiagonal(SparseGrid grid, GridAxis[] axes, AxisFactors[] factors)
    {
        double[] inverse = new double[grid.Count];
        for (int k = 0; k < grid.Count; k++)
        {
            double product = 1;
            for (int t = 0; t < axes.Length; t++)
            {
                product *= factors[t].Diagonal[axes[t].IndexOf(grid[k][t])];
            }

            inverse[k] = 1 / product;
        }

        return inverse;
    }
}
