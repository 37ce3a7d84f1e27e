using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PluginSparse.Grids;

namespace PluginSparse.Kernel;

/// <summary>
/// Evaluates weighted sums of a grid's basis functions on the unit cube, for several outputs in one pass. It is safe
/// across threads and allocates nothing per point. Outside the cube, the outermost polynomial pieces are continued.
/// </summary>
public sealed unsafe class SplineSum
{
    // Enough work per task to pay for scheduling it, and a multiple of every vector width.
    private const int PointsPerTask = 256;

    // With more pairs of factors than this, the lanes of a vector share few of them and only fill the cache.
    private const int MostPairsForLanes = 1 << 16;

    private readonly FactorTable _factors;
    private readonly TermRows _terms;
    private readonly double[][] _weights;
    private readonly int _points;

    /// <summary>The sum with one array of surpluses per output, each in the order of the grid.</summary>
    public SplineSum(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> surpluses)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(basis.Factors.Count, grid.Dimension, nameof(basis));
        Dimension = grid.Dimension;
        _points = grid.Count;
        _factors = new FactorTable(grid, basis);
        _terms = new TermRows(grid, _factors);
        _weights = Arrange(surpluses);
    }

    private SplineSum(SplineSum other, IReadOnlyList<double[]> surpluses)
    {
        Dimension = other.Dimension;
        _points = other._points;
        _factors = other._factors;
        _terms = other._terms;
        _weights = Arrange(surpluses);
    }

    /// <summary>The number of coordinates of a point.</summary>
    public int Dimension { get; }

    /// <summary>The number of outputs.</summary>
    public int Outputs => _weights.Length;

    /// <summary>How many points share a pass through the sum on this processor: two of its widest vectors.</summary>
    internal static int MachineLanes
    {
        get
        {
            if (Vector512.IsHardwareAccelerated)
            {
                return 16;
            }

            if (Vector256.IsHardwareAccelerated)
            {
                return 8;
            }

            return Vector128.IsHardwareAccelerated ? 4 : 1;
        }
    }

    internal IReadOnlyList<GridAxis> Axes => _factors.Axes;

    /// <summary>The sum over the same grid with other surpluses, without analysing the grid again.</summary>
    public SplineSum With(IReadOnlyList<double[]> surpluses) => new(this, surpluses);

    /// <summary>Evaluates one point.</summary>
    /// <param name="point">The point.</param>
    /// <param name="values">Receives one value per output.</param>
    /// <param name="gradients">If not empty, receives each output's gradient.</param>
    /// <param name="hessians">If not empty, receives each output's Hessian, row by row.</param>
    public void Evaluate(
        ReadOnlySpan<double> point,
        Span<double> values,
        Span<double> gradients = default,
        Span<double> hessians = default
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(point.Length, Dimension, nameof(point));
        CheckLengths(1, values, gradients);
        if (!hessians.IsEmpty)
        {
            int length = Outputs * Dimension * Dimension;
            ArgumentOutOfRangeException.ThrowIfNotEqual(hessians.Length, length, nameof(hessians));
        }

        fixed (double* coordinates = point)
        fixed (double* results = values)
        fixed (double* slopes = gradients)
        {
            var block = new PointBlock(coordinates, 1, Dimension);
            Run<Lanes1>(block, results, slopes);
            if (!hessians.IsEmpty)
            {
                FillHessians(block, hessians);
            }
        }
    }

    /// <summary>
    /// Evaluates many points across the vector lanes and the cores, with the same results as one at a time.
    /// </summary>
    /// <param name="points">The points, one after the other.</param>
    /// <param name="values">Receives the outputs of each point.</param>
    /// <param name="gradients">If not empty, receives each output's gradient for each point.</param>
    /// <param name="allCores">False keeps to the calling thread, for callers that are parallel themselves.</param>
    public void EvaluateBatch(
        ReadOnlySpan<double> points,
        Span<double> values,
        Span<double> gradients = default,
        bool allCores = true
    )
    {
        bool lanesPay = points.Length > Dimension && _factors.PairCount <= MostPairsForLanes;
        EvaluateBatch(points, values, gradients, allCores, lanesPay ? MachineLanes : 1);
    }

    internal void EvaluateBatch(
        ReadOnlySpan<double> points,
        Span<double> values,
        Span<double> gradients,
        bool allCores,
        int lanes
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(points.Length % Dimension, 0, nameof(points));
        int count = points.Length / Dimension;
        CheckLengths(count, values, gradients);
        fixed (double* coordinates = points)
        fixed (double* results = values)
        fixed (double* slopes = gradients)
        {
            var all = new PointBlock(coordinates, count, Dimension);
            if (allCores && count > 2 * PointsPerTask && Environment.ProcessorCount > 1)
            {
                RunOnAllCores(lanes, all, results, slopes);
            }
            else
            {
                Run(lanes, all, results, slopes);
            }
        }
    }

    /// <summary>The multiplications and multiply-adds per point with which a batch finds one output's values.</summary>
    internal double CountMultiplyAdds(ReadOnlySpan<double> points, int lanes)
    {
        int count = points.Length / Dimension;
        double total = 0;
        var zeros = Scratch.Zeros(Workspace<Lanes1>.Bytes(_factors, _terms.Prefixes, withSlopes: false));
        var work = new Workspace<Lanes1>(ref zeros, _factors, _terms.Prefixes, withSlopes: false);
        fixed (double* coordinates = points)
        {
            for (int k = 0; k < count; k++)
            {
                // Filling one lane again and again marks the pairs that any of the points needs.
                var point = new PointBlock(coordinates + (k * Dimension), 1, Dimension);
                _factors.Fill(point, ref work.Active, work.Values, null, null);
                if ((k + 1) % lanes == 0 || k + 1 == count)
                {
                    total += lanes * _terms.CountMultiplyAdds(work.Active);
                    work.ClearFactors();
                }
            }
        }

        work.Dispose();
        return _factors.MultiplyAdds + (total / count);
    }

    private void RunOnAllCores(int lanes, PointBlock points, double* values, double* gradients)
    {
        Parallel.For(0, (points.Count + PointsPerTask - 1) / PointsPerTask, RunTask);

        void RunTask(int task)
        {
            long first = (long)task * PointsPerTask;
            double* slopes = gradients == null ? null : gradients + (first * Outputs * Dimension);
            Run(lanes, points.Slice(first, PointsPerTask), values + (first * Outputs), slopes);
        }
    }

    private void Run(int lanes, PointBlock points, double* values, double* gradients)
    {
        switch (lanes)
        {
            case 16:
                Run<Twice<Lanes8>>(points, values, gradients);
                break;
            case 8:
                Run<Twice<Lanes4>>(points, values, gradients);
                break;
            case 4:
                Run<Twice<Lanes2>>(points, values, gradients);
                break;
            default:
                Run<Lanes1>(points, values, gradients);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Run<T>(PointBlock points, double* values, double* gradients)
        where T : unmanaged, ILanes<T>
    {
        int lanes = sizeof(T) / sizeof(double);
        bool withSlopes = gradients != null;
        var zeros = Scratch.Zeros(Workspace<T>.Bytes(_factors, _terms.Prefixes, withSlopes));
        var work = new Workspace<T>(ref zeros, _factors, _terms.Prefixes, withSlopes);
        for (long first = 0; first < points.Count; first += lanes)
        {
            PointBlock block = points.Slice(first, lanes);
            _factors.Fill(block, ref work.Active, work.Values, work.Slopes, null);
            work.MultiplyPrefixes();
            for (int output = 0; output < Outputs; output++)
            {
                long place = (first * Outputs) + output;
                T sum = withSlopes
                    ? _terms.Differentiate(work, _weights[output], _factors.Dimensions)
                    : _terms.Sum(work, _weights[output]);
                StoreLanes(sum, block.Count, values + place, Outputs);
                for (int t = 0; t < work.Gradient.Length; t++)
                {
                    StoreLanes(work.Gradient[t], block.Count, gradients + (place * Dimension) + t, Outputs * Dimension);
                }
            }

            work.ClearFactors();
        }

        work.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreLanes<T>(T lanes, int count, double* target, nint stride)
        where T : unmanaged
    {
        for (nint lane = 0; lane < count; lane++)
        {
            target[lane * stride] = ((double*)&lanes)[lane];
        }
    }

    private void FillHessians(PointBlock point, Span<double> hessians)
    {
        int factorCount = 2 * _factors.PairCount;
        long bytes = Workspace<Jet>.Bytes(_factors, _terms.Prefixes, withSlopes: true);
        var zeros = Scratch.Zeros(bytes + (3L * sizeof(double) * factorCount));
        var work = new Workspace<Jet>(ref zeros, _factors, _terms.Prefixes, withSlopes: true);
        double* values = zeros.Take<double>(factorCount);
        double* slopes = zeros.Take<double>(factorCount);
        double* curvatures = zeros.Take<double>(factorCount);
        for (int firstColumn = 0; firstColumn < Dimension; firstColumn += Jet.Axes)
        {
            _factors.Fill(point, ref work.Active, values, slopes, curvatures);
            foreach (int pair in work.Active.Listed)
            {
                int axis = _factors.Dimensions[pair] - firstColumn;
                for (int factor = 2 * pair; factor < 2 * (pair + 1); factor++)
                {
                    work.Values[factor] = Jet.Along(axis, values[factor], slopes[factor]);
                    work.Slopes[factor] = Jet.Along(axis, slopes[factor], curvatures[factor]);
                    values[factor] = 0;
                    slopes[factor] = 0;
                    curvatures[factor] = 0;
                }
            }

            work.MultiplyPrefixes();
            for (int output = 0; output < Outputs; output++)
            {
                _terms.Differentiate(work, _weights[output], _factors.Dimensions);
                StoreColumns(work.Gradient, firstColumn, hessians[(output * Dimension * Dimension)..]);
            }

            work.ClearFactors();
        }

        work.Dispose();
    }

    // Only the lower triangle is read, and then mirrored, so that the Hessian is exactly symmetric.
    private void StoreColumns(ReadOnlySpan<Jet> gradient, int firstColumn, Span<double> hessian)
    {
        for (int column = firstColumn; column < Math.Min(Dimension, firstColumn + Jet.Axes); column++)
        {
            for (int row = column; row < Dimension; row++)
            {
                double entry = gradient[row].Slopes[column - firstColumn];
                hessian[(row * Dimension) + column] = entry;
                hessian[(column * Dimension) + row] = entry;
            }
        }
    }

    private void CheckLengths(int count, Span<double> values, Span<double> gradients)
    {
        long results = (long)count * Outputs;
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, results, nameof(values));
        if (!gradients.IsEmpty)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(gradients.Length, results * Dimension, nameof(gradients));
        }
    }

    private double[][] Arrange(IReadOnlyList<double[]> surpluses)
    {
        if (surpluses.Any(output => output.Length != _points))
        {
            throw new ArgumentException("Each output needs one surplus per grid point.", nameof(surpluses));
        }

        return [.. surpluses.Select(_terms.Arrange)];
    }
}
