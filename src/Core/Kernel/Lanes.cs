using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PluginSparse.Kernel;

/// <summary>The arithmetic of the kernel's loops, so that one loop serves numbers, vectors and derivatives.</summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract T Broadcast(double value);

    static abstract T operator *(T a, T b);

    static abstract T operator +(T a, T b);

    /// <summary>Adds a · b, fused where the processor can. Working in place keeps a sum in its register.</summary>
    static abstract void AddProduct(ref T sum, in T a, in T b);
}

internal struct Lanes1(double value) : ILanes<Lanes1>
{
    private double _value = value;

    public static Lanes1 Broadcast(double value) => new(value);

    public static Lanes1 operator *(Lanes1 a, Lanes1 b) => new(a._value * b._value);

    public static Lanes1 operator +(Lanes1 a, Lanes1 b) => new(a._value + b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes1 sum, in Lanes1 a, in Lanes1 b) =>
        sum._value = double.MultiplyAddEstimate(a._value, b._value, sum._value);
}

internal struct Lanes2(Vector128<double> value) : ILanes<Lanes2>
{
    private Vector128<double> _value = value;

    public static Lanes2 Broadcast(double value) => new(Vector128.Create(value));

    public static Lanes2 operator *(Lanes2 a, Lanes2 b) => new(a._value * b._value);

    public static Lanes2 operator +(Lanes2 a, Lanes2 b) => new(a._value + b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes2 sum, in Lanes2 a, in Lanes2 b) =>
        sum._value = Vector128.MultiplyAddEstimate(a._value, b._value, sum._value);
}

internal struct Lanes4(Vector256<double> value) : ILanes<Lanes4>
{
    private Vector256<double> _value = value;

    public static Lanes4 Broadcast(double value) => new(Vector256.Create(value));

    public static Lanes4 operator *(Lanes4 a, Lanes4 b) => new(a._value * b._value);

    public static Lanes4 operator +(Lanes4 a, Lanes4 b) => new(a._value + b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes4 sum, in Lanes4 a, in Lanes4 b) =>
        sum._value = Vector256.MultiplyAddEstimate(a._value, b._value, sum._value);
}

internal struct Lanes8(Vector512<double> value) : ILanes<Lanes8>
{
    private Vector512<double> _value = value;

    public static Lanes8 Broadcast(double value) => new(Vector512.Create(value));

    public static Lanes8 operator *(Lanes8 a, Lanes8 b) => new(a._value * b._value);

    public static Lanes8 operator +(Lanes8 a, Lanes8 b) => new(a._value + b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Lanes8 sum, in Lanes8 a, in Lanes8 b) =>
        sum._value = Vector512.MultiplyAddEstimate(a._value, b._value, sum._value);
}

/// <summary>Two vectors as one, so that each weight and index that is loaded serves twice as many points.</summary>
internal struct Twice<T>(T low, T high) : ILanes<Twice<T>>
    where T : unmanaged, ILanes<T>
{
    private T _low = low;
    private T _high = high;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> Broadcast(double value)
    {
        T half = T.Broadcast(value);
        return new(half, half);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> operator *(Twice<T> a, Twice<T> b) => new(a._low * b._low, a._high * b._high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Twice<T> operator +(Twice<T> a, Twice<T> b) => new(a._low + b._low, a._high + b._high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct(ref Twice<T> sum, in Twice<T> a, in Twice<T> b)
    {
        T.AddProduct(ref sum._low, a._low, b._low);
        T.AddProduct(ref sum._high, a._high, b._high);
    }
}
