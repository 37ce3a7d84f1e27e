using PluginSparse.Algebra;
using PluginSparse.Kernel;

namespace PluginSparse.Applications.Portfolio.Bellman;

/// <summary>The degree of the Taylor polynomial that continues a function from the nearest point of its box.</summary>
internal enum Extrapolation
{
    Constant,
    Linear,
    Quadratic,
}

internal interface IValueFunction
{
    /// <summary>Whether the gradient is continuous.</summary>
    bool IsSmooth { get; }

    /// <summary>The value and the gradient at each of some states, which follow each other in memory.</summary>
    void Evaluate(ReadOnlySpan<double> states, Span<double> values, Span<double> gradients);
}

/// <summary>The last period, in which all is sold and consumed.</summary>
internal sealed class TerminalValue(Economy economy) : IValueFunction
{
    public bool IsSmooth => true;

    public void Evaluate(ReadOnlySpan<double> states, Span<double> values, Span<double> gradients)
    {
        gradients.Fill(-economy.Cost);
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = economy.Liquidate(states.Slice(k * economy.Stocks, economy.Stocks));
        }
    }
}

/// <summary>A spline on the box from 0 to some limits, extrapolated beyond it (thesis, section 8.2.5).</summary>
internal sealed class SplineValue(Interpolant interpolant, double[] limits, Extrapolation extrapolation)
    : IValueFunction
{
    // The kernel has no third derivatives. For cubic pieces along one axis, a difference of Hessians is exact up to
    // rounding.
    private const double DifferenceStep = 1e-6;

    private readonly SplineSum _sum = new(interpolant.Grid, interpolant.Basis, interpolant.Surpluses);

    public bool IsSmooth { get; } =
        extrapolation != Extrapolation.Constant && interpolant.Basis.Factors.All(factor => factor.Degree > 1);

    public void Evaluate(ReadOnlySpan<double> states, Span<double> values, Span<double> gradients)
    {
        int d = limits.Length;
        double[] inside = new double[states.Length];
        double[] beyond = new double[states.Length];
        for (int k = 0; k < states.Length; k++)
        {
            double unit = states[k] / limits[k % d];
            inside[k] = Math.Clamp(unit, 0, 1);
            beyond[k] = unit - inside[k];
        }

        _sum.EvaluateBatch(inside, values, gradients, allCores: false);
        for (int k = 0; k < values.Length; k++)
        {
            Span<double> gradient = gradients.Slice(k * d, d);
            if (beyond.AsSpan(k * d, d).ContainsAnyExcept(0))
            {
                values[k] += Extrapolate(inside.AsSpan(k * d, d), beyond.AsSpan(k * d, d), gradient);
            }

            for (int i = 0; i < d; i++)
            {
                gradient[i] /= limits[i];
            }
        }
    }

    // Gives the Taylor terms, and makes the gradient that of the whole polynomial: along the box, its foot moves too.
    private double Extrapolate(ReadOnlySpan<double> foot, ReadOnlySpan<double> step, Span<double> gradient)
    {
        if (extrapolation == Extrapolation.Constant)
        {
            for (int i = 0; i < step.Length; i++)
            {
                gradient[i] = step[i] == 0 ? gradient[i] : 0;
            }

            return 0;
        }

        double[] bend = HessianTimes(foot, step);
        double terms = Vectors.Dot(gradient, step);
        if (extrapolation == Extrapolation.Linear)
        {
            for (int i = 0; i < step.Length; i++)
            {
                gradient[i] += step[i] == 0 ? bend[i] : 0;
            }

            return terms;
        }

        double share = DifferenceStep / Vectors.MaxNorm(step);
        double[] inner = HessianTimes(Vectors.Add(foot, -share, step), step);
        for (int i = 0; i < step.Length; i++)
        {
            gradient[i] += bend[i] + (step[i] == 0 ? (bend[i] - inner[i]) / (2 * share) : 0);
        }

        return terms + (Vectors.Dot(bend, step) / 2);
    }

    private double[] HessianTimes(ReadOnlySpan<double> point, ReadOnlySpan<double> direction)
    {
        Span<double> hessian = stackalloc double[point.Length * point.Length];
        _sum.Evaluate(point, stackalloc double[1], default, hessian);
        return Vectors.Multiply(hessian, direction);
    }
}
