using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PluginSparse.Kernel;

/// <summary>
/// Evaluates weighted sums of a grid's basis functions on the unit cube, for several outputs in one pass. It is safe
/// across threads and allocates nothing per point. Outside the cube, the outermost polynomial pieces are continued.
/// </summary>
public sealed unsafe class SplineSum
{
    // Enough work per task to pay for scheduling it, and a multiple of every vector width.
    private const int PointsPerTask = 256;

    private readonly FactorTable _factors;
    private readonly TermTree _tree;
    private readonly double[][] _weights;
    private readonly int _points;

    /// <summary>The sum with one array of surpluses per output, each in the order of the grid.</summary>
    public SplineSum(SparseGrid grid, TensorBasis basis, IReadOnlyList<double[]> surpluses)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(basis.Factors.Count, grid.Dimension, nameof(basis));
        _factors = new FactorTable(grid, basis);
        (_tree, _points, Dimension) = (new TermTree(grid, _factors), grid.Count, grid.Dimension);
        _weights = Arrange(surpluses);
    }

    private SplineSum(SplineSum other, IReadOnlyList<double[]> surpluses)
    {
        (_factors, _tree, _points, Dimension) = (other._factors, other._tree, other._points, other.Dimension);
        _weights = Arrange(surpluses);
    }

    /// <summary>The number of coordinates of a point.</summary>
    public int Dimension { get; }

    /// <summary>The number of outputs.</summary>
    public int Outputs => _weights.Length;

    private static int MachineWidth =>
        Vector512.IsHardwareAccelerated ? 8
        : Vector256.IsHardwareAccelerated ? 4
        : Vector128.IsHardwareAccelerated ? 2
        : 1;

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
        fixed (
            double* x = point,
                y = values,
                slopes = gradients
        )
        {
            Run<Lanes1>(x, 1, y, slopes, null);
            if (!hessians.IsEmpty)
            {
                ArgumentOutOfRangeException.ThrowIfNotEqual(
                    hessians.Length,
                    Outputs * Dimension * Dimension,
                    nameof(hessians)
                );
                FillHessians(x, hessians);
            }
        }
    }

    /// <summary>Evaluates many points across the vector lanes and the cores, with the same results as one at a time.</summary>
    /// <param name="points">The points, one after the other.</param>
    /// <param name="values">Receives the outputs of each point.</param>
    /// <param name="gradients">If not empty, receives each output's gradient for each point.</param>
    /// <param name="allCores">False keeps to the calling thread, for callers that are parallel themselves.</param>
    public void EvaluateBatch(
        ReadOnlySpan<double> points,
        Span<double> values,
        Span<double> gradients = default,
        bool allCores = true
    ) => EvaluateBatch(points, values, gradients, allCores, MachineWidth);

    internal void EvaluateBatch(FixedPoints points, Span<double> values) =>
        EvaluateBatch(points.Coordinates, values, default, true, MachineWidth, points);

    internal void EvaluateBatch(
        ReadOnlySpan<double> points,
        Span<double> values,
        Span<double> gradients,
        bool allCores,
        int width,
        FixedPoints? kept = null
    )
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(points.Length % Dimension, 0, nameof(points));
        int count = points.Length / Dimension;
        CheckLengths(count, values, gradients);
        fixed (
            double* x = points,
                y = values,
                slopes = gradients
        )
        {
            if (allCores && count > 2 * PointsPerTask && Environment.ProcessorCount > 1)
            {
                RunOnAllCores(width, x, count, y, slopes, kept);
            }
            else
            {
                Run(width, x, count, y, slopes, kept);
            }
        }
    }

    private void RunOnAllCores(
        int width,
        double* points,
        int count,
        double* values,
        double* gradients,
        FixedPoints? kept
    ) => Parallel.For(0, (count + PointsPerTask - 1) / PointsPerTask, task =>
        {
            long first = (long)task * PointsPerTask;
            double* slopes = gradients == null ? null : gradients + (first * Outputs * Dimension);
            Run(
                width,
                points + (first * Dimension),
                (int)Math.Min(PointsPerTask, count - first),
                values + (first * Outputs),
                slopes,
                kept
            );
        });

    private void Run(int width, double* points, int count, double* values, double* gradients, FixedPoints? kept)
    {
        delegate* <SplineSum, double*, int, double*, double*, FixedPoints?, void> run = width switch
        {
            8 => &Run<Lanes8>,
            4 => &Run<Lanes4>,
            2 => &Run<Lanes2>,
            _ => &Run<Lanes1>,
        };
        run(this, points, count, values, gradients, kept);

        static void Run<T>(SplineSum sum, double* x, int n, double* y, double* slopes, FixedPoints? kept)
            where T : unmanaged, ILanes<T> => sum.Run<T>(x, n, y, slopes, kept);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run<T>(double* points, int count, double* values, double* gradients, FixedPoints? kept)
        where T : unmanaged, ILanes<T>
    {
        int width = sizeof(T) / sizeof(double),
            most = _factors.MostActive * width,
            d = Dimension;
        var scratch = new Scratch(sizeof(T) * ((3L * most) + (2L * _tree.PrefixCount) + d));
        var active = new ActiveFactors<T>
        {
            Numbers = scratch.Take<int>(most),
            Values = scratch.Take<T>(most),
            Slopes = gradients == null ? null : scratch.Take<T>(most),
        };
        T* products = scratch.Take<T>(_tree.PrefixCount),
            adjoints = scratch.Take<T>(_tree.PrefixCount),
            gradient = scratch.Take<T>(d);
        for (long first = 0; first < count; first += width)
        {
            int lanes = (int)Math.Min(width, count - first);
            if (kept is null)
            {
                _factors.Fill(points + (first * d), lanes, ref active);
            }
            else
            {
                kept.Fill(_factors, points + (first * d), lanes, ref active);
            }

            _tree.Multiply(active, products);
            for (int output = 0; output < _weights.Length; output++)
            {
                T sum =
                    gradients == null
                        ? _tree.Sum(active, products, _weights[output])
                        : _tree.Differentiate(active, products, _weights[output], adjoints, new Span<T>(gradient, d));
                for (int lane = 0; lane < lanes; lane++)
                {
                    long place = ((first + lane) * _weights.Length) + output;
                    values[place] = ((double*)&sum)[lane];
                    for (int t = 0; gradients != null && t < d; t++)
                    {
                        gradients[(place * d) + t] = ((double*)(gradient + t))[lane];
                    }
                }
            }
        }
    }

    private void FillHessians(double* point, Span<double> hessians)
    {
        int most = _factors.MostActive,
            d = Dimension;
        var scratch = new Scratch(sizeof(Jet) * ((3L * most) + (2L * _tree.PrefixCount) + d));
        var plain = new ActiveFactors<double>
        {
            Numbers = scratch.Take<int>(most),
            Values = scratch.Take<double>(most),
            Slopes = scratch.Take<double>(most),
            Curvatures = scratch.Take<double>(most),
        };
        _factors.Fill(point, 1, ref plain);
        var jets = new ActiveFactors<Jet>
        {
            Count = plain.Count,
            Numbers = plain.Numbers,
            Values = scratch.Take<Jet>(most),
            Slopes = scratch.Take<Jet>(most),
        };
        Jet* products = scratch.Take<Jet>(_tree.PrefixCount),
            adjoints = scratch.Take<Jet>(_tree.PrefixCount);
        var gradient = new Span<Jet>(scratch.Take<Jet>(d), d);
        for (int first = 0; first < d; first += Jet.Axes)
        {
            for (int a = 0; a < plain.Count; a++)
            {
                int axis = _factors.Dimensions[plain.Numbers[a]] - first;
                jets.Values[a] = Jet.Along(axis, plain.Values[a], plain.Slopes[a]);
                jets.Slopes[a] = Jet.Along(axis, plain.Slopes[a], plain.Curvatures[a]);
            }

            _tree.Multiply(jets, products);
            for (int output = 0; output < Outputs; output++)
            {
                _tree.Differentiate(jets, products, _weights[output], adjoints, gradient);
                Span<double> hessian = hessians.Slice(output * d * d, d * d);
                for (int column = first; column < Math.Min(d, first + Jet.Axes); column++)
                {
                    for (int row = column; row < d; row++)
                    {
                        hessian[(row * d) + column] = hessian[(column * d) + row] = gradient[row].Slopes[
                            column - first
                        ];
                    }
                }
            }
        }
    }

    private void CheckLengths(int count, Span<double> values, Span<double> gradients)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, (long)count * Outputs, nameof(values));
        if (!gradients.IsEmpty)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(
                gradients.Length,
                (long)count * Outputs * Dimension,
                nameof(gradients)
            );
        }
    }

    private double[][] Arrange(IReadOnlyList<double[]> surpluses) =>
        [
            .. surpluses.Select(output =>
                output.Length == _points
                    ? _tree.Arrange(output)
                    : throw new ArgumentException("Each output needs one surplus per grid point.", nameof(surpluses))
            ),
        ];
}
