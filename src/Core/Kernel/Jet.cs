using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PluginSparse.Kernel;

/// <summary>
/// A number with its derivatives along four axes. The gradient pass over these gives four columns of the Hessian.
/// </summary>
internal readonly record struct Jet(Vector256<double> Value, Vector256<double> Slopes) : ILanes<Jet>
{
    public const int Axes = 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet Broadcast(double value) => new(Vector256.Create(value), default);

    /// <summary>A number that changes along one of the axes, or along none if the axis is out of range.</summary>
    public static Jet Along(int axis, double value, double slope)
    {
        Vector256<double> isAxis = Vector256.Equals(Vector256<double>.Indices, Vector256.Create((double)axis));
        return new(Vector256.Create(value), isAxis & Vector256.Create(slope));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator *(Jet a, Jet b) => new(a.Value * b.Value, (a.Value * b.Slopes) + (a.Slopes * b.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Jet operator +(Jet a, Jet b) => new(a.Value + b.Value, a.Slopes + b.Slopes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Jet sum, in Jet a, in Jet b)
    {
        Vector256<double> slopes = Vector256.MultiplyAddEstimate(a.Slopes, b.Value, sum.Slopes);
        sum = new Jet(
            Vector256.MultiplyAddEstimate(a.Value, b.Value, sum.Value),
            Vector256.MultiplyAddEstimate(a.Value, b.Slopes, slopes)
        );
    }
}
