using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Integration;
using PluginSparse.Splines;

namespace PluginSparse.Integrals;

/// <summary>Integrals of piecewise polynomials, by Gauss rules that are exact on each piece.</summary>
internal static class Quadrature
{
    // Over an interval on which the exponent changes by this much, so many more nodes integrate it to rounding.
    private const double WidestExponent = 2;
    private const int NodesForExponential = 10;

    private static readonly ConcurrentDictionary<int, (double[] Nodes, double[] Weights)> s_rules = new();

    /// <summary>The integral of the product of two functions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Product(PiecewisePolynomial a, PiecewisePolynomial b)
    {
        (double[] nodes, double[] weights) = Rule(((a.Degree + b.Degree) / 2) + 1);
        double left = Math.Max(a.Breaks[0], b.Breaks[0]);
        double end = Math.Min(a.Breaks[^1], b.Breaks[^1]);
        double integral = 0;
        while (left < end)
        {
            int pieceOfA = PieceAt(a, left);
            int pieceOfB = PieceAt(b, left);
            double right = Math.Min(a.Breaks[pieceOfA + 1], b.Breaks[pieceOfB + 1]);
            double sum = 0;
            for (int k = 0; k < nodes.Length; k++)
            {
                double offset = nodes[k] * (right - left);
                sum += weights[k] * Value(a, pieceOfA, left, offset) * Value(b, pieceOfB, left, offset);
            }

            integral += sum * (right - left);
            left = right;
        }

        return integral;
    }

    /// <summary>The integral of a function times exp(rate · (x - 1)), to rounding, for a positive rate.</summary>
    public static double Exponential(PiecewisePolynomial function, double rate)
    {
        (double[] nodes, double[] weights) = Rule((function.Degree / 2) + NodesForExponential);
        double left = function.Breaks[0];
        double integral = 0;
        while (left < function.Breaks[^1])
        {
            int piece = PieceAt(function, left);
            double right = Math.Min(function.Breaks[piece + 1], left + (WidestExponent / rate));
            double sum = 0;
            for (int k = 0; k < nodes.Length; k++)
            {
                double offset = nodes[k] * (right - left);
                sum += weights[k] * Value(function, piece, left, offset) * Math.Exp(rate * (left + offset - 1));
            }

            integral += sum * (right - left);
            left = right;
        }

        return integral;
    }

    private static (double[] Nodes, double[] Weights) Rule(int nodes) =>
        s_rules.GetOrAdd(Math.Max(nodes, 2), static count =>
        {
            var rule = new GaussLegendreRule(0, 1, count);
            return (rule.Abscissas, rule.Weights);
        });

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PieceAt(PiecewisePolynomial function, double x)
    {
        int found = function.Breaks.BinarySearch(x);
        return found >= 0 ? found : ~found - 1;
    }

    // The point is kept in two parts, since their sum would lose digits on the finest levels.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Value(PiecewisePolynomial function, int piece, double left, double offset)
    {
        double start = function.Breaks[piece];
        double u = (left - start + offset) / (function.Breaks[piece + 1] - start);
        ReadOnlySpan<double> coefficients = Polynomials.Piece(function, piece);
        double value = 0;
        for (int power = coefficients.Length - 1; power >= 0; power--)
        {
            value = (value * u) + coefficients[power];
        }

        return value;
    }
}
