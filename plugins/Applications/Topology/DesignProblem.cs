using System.Runtime.CompilerServices;
using PluginSparse.Applications.Topology.Cells;
using PluginSparse.Applications.Topology.Structures;
using PluginSparse.Applications.Topology.Surrogates;

namespace PluginSparse.Applications.Topology;

/// <summary>
/// Compliance and volume as functions of a design: the parameters of one element after the other, in the unit cube.
/// The compliance comes from the surrogate, and the volume from the cells' exact geometry.
/// </summary>
internal sealed class DesignProblem
{
    // The density is piecewise of low degree, so differences over this step are as good as its derivative.
    private const double DensityStep = 1e-6;

    private readonly MicroCell _cell;
    private readonly MacroSolver _solver;
    private readonly TensorSurrogate _surrogate;
    private readonly double[] _factors;
    private readonly double[] _factorGradients;
    private readonly int _elements;
    private readonly int _width;

    public DesignProblem(MicroCell cell, MacroSolver solver, int elements, Kernel.SplineSum factors)
    {
        _cell = cell;
        _solver = solver;
        _surrogate = new TensorSurrogate(cell, factors);
        _elements = elements;
        _width = factors.Dimension;
        _factors = new double[elements * factors.Outputs];
        _factorGradients = new double[elements * factors.Outputs * _width];
    }

    /// <summary>The surpluses of the surrogate, which decide all that it gives.</summary>
    public IReadOnlyList<double[]> Surpluses { get; init; } = [];

    /// <summary>The compliance, and its derivatives by each element's Cholesky factor and by the design.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Value, double[] ByFactors, double[] Gradient) Compliance(
        double[] design,
        CancellationToken cancellation
    )
    {
        _surrogate.Evaluate(design, _factors, _factorGradients);
        Response response = _solver.Solve(_surrogate.Tensors(_factors), cancellation);
        double[] byFactors = _surrogate.PullBack(_factors, _solver.Sensitivities(response));
        double[] gradient = new double[design.Length];
        int outputs = _factors.Length / _elements;
        for (int k = 0; k < byFactors.Length; k++)
        {
            int first = k / outputs * _width;
            for (int t = 0; t < _width; t++)
            {
                gradient[first + t] += byFactors[k] * _factorGradients[(k * _width) + t];
            }
        }

        return (response.Compliance, byFactors, gradient);
    }

    /// <summary>The share of the domain that material fills, and its gradient.</summary>
    public (double Value, double[] Gradient) Volume(double[] design)
    {
        double[] densities = new double[_elements];
        double[] gradient = new double[design.Length];
        Parallel.For(0, _elements, element =>
            densities[element] = Density(design.AsSpan(element * _width, _width), gradient.AsSpan(element * _width))
        );
        return (densities.Average(), gradient);
    }

    /// <summary>
    /// What the optimizer sees: the logarithm of the compliance and the excess of volume, by the variables before the
    /// filter.
    /// </summary>
    public Sample Evaluate(double[] variables, DensityFilter filter, double volume, CancellationToken cancellation)
    {
        double[] design = filter.Apply(variables);
        (double compliance, _, double[] gradient) = Compliance(design, cancellation);
        (double filled, double[] normal) = Volume(design);
        return new Sample(variables, Math.Log(compliance))
        {
            Gradient = Algebra.Vectors.Scale(1 / compliance, filter.PullBack(gradient)),
            Inequalities = [(filled / volume) - 1],
            InequalityGradients = [Algebra.Vectors.Scale(1 / volume, filter.PullBack(normal))],
        };
    }

    // One element's density, and the derivatives of the mean density by its parameters.
    private double Density(ReadOnlySpan<double> unit, Span<double> gradient)
    {
        Span<double> x = stackalloc double[_width];
        for (int t = 0; t < _width; t++)
        {
            x[t] = _cell.Parameters[t].FromUnit(unit[t]);
        }

        for (int t = 0; t < _cell.Bars; t++)
        {
            Parameter bar = _cell.Parameters[t];
            double width = x[t];
            x[t] = width + DensityStep;
            double above = _cell.Density(x);
            x[t] = width - DensityStep;
            double below = _cell.Density(x);
            x[t] = width;
            gradient[t] = (above - below) / (2 * DensityStep) * (bar.Upper - bar.Lower) / _elements;
        }

        return _cell.Density(x);
    }
}
