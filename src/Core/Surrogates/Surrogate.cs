using System.Buffers;
using PluginSparse.Files;

namespace PluginSparse.Surrogates;

/// <summary>
/// A cheap stand-in for a simulator, of any kind, in the user's units. It is safe across threads. A point has a value for
/// each of <see cref="Inputs"/>; a label is given as its index in <see cref="Parameter.Labels"/>.
/// </summary>
public sealed class Surrogate
{
    // A point that was rounded on its way through a file may lie this far outside the unit cube.
    private const double Rounding = 1e-12;

    private readonly Parameter[] _inputs;
    private readonly Lazy<Interpolant> _interpolant;

    /// <summary>The surrogate of an interpolant over the unit cube of these parameters.</summary>
    public Surrogate(ParameterSpace space, Interpolant interpolant)
        : this(
            space,
            new FittedSurrogate(SurrogateFile.InterpolantName, new SplinePredictor(interpolant), interpolant.Outputs)
            {
                Runs = interpolant.Grid.Count,
            }
        ) { }

    private Surrogate(ParameterSpace space, FittedSurrogate fitted)
    {
        if (fitted.Predictor is SplinePredictor spline)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(space.Dimension, spline.Sum.Dimension, nameof(space));
            _interpolant = new(spline.Interpolant);
        }
        else
        {
            _interpolant = new(() => new SplineCopy(fitted.Predictor).Make(space.Dimension, fitted.Outputs));
        }

        Space = space;
        Fitted = fitted;
        Errors = fitted.Errors;
        Description = fitted.Predictor.Description;
        _inputs = [.. space.Free];
    }

    /// <summary>The parameters of the study, fixed ones included.</summary>
    public ParameterSpace Space { get; }

    /// <summary>The parameters that vary, in the order of a point.</summary>
    public IReadOnlyList<Parameter> Inputs => Space.Free;

    /// <summary>The names of the outputs.</summary>
    public IReadOnlyList<string> Outputs => Fitted.Outputs;

    /// <summary>The name of the plugin that made it.</summary>
    public string Name => Fitted.Name;

    /// <summary>What that plugin fitted or chose, in a few words.</summary>
    public string Description { get; private init; }

    /// <summary>How many runs it has learned from.</summary>
    public int Runs => Fitted.Runs;

    /// <summary>What evaluates it, over the unit cube.</summary>
    public IPredictor Predictor => Fitted.Predictor;

    /// <summary>
    /// The grid, the basis and the surpluses. For a surrogate that is no spline this is a close copy on an adaptive grid,
    /// made at the first call; all other members use the surrogate itself.
    /// </summary>
    public Interpolant Interpolant => _interpolant.Value;

    /// <summary>How far to trust each output; empty if that is not known.</summary>
    public IReadOnlyList<ErrorEstimate> Errors { get; init; }

    internal FittedSurrogate Fitted { get; }

    /// <summary>The surrogate of any predictor over the unit cube of these parameters.</summary>
    public static Surrogate Of(ParameterSpace space, FittedSurrogate fitted) => new(space, fitted);

    /// <summary>Reads a <c>surrogate.json</c> of a built-in kind, which needs no plugin.</summary>
    /// <exception cref="InputException">The file is missing or damaged, or of a third party's kind.</exception>
    public static Surrogate Load(string path) => SurrogateFile.Read(path, _ => null);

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

    /// <summary>Evaluates one point or, much faster per point, many. A spline allocates nothing per point.</summary>
    /// <param name="points">The points, one after the other, each with a value for each of <see cref="Inputs"/>.</param>
    /// <param name="values">Receives the outputs of each point.</param>
    /// <param name="gradients">If not empty, receives each output's gradient for each point; 0 by a label.</param>
    /// <param name="hessians">If not empty, receives each output's Hessian for each point, row by row.</param>
    /// <param name="extrapolate">Whether to allow points outside the box.</param>
    /// <exception cref="ArgumentOutOfRangeException">A point is outside the box, and that is not allowed.</exception>
    public void Evaluate(
        ReadOnlySpan<double> points,
        Span<double> values,
        Span<double> gradients = default,
        Span<double> hessians = default,
        bool extrapolate = false
    )
    {
        // The chain rule for a Hessian needs the gradient too.
        int ownSlopes = gradients.IsEmpty && !hessians.IsEmpty ? points.Length * Outputs.Count : 0;
        double[] rented = ArrayPool<double>.Shared.Rent(points.Length + ownSlopes);
        Span<double> unit = rented.AsSpan(0, points.Length);
        Span<double> slopes = ownSlopes > 0 ? rented.AsSpan(points.Length, ownSlopes) : gradients;
        ToUnit(points, unit, extrapolate);
        if (slopes.IsEmpty)
        {
            Predictor.Predict(unit, values);
        }
        else if (hessians.IsEmpty)
        {
            Predictor.Gradients(unit, values, slopes);
        }
        else
        {
            Predictor.Hessians(unit, values, slopes, hessians);
        }

        int d = _inputs.Length;
        for (int k = 0; k < slopes.Length / d; k++)
        {
            Span<double> hessian = hessians.IsEmpty ? default : hessians.Slice(k * d * d, d * d);
            ToUserUnits(points.Slice(k / Outputs.Count * d, d), slopes.Slice(k * d, d), hessian);
        }

        ArrayPool<double>.Shared.Return(rented);
    }

    /// <summary>
    /// Evaluates points with the standard deviation of each prediction. A surrogate that has none of its own for each point
    /// gives its RMS error for all of them, or NaN if that is not known.
    /// </summary>
    /// <param name="points">The points, one after the other.</param>
    /// <param name="values">Receives the outputs of each point.</param>
    /// <param name="deviations">Receives the standard deviation of each of those.</param>
    /// <param name="extrapolate">Whether to allow points outside the box.</param>
    /// <returns>Whether the deviations are each point's own.</returns>
    /// <exception cref="ArgumentOutOfRangeException">A point is outside the box, and that is not allowed.</exception>
    public bool EvaluateDeviations(
        ReadOnlySpan<double> points,
        Span<double> values,
        Span<double> deviations,
        bool extrapolate = false
    )
    {
        double[] unit = new double[points.Length];
        ToUnit(points, unit, extrapolate);
        if (Predictor.TryDeviations(unit, values, deviations))
        {
            return true;
        }

        Predictor.Predict(unit, values);
        double[] errors = [.. Outputs.Select(output => ErrorOf(output)?.Rms ?? double.NaN)];
        for (int start = 0; start < deviations.Length; start += errors.Length)
        {
            errors.CopyTo(deviations[start..]);
        }

        return false;
    }

    /// <summary>Whether a value of an input is beyond the range of the runs, where a prediction is a guess.</summary>
    /// <param name="input">Its place in <see cref="Inputs"/>.</param>
    /// <param name="value">The value.</param>
    public bool IsBeyondRuns(int input, double value)
    {
        double unit = _inputs[input].ToUnit(value);
        double lowest = Fitted.Covered?.Lower[input] ?? 0;
        double highest = Fitted.Covered?.Upper[input] ?? 1;
        return !(unit >= lowest - Rounding && unit <= highest + Rounding);
    }

    internal static Surrogate Of(ParameterSpace space, FittedSurrogate fitted, string description) =>
        new(space, fitted) { Description = description };

    internal ErrorEstimate? ErrorOf(string output) => Errors.FirstOrDefault(error => error.Output == output);

    /// <summary>Why a value of an input cannot be evaluated, or null if it can.</summary>
    internal string? Refusal(int input, double value, bool extrapolate)
    {
        Parameter parameter = _inputs[input];
        if (parameter.HasLabels)
        {
            return parameter.Allows(value) ? null : $"{parameter.Name} has no label of index {Numbers.Exact(value)}";
        }

        bool isInRange = value >= parameter.Lower && value <= parameter.Upper;
        if (isInRange || IsAllowed(parameter.ToUnit(value), extrapolate))
        {
            return null;
        }

        string limit = extrapolate
            ? "scale"
            : $"range, {Numbers.Exact(parameter.Lower)} to {Numbers.Exact(parameter.Upper)}";
        return $"{parameter.Name} = {Numbers.Exact(value)} is outside its {limit}";
    }

    private static bool IsAllowed(double unit, bool extrapolate) =>
        extrapolate ? double.IsFinite(unit) : unit is >= -Rounding and <= 1 + Rounding;

    // The derivative of a coordinate of the unit cube by the user's value.
    private static double Stretch(Parameter parameter, double value)
    {
        if (parameter.HasLabels)
        {
            return 0;
        }

        return parameter.Scale == Scale.Log
            ? 1 / (value * Math.Log(parameter.Upper / parameter.Lower))
            : 1 / (parameter.Upper - parameter.Lower);
    }

    private void ToUnit(ReadOnlySpan<double> points, Span<double> unit, bool extrapolate)
    {
        int d = _inputs.Length;
        ArgumentOutOfRangeException.ThrowIfNotEqual(points.Length % d, 0, nameof(points));
        for (int t = 0; t < d; t++)
        {
            Parameter input = _inputs[t];
            bool hasLabels = input.HasLabels;
            for (int k = t; k < points.Length; k += d)
            {
                unit[k] = input.ToUnit(points[k]);
                if (hasLabels ? !input.Allows(points[k]) : !IsAllowed(unit[k], extrapolate))
                {
                    string? refusal = Refusal(t, points[k], extrapolate);
                    throw new ArgumentOutOfRangeException(nameof(points), $"Point {k / d}: {refusal}.");
                }
            }
        }
    }

    private void ToUserUnits(ReadOnlySpan<double> point, Span<double> gradient, Span<double> hessian)
    {
        int d = point.Length;
        for (int t = 0; t < d; t++)
        {
            double stretch = Stretch(_inputs[t], point[t]);
            gradient[t] *= stretch;
            if (hessian.IsEmpty)
            {
                continue;
            }

            for (int other = 0; other < d; other++)
            {
                hessian[(t * d) + other] *= stretch;
                hessian[(other * d) + t] *= stretch;
            }

            if (_inputs[t].Scale == Scale.Log)
            {
                hessian[(t * d) + t] -= gradient[t] / point[t];
            }
        }
    }
}
