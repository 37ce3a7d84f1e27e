using System.Runtime.CompilerServices;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Kernel;

namespace PluginSparse.Applications.Topology.Surrogates;

/// <summary>
/// Elasticity tensors as Rᵀ R, from an interpolant of the upper triangular Cholesky factor R (the thesis' section
/// 6.2.3).
/// </summary>
internal sealed class TensorSurrogate
{
    // Rᵀ R is singular where a diagonal entry of R crosses zero. This much of the identity, far below the stiffness of
    // the thinnest cell, makes it definite everywhere.
    private const double Floor = 1e-10;

    private readonly SplineSum _factors;
    private readonly int _entries;
    private readonly int[] _diagonal;

    // Each entry of the tensor is the sum of these products of the factor's entries.
    private readonly (int Entry, int Left, int Right)[] _products;

    /// <param name="cell">The model.</param>
    /// <param name="factors">The interpolant of the <see cref="Entries"/>.</param>
    public TensorSurrogate(MicroCell cell, SplineSum factors)
    {
        (int Row, int Column)[] own = Entries(cell);
        (int Row, int Column)[] all = cell.Voigt.Entries;
        _factors = factors;
        _entries = all.Length;
        _diagonal = [.. Enumerable.Range(0, all.Length).Where(k => all[k].Row == all[k].Column)];
        _products =
        [
            .. from left in own.Index()
            from right in own.Index()
            where left.Item.Row == right.Item.Row && left.Item.Column <= right.Item.Column
            select (Array.IndexOf(all, (left.Item.Column, right.Item.Column)), left.Index, right.Index),
        ];
    }

    /// <summary>The entries of the factor that are not always zero.</summary>
    public static (int Row, int Column)[] Entries(MicroCell cell) => [.. cell.Voigt.Entries.Where(cell.Couples)];

    /// <summary>The <see cref="Entries"/> of a tensor's factor; NaN if the tensor is not positive definite.</summary>
    public static double[] Factor(MicroCell cell, IReadOnlyList<double> tensor)
    {
        int size = cell.Voigt.Strains.Length;
        double[,] factor = new double[size, size];
        foreach ((int k, (int row, int column)) in cell.Voigt.Entries.Index())
        {
            double rest = tensor[k] - Enumerable.Range(0, row).Sum(above => factor[above, row] * factor[above, column]);
            if (row == column && !(rest > 0))
            {
                return Array.ConvertAll(Entries(cell), _ => double.NaN);
            }

            factor[row, column] = row == column ? Math.Sqrt(rest) : rest / factor[row, row];
        }

        return Array.ConvertAll(Entries(cell), entry => factor[entry.Row, entry.Column]);
    }

    /// <summary>The factors at points of the unit cube, and their gradients.</summary>
    public void Evaluate(double[] points, double[] factors, double[] gradients) =>
        _factors.EvaluateBatch(points, factors, gradients);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Tensors(double[] factors)
    {
        double[] tensors = new double[factors.Length / _factors.Outputs * _entries];
        for (int tensor = 0; tensor < tensors.Length; tensor += _entries)
        {
            int factor = tensor / _entries * _factors.Outputs;
            foreach (int entry in _diagonal)
            {
                tensors[tensor + entry] = Floor;
            }

            foreach ((int entry, int left, int right) in _products)
            {
                tensors[tensor + entry] += factors[factor + left] * factors[factor + right];
            }
        }

        return tensors;
    }

    /// <summary>The gradient of a function by the factors, from that by the tensors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] PullBack(double[] factors, double[] byTensors)
    {
        double[] byFactors = new double[factors.Length];
        for (int tensor = 0; tensor < byTensors.Length; tensor += _entries)
        {
            int factor = tensor / _entries * _factors.Outputs;
            foreach ((int entry, int left, int right) in _products)
            {
                byFactors[factor + left] += byTensors[tensor + entry] * factors[factor + right];
                byFactors[factor + right] += byTensors[tensor + entry] * factors[factor + left];
            }
        }

        return byFactors;
    }
}
