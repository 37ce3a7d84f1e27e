using System.Numerics;
using System.Runtime.CompilerServices;

namespace PluginSparse.Surrogates;

/// <summary>How correlation falls with the distance r, from the smoothest to the roughest (Rasmussen and Williams, 2006).</summary>
public enum KernelShape
{
    /// <summary>exp(-r² / 2).</summary>
    Gaussian,

    /// <summary>(1 + s + s² / 3) exp(-s), with s = √5 r.</summary>
    Matern52,

    /// <summary>(1 + s) exp(-s), with s = √3 r.</summary>
    Matern32,

    /// <summary>exp(-r).</summary>
    Exponential,
}

/// <summary>Evaluates the shapes.</summary>
public static class KernelShapes
{
    private const double Root3 = 1.7320508075688772;
    private const double Root5 = 2.23606797749979;

    // Beyond this the exponential counts for nothing, and cutting it off keeps clear of slow subnormal numbers.
    private const double LargestDecay = 100;

    /// <summary>The correlation at some differences, which may be negative, and its derivative by them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(this KernelShape shape, Vector<double> difference, out Vector<double> slope)
    {
        Vector<double> one = Vector<double>.One;
        Vector<double> s = shape switch
        {
            KernelShape.Gaussian => difference * difference * 0.5,
            KernelShape.Matern52 => Vector.Abs(difference) * Root5,
            KernelShape.Matern32 => Vector.Abs(difference) * Root3,
            _ => Vector.Abs(difference),
        };
        s = Vector.MinNative(s, Vector.Create(LargestDecay));
        Vector<double> decay = Exp(-s);
        switch (shape)
        {
            case KernelShape.Gaussian:
                slope = -difference * decay;
                return decay;
            case KernelShape.Matern52:
                slope = difference * (-5.0 / 3) * (one + s) * decay;
                return (one + s + (s * s * (1.0 / 3))) * decay;
            case KernelShape.Matern32:
                slope = difference * -3.0 * decay;
                return (one + s) * decay;
            default:
                // At the kink, the mean of both sides is taken.
                slope = Vector.AndNot(Vector.CopySign(decay, -difference), Vector.IsZero(difference));
                return decay;
        }
    }

    // Nearly all of a fit's time goes here. Vector.Exp is not inlined and guards against arguments that cannot occur,
    // which makes it several times slower. This is 2ᵏ times Taylor's series on the rest, to the last bit or two.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Exp(Vector<double> x)
    {
        // Adding the first rounds to a whole number, which then stands in the lowest bits. The others sum to ln 2.
        const double Rounder = 1.5 * (1L << 52);
        const double Ln2High = 0.693359375;
        const double Ln2Low = -2.1219444005469058e-4;
        const int MantissaBits = 52;

        Vector<double> shifted = Step(x, Vector.Create(1 / (Ln2High + Ln2Low)), Rounder);
        Vector<double> k = shifted - Vector.Create(Rounder);
        Vector<double> r = x - (k * Ln2High) - (k * Ln2Low);

        // The odd and the even powers from the second on, as two chains that the processor runs side by side.
        Vector<double> square = r * r;
        Vector<double> odd = Step(Vector.Create(1.0 / 6227020800), square, 1.0 / 39916800);
        Vector<double> even = Step(Vector.Create(1.0 / 479001600), square, 1.0 / 3628800);
        odd = Step(Step(odd, square, 1.0 / 362880), square, 1.0 / 5040);
        even = Step(Step(even, square, 1.0 / 40320), square, 1.0 / 720);
        odd = Step(Step(odd, square, 1.0 / 120), square, 1.0 / 6);
        even = Step(Step(even, square, 1.0 / 24), square, 1.0 / 2);
        Vector<double> tail = Vector.MultiplyAddEstimate(odd, r, even);
        Vector<double> series = Vector<double>.One + Vector.MultiplyAddEstimate(tail, square, r);
        return Vector.AsVectorDouble(Vector.AsVectorInt64(series) + (Vector.AsVectorInt64(shifted) << MantissaBits));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Step(Vector<double> sum, Vector<double> x, double coefficient) =>
        Vector.MultiplyAddEstimate(sum, x, Vector.Create(coefficient));
}
