using System.Buffers;
using PluginSparse.Files;
using PluginSparse.Kernel;

namespace PluginSparse.Surrogates;

/// <summary>A cheap stand-in for a simulator, in the user's units. It is safe across threads and allocates nothing per point.</summary>
public sealed class Surrogate
{
    // A point that was rounded on its way through a file may lie this far outside the unit cube.
    private const double Rounding = 1e-12;

    private readonly SplineSum _sum;
    private readonly Parameter[] _inputs;

    /// <summary>The surrogate of an interpolant over the unit cube of these parameters.</summary>
    public Surrogate(ParameterSpace space, Interpolant interpolant)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(space.Dimension, interpolant.Grid.Dimension, nameof(space));
        (Space, Interpolant, _inputs) = (space, interpolant, [.. space.Free]);
        _sum = new SplineSum(interpolant.Grid, interpolant.Basis, interpolant.Surpluses);
    }

    /// <summary>The parameters of the study, fixed ones included.</summary>
    public ParameterSpace Space { get; }

    /// <summary>The parameters that vary, in the order of a point.</summary>
    public IReadOnlyList<Parameter> Inputs => Space.Free;

    /// <summary>The names of the outputs.</summary>
    public IReadOnlyList<string> Outputs => Interpolant.Outputs;

    /// <summary>The grid, the basis and the surpluses.</summary>
    public Interpolant Interpolant { get; }

    /// <summary>How far to trust each output; empty if that is not known.</summary>
    public IReadOnlyList<ErrorEstimate> Errors { get; init; } = [];

    /// <summary>Reads a <c>surrogate.json</c>. It holds its basis functions, so it needs no plugin.</summary>
    /// <exception cref="InputException">The file is missing or damaged.</exception>
    public static Surrogate Load(string path) => SurrogateFile.Read(path);

    /// <summary>Writes a <c>surrogate.json</c>.</summary>
    public void Save(string path) => AtomicFile.Write(path, stream => SurrogateFile.Write(this, stream));

    /// <summary>The first output at a point.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The point is outside the box.</exception>
    public double Value(params ReadOnlySpan<double> point)
    {
        Span<double> values = stackalloc double[Outputs.Count];
        Evaluate(point, values);
        return values[0];
    }

    /// <summary>Evaluates one point or, much faster per point, many.</summary>
    /// <param name="points">The points, one after the other, each with a value for each of <see cref="Inputs"/>.</param>
    /// <param name="values">Receives the outputs of each point.</param>
    /// <param name="gradients">If not empty, receives each output's gradient for each point.</param>
    /// <param name="hessians">If not empty, receives each output's Hessian for each point, row by row.</param>
    /// <param name="extrapolate">Whether to continue the outermost polynomial pieces beyond the box.</param>
    /// <exception cref="ArgumentOutOfRangeException">A point is outside the box, and extrapolation was not asked for.</exception>
    public void Evaluate(
        ReadOnlySpan<double> points,
        Span<double> values,
        Span<double> gradients = default,
        Span<double> hessians = default,
        bool extrapolate = false
    )
    {
        int d = _inputs.Length,
            outputs = Outputs.Count,
            count = points.Length / d,
            size = count * outputs * d;
        ArgumentOutOfRangeException.ThrowIfNotEqual(points.Length, count * d, nameof(points));

        // The chain rule for a Hessian needs the gradient too.
        double[] rented = ArrayPool<double>.Shared.Rent(
            points.Length + (gradients.IsEmpty && !hessians.IsEmpty ? size : 0)
        );
        Span<double> unit = rented.AsSpan(0, points.Length),
            slopes = gradients.IsEmpty && !hessians.IsEmpty ? rented.AsSpan(points.Length, size) : gradients;
        for (int k = 0, t = 0; k < points.Length; k++, t = t + 1 == d ? 0 : t + 1)
        {
            unit[k] = _inputs[t].ToUnit(points[k]);
            if (!IsAllowed(unit[k], extrapolate))
            {
                throw new ArgumentOutOfRangeException(
                    nameof(points),
                    $"Point {k / d}: {Refusal(t, points[k], extrapolate)}."
                );
            }
        }

        if (hessians.IsEmpty && count != 1)
        {
            _sum.EvaluateBatch(unit, values, slopes);
        }

        for (int k = 0; k < count && (!hessians.IsEmpty || count == 1); k++)
        {
            _sum.Evaluate(
                unit.Slice(k * d, d),
                values.Slice(k * outputs, outputs),
                Part(slopes, k, outputs * d),
                Part(hessians, k, outputs * d * d)
            );
        }

        for (int k = 0; k < count * outputs && !slopes.IsEmpty; k++)
        {
            ToUserUnits(points.Slice(k / outputs * d, d), Part(slopes, k, d), Part(hessians, k, d * d));
        }

        ArrayPool<double>.Shared.Return(rented);
    }

    /// <summary>Why a value of an input cannot be evaluated, or null if it can.</summary>
    internal string? Refusal(int input, double value, bool extrapolate)
    {
        Parameter parameter = _inputs[input];
        return (value >= parameter.Lower && value <= parameter.Upper) || IsAllowed(parameter.ToUnit(value), extrapolate)
            ? null
            : $"{parameter.Name} = {Numbers.Exact(value)} is outside its {(extrapolate ? "scale" : $"range, {Numbers.Exact(parameter.Lower)} to {Numbers.Exact(parameter.Upper)}")}";
    }

    private static bool IsAllowed(double unit, bool extrapolate) =>
        extrapolate ? double.IsFinite(unit) : unit is >= -Rounding and <= 1 + Rounding;

    private static Span<double> Part(Span<double> all, int index, int length) =>
        all.IsEmpty ? all : all.Slice(index * length, length);

    private void ToUserUnits(ReadOnlySpan<double> point, Span<double> gradient, Span<double> hessian)
    {
        for (int t = 0, d = point.Length; t < d; t++)
        {
            Parameter parameter = _inputs[t];
            bool log = parameter.Scale == Scale.Log;
            double slope =
                1 / (log ? point[t] * Math.Log(parameter.Upper / parameter.Lower) : parameter.Upper - parameter.Lower);
            gradient[t] *= slope;
            for (int other = 0; other < d && !hessian.IsEmpty; other++)
            {
                hessian[(t * d) + other] *= slope;
                hessian[(other * d) + t] *= slope;
            }

            if (log && !hessian.IsEmpty)
            {
                hessian[t * (d + 1)] -= gradient[t] / point[t];
            }
        }
    }
}
