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
        Vector<double> decay = Vector.Exp(-s);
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
}
