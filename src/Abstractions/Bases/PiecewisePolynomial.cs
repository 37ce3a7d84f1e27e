namespace PluginSparse;

/// <summary>
/// A function that is a polynomial between consecutive breaks and zero outside them. Each piece is stored by ascending
/// powers of its local coordinate u = (x - left) / (right - left), which stays exact on the finest levels.
/// </summary>
public sealed class PiecewisePolynomial
{
    private readonly double[] _breaks;
    private readonly double[] _coefficients;

    /// <summary>Takes over increasing breaks, and the same number of coefficients for each piece between them.</summary>
    public PiecewisePolynomial(double[] breaks, double[] coefficients)
    {
        if (breaks.Length < 2 || coefficients.Length == 0 || coefficients.Length % (breaks.Length - 1) != 0)
        {
            throw new ArgumentException("Each piece needs the same number of coefficients.", nameof(coefficients));
        }

        for (int k = 1; k < breaks.Length; k++)
        {
            if (!(breaks[k - 1] < breaks[k]))
            {
                throw new ArgumentException("The breaks must increase.", nameof(breaks));
            }
        }

        _breaks = breaks;
        _coefficients = coefficients;
        Degree = (coefficients.Length / (breaks.Length - 1)) - 1;
    }

    /// <summary>The constant 1 on [0, 1].</summary>
    public static PiecewisePolynomial One { get; } = new([0, 1], [1]);

    /// <summary>The highest power that is stored.</summary>
    public int Degree { get; }

    /// <summary>The ends of the pieces; the first and the last bound the support.</summary>
    public ReadOnlySpan<double> Breaks => _breaks;

    /// <summary>The coefficients of all pieces, one piece after the other.</summary>
    public ReadOnlySpan<double> Coefficients => _coefficients;

    /// <summary>The value or a derivative. At an inner break it is that of the piece to the right.</summary>
    public double Evaluate(double x, int derivative = 0)
    {
        if (x < _breaks[0] || x > _breaks[^1])
        {
            return 0;
        }

        int found = Array.BinarySearch(_breaks, x);
        int piece = Math.Min(found >= 0 ? found : ~found - 1, _breaks.Length - 2);
        double width = _breaks[piece + 1] - _breaks[piece];
        double u = (x - _breaks[piece]) / width;
        double sum = 0;
        for (int power = Degree; power >= derivative; power--)
        {
            double term = _coefficients[(piece * (Degree + 1)) + power];
            for (int q = 0; q < derivative; q++)
            {
                term *= (power - q) / width;
            }

            sum = (sum * u) + term;
        }

        return sum;
    }
}
