using System.Collections.Concurrent;
using MathNet.Numerics.Integration;

namespace PluginSparse.Integrals;

/// <summary>Integrals of piecewise polynomials, by Gauss rules that are exact on each piece.</summary>
internal static class Quadrature
{
    private static readonly ConcurrentDictionary<int, (double[] Nodes, double[] Weights)> s_rules = new();

    /// <summary>The integral of the product of two functions.</summary>
    public static double Product(PiecewisePolynomial a, PiecewisePolynomial b)
    {
        double sum = 0,
            end = Math.Min(a.Breaks[^1], b.Breaks[^1]);
        for (double left = Math.Max(a.Breaks[0], b.Breaks[0]), right; left < end; left = right)
        {
            right = Math.Min(NextBreak(a, left), NextBreak(b, left));
            sum += Integrate(x => a.Evaluate(x) * b.Evaluate(x), left, right, ((a.Degree + b.Degree) / 2) + 1);
        }

        return sum;
    }

    /// <summary>The integral of a function times exp(rate · (x - 1)), to rounding, for a positive rate.</summary>
    public static double Exponential(PiecewisePolynomial function, double rate)
    {
        double sum = 0;
        for (double left = function.Breaks[0], right; left < function.Breaks[^1]; left = right)
        {
            right = Math.Min(NextBreak(function, left), left + (2 / rate));
            sum += Integrate(
                x => function.Evaluate(x) * Math.Exp(rate * (x - 1)),
                left,
                right,
                (function.Degree / 2) + 10
            );
        }

        return sum;
    }

    private static double NextBreak(PiecewisePolynomial function, double x) =>
        function.Breaks[function.Breaks.BinarySearch(x) is int found && found >= 0 ? found + 1 : ~found];

    private static double Integrate(Func<double, double> function, double left, double right, int order)
    {
        (double[] nodes, double[] weights) = s_rules.GetOrAdd(order, n =>
            new GaussLegendreRule(0, 1, Math.Max(n, 2)) is var rule ? (rule.Abscissas, rule.Weights) : default
        );
        double sum = 0;
        for (int k = 0; k < nodes.Length; k++)
        {
            sum += weights[k] * function(left + (nodes[k] * (right - left)));
        }

        return sum * (right - left);
    }
}
