using System.Runtime.CompilerServices;

namespace PluginSparse.Splines;

/// <summary>Operations on polynomials in u, which are stored by ascending powers.</summary>
internal static class Polynomials
{
    /// <summary>Whether a function is stored as the constant 1 on [0, 1].</summary>
    public static bool IsOne(PiecewisePolynomial function) => function.Breaks is [0, 1] && function.Coefficients is [1];

    /// <summary>Multiplies a polynomial, whose top coefficient is zero, by constant + slope · u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void MultiplyByLine(Span<double> polynomial, double constant, double slope)
    {
        for (int power = polynomial.Length - 1; power > 0; power--)
        {
            polynomial[power] = (constant * polynomial[power]) + (slope * polynomial[power - 1]);
        }

        polynomial[0] *= constant;
    }

    /// <summary>Writes p(constant + slope · u) by Horner's rule. The result may have room for more powers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Substitute(ReadOnlySpan<double> polynomial, double constant, double slope, Span<double> result)
    {
        result.Clear();
        for (int power = polynomial.Length - 1; power >= 0; power--)
        {
            MultiplyByLine(result[..(polynomial.Length - power)], constant, slope);
            result[0] += polynomial[power];
        }
    }

    /// <summary>The coefficients of one piece of a function.</summary>
    public static ReadOnlySpan<double> Piece(PiecewisePolynomial function, int piece) =>
        function.Coefficients.Slice(piece * (function.Degree + 1), function.Degree + 1);

    /// <summary>Writes one piece of a function in the coordinate that goes from 0 to 1 over a part of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Restrict(PiecewisePolynomial function, int piece, double left, double right, Span<double> result)
    {
        double start = function.Breaks[piece];
        double width = function.Breaks[piece + 1] - start;
        Substitute(Piece(function, piece), (left - start) / width, (right - left) / width, result);
    }
}
