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
        (_cell, _solver, _surrogate, _elements, _width) = (
            cell,
            solver,
            new TensorSurrogate(cell, factors),
            elements,
            factors.Dimension
        );
        (_factors, _factorGradients) = (
            new double[elements * factors.Outputs],
            new double[elements * factors.Outputs * _width]
        );
    }

    /// <summary>The compliance, and its derivatives by each element's Cholesky factor and by the design.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Value, double[] ByFactors, double[] Gradient) Compliance(
        double[] design,
        CancellationToken cancellation
    )
    {
        _surrogate.Evaluate(design, _factors, _factorGradients);
        Response response = _solver.Solve(_surrogate.Tensors(_factors), cancellation);
        double[] byFactors = _surrogate.PullBack(_factors, _solver.Sensitivities(response)),
            gradient = new double[design.Length];
        for (int k = 0, outputs = _factors.Length / _elements; k < byFactors.Length; k++)
        {
            for (int t = 0, first = k / outputs * _width; t < _width; t++)
            {
                gradient[first + t] += byFactors[k] * _factorGradients[(k * _width) + t];
            }
        }

        return (response.Compliance, byFactors, gradient);
    }

    /// <summary>The share of the domain that material fills, and its gradient.</summary>
    public (double Value, double[] Gradient) Volume(double[] design)
    {
        double[] densities = new double[_elements],
            gradient = new double[design.Length];
        Parallel.For(0, _elements, element =>
        {
            Span<double> x = stackalloc double[_width];
            for (int t = 0; t < _width; t++)
            {
                x[t] = _cell.Parameters[t].FromUnit(design[(element * _width) + t]);
            }

            densities[element] = _cell.Density(x);
            for (int t = 0; t < _cell.Bars; t++)
            {
                (Parameter bar, double width) = (_cell.Parameters[t], x[t]);
                x[t] = width + DensityStep;
                double above = _cell.Density(x);
                x[t] = width - DensityStep;
                gradient[(element * _width) + t] =
                    (above - _cell.Density(x)) / (2 * DensityStep) * (bar.Upper - bar.Lower) / _elements;
                x[t] = width;
            }
        });
        return (densities.Average(), gradient);
    }

    /// <summary>What the optimizer sees: the logarithm of the compliance and the excess of volume, by the variables before the filter.</summary>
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
}
