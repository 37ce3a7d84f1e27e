using System.Runtime.Intrinsics;

namespace PluginSparse.Kernel;

/// <summary>The arithmetic that the kernel's loops need, so that one loop serves numbers, vectors and derivatives.</summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract T Broadcast(double value);

    static abstract T operator *(T a, T b);

    static abstract T operator +(T a, T b);

    /// <summary>a · b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);
}

internal readonly record struct Lanes1(double Value) : ILanes<Lanes1>
{
    public static Lanes1 Broadcast(double value) => new(value);

    public static Lanes1 operator *(Lanes1 a, Lanes1 b) => new(a.Value * b.Value);

    public static Lanes1 operator +(Lanes1 a, Lanes1 b) => new(a.Value + b.Value);

    public static Lanes1 MultiplyAdd(Lanes1 a, Lanes1 b, Lanes1 c) =>
        new(double.MultiplyAddEstimate(a.Value, b.Value, c.Value));
}

internal readonly record struct Lanes2(Vector128<double> Value) : ILanes<Lanes2>
{
    public static Lanes2 Broadcast(double value) => new(Vector128.Create(value));

    public static Lanes2 operator *(Lanes2 a, Lanes2 b) => new(a.Value * b.Value);

    public static Lanes2 operator +(Lanes2 a, Lanes2 b) => new(a.Value + b.Value);

    public static Lanes2 MultiplyAdd(Lanes2 a, Lanes2 b, Lanes2 c) =>
        new(Vector128.MultiplyAddEstimate(a.Value, b.Value, c.Value));
}

internal readonly record struct Lanes4(Vector256<double> Value) : ILanes<Lanes4>
{
    public static Lanes4 Broadcast(double value) => new(Vector256.Create(value));

    public static Lanes4 operator *(Lanes4 a, Lanes4 b) => new(a.Value * b.Value);

    public static Lanes4 operator +(Lanes4 a, Lanes4 b) => new(a.Value + b.Value);

    public static Lanes4 MultiplyAdd(Lanes4 a, Lanes4 b, Lanes4 c) =>
        new(Vector256.MultiplyAddEstimate(a.Value, b.Value, c.Value));
}

internal readonly record struct Lanes8(Vector512<double> Value) : ILanes<Lanes8>
{
    public static Lanes8 Broadcast(double value) => new(Vector512.Create(value));

    public static Lanes8 operator *(Lanes8 a, Lanes8 b) => new(a.Value * b.Value);

    public static Lanes8 operator +(Lanes8 a, Lanes8 b) => new(a.Value + b.Value);

    public static Lanes8 MultiplyAdd(Lanes8 a, Lanes8 b, Lanes8 c) =>
        new(Vector512.MultiplyAddEstimate(a.Value, b.Value, c.Value));
}

/// <summary>A number with its derivatives along four axes. The gradient pass over these gives four columns of the Hessian.</summary>
internal readonly record struct Jet(Vector256<double> Value, Vector256<double> Slopes) : ILanes<Jet>
{
    public const int Axes = 4;

    public static Jet Broadcast(double value) => new(Vector256.Create(value), default);

    /// <summary>A number that changes along one of the axes, or along none if the axis is out of range.</summary>
    public static Jet Along(int axis, double value, double slope) =>
        new(Vector256.Create(value), (uint)axis < Axes ? Vector256<double>.Zero.WithElement(axis, slope) : default);

    public static Jet operator *(Jet a, Jet b) => new(a.Value * b.Value, (a.Value * b.Slopes) + (a.Slopes * b.Value));

    public static Jet operator +(Jet a, Jet b) => new(a.Value + b.Value, a.Slopes + b.Slopes);

    public static Jet MultiplyAdd(Jet a, Jet b, Jet c) => (a * b) + c;
}
