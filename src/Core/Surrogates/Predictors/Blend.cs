using System.Buffers;
using System.Text.Json.Nodes;
using PluginSparse.Algebra;

namespace PluginSparse.Surrogates;

/// <summary>
/// A predictor of plain data, in which each output is a weighted sum of Gaussian processes and splines. The variance of
/// a prediction is that of the mixture: the members' own, and their disagreement. Results do not depend on the cores.
/// </summary>
public sealed class Blend : IPredictor
{
    /// <summary>The <c>kind</c> of its stored form.</summary>
    public const string Kind = "blend";

    private const int PointsPerTask = 240;

    private readonly int _dimension;

    /// <summary>The predictor of these outputs.</summary>
    public Blend(IReadOnlyList<BlendOutput> outputs)
    {
        if (outputs.Count == 0 || outputs.Any(output => output.Members.Count == 0))
        {
            throw new ArgumentException("A blend needs an output, and each output a member.", nameof(outputs));
        }

        Outputs = outputs;
        _dimension = outputs[0].Members[0].Dimension;
        if (outputs.SelectMany(output => output.Members).Any(member => member.Dimension != _dimension))
        {
            throw new ArgumentException("All members need the same number of coordinates.", nameof(outputs));
        }
    }

    private enum Wanted
    {
        Values,
        Gradients,
        Deviations,
        ScaledDeviations,
    }

    /// <summary>The outputs.</summary>
    public IReadOnlyList<BlendOutput> Outputs { get; }

    /// <inheritdoc/>
    public string Description { get; init; } = "";

    /// <inheritdoc/>
    public IReadOnlyList<double[]>? LeftOut { get; init; }

    /// <inheritdoc/>
    public IReadOnlyList<double>? ExpectedErrors { get; init; }

    /// <inheritdoc/>
    public IReadOnlyList<double> Noise => [.. Outputs.Select(output => output.Noise)];

    /// <summary>The blend whose <see cref="Store"/> gave this.</summary>
    /// <exception cref="System.Text.Json.JsonException">It is damaged.</exception>
    public static Blend Restore(JsonNode stored) => BlendJson.Read(stored);

    /// <inheritdoc/>
    public JsonNode Store() => BlendJson.Write(this);

    /// <inheritdoc/>
    public void Predict(ReadOnlySpan<double> points, Span<double> values) =>
        Evaluate(Wanted.Values, points, values, default);

    /// <inheritdoc/>
    public bool TryGradients(ReadOnlySpan<double> points, Span<double> values, Span<double> gradients)
    {
        Evaluate(Wanted.Gradients, points, values, gradients);
        return true;
    }

    /// <inheritdoc/>
    public bool TryDeviations(ReadOnlySpan<double> points, Span<double> values, Span<double> deviations)
    {
        Evaluate(Wanted.Deviations, points, values, deviations);
        return true;
    }

    /// <summary>The means and deviations of each output's heaviest member, on its own scale.</summary>
    public bool TryScaledDeviations(ReadOnlySpan<double> points, Span<double> means, Span<double> deviations)
    {
        Evaluate(Wanted.ScaledDeviations, points, means, deviations);
        return true;
    }

    /// <inheritdoc/>
    public double Scaled(int output, double value) => Outputs[output].Members[0].Scale.FromOutput(value);

    /// <inheritdoc/>
    public double Unscaled(int output, double scaled) => Outputs[output].Members[0].Scale.ToOutput(scaled);

    private int ExtrasPerValue(Wanted wanted) =>
        wanted switch
        {
            Wanted.Values => 0,
            Wanted.Gradients => _dimension,
            _ => 1,
        };

    private unsafe void Evaluate(Wanted wanted, ReadOnlySpan<double> points, Span<double> values, Span<double> extras)
    {
        int outputs = Outputs.Count;
        int count = values.Length / outputs;
        int perPoint = outputs * ExtrasPerValue(wanted);
        ArgumentOutOfRangeException.ThrowIfNotEqual(points.Length, (long)count * _dimension, nameof(points));
        ArgumentOutOfRangeException.ThrowIfNotEqual(extras.Length, (long)count * perPoint, nameof(extras));
        if (count <= PointsPerTask)
        {
            EvaluateTask(wanted, points, values, extras);
            return;
        }

        fixed (double* pinnedPoints = points)
        fixed (double* pinnedValues = values)
        fixed (double* pinnedExtras = extras)
        {
            EvaluateOnAllCores(wanted, count, pinnedPoints, pinnedValues, pinnedExtras);
        }
    }

    private unsafe void EvaluateOnAllCores(Wanted wanted, int count, double* points, double* values, double* extras)
    {
        int outputs = Outputs.Count;
        int perPoint = outputs * ExtrasPerValue(wanted);
        Parallel.For(0, (count + PointsPerTask - 1) / PointsPerTask, task =>
        {
            int first = task * PointsPerTask;
            int own = Math.Min(PointsPerTask, count - first);
            EvaluateTask(
                wanted,
                new ReadOnlySpan<double>(points + (first * _dimension), own * _dimension),
                new Span<double>(values + (first * outputs), own * outputs),
                new Span<double>(extras + (first * perPoint), own * perPoint)
            );
        });
    }

    private void EvaluateTask(Wanted wanted, ReadOnlySpan<double> points, Span<double> values, Span<double> extras)
    {
        int count = values.Length / Outputs.Count;
        int width = ExtrasPerValue(wanted);
        double[] rented = ArrayPool<double>.Shared.Rent(count * (1 + width));
        Span<double> ownValues = rented.AsSpan(0, count);
        Span<double> ownExtras = rented.AsSpan(count, count * width);
        for (int output = 0; output < Outputs.Count; output++)
        {
            if (wanted == Wanted.ScaledDeviations)
            {
                EvaluateHeaviest(Outputs[output], points, ownValues, ownExtras);
            }
            else
            {
                Mix(Outputs[output], wanted, points, ownValues, ownExtras);
            }

            for (int k = 0; k < count; k++)
            {
                int place = (k * Outputs.Count) + output;
                values[place] = ownValues[k];
                ownExtras.Slice(k * width, width).CopyTo(extras[(place * width)..]);
            }
        }

        ArrayPool<double>.Shared.Return(rented);
    }

    private static void EvaluateHeaviest(
        BlendOutput output,
        ReadOnlySpan<double> points,
        Span<double> means,
        Span<double> deviations
    )
    {
        BlendMember member = output.Members[0];
        member.Evaluate(points, means, default, deviations);
        foreach (ref double deviation in deviations)
        {
            deviation = member.Kernel is null ? member.Deviation : Math.Sqrt(deviation);
        }
    }

    private void Mix(
        BlendOutput output,
        Wanted wanted,
        ReadOnlySpan<double> points,
        Span<double> values,
        Span<double> extras
    )
    {
        int count = values.Length;
        int d = _dimension;
        double[] rented = ArrayPool<double>.Shared.Rent((count * output.Members.Count) + extras.Length);
        Span<double> own = rented.AsSpan(count * output.Members.Count, extras.Length);
        values.Clear();
        extras.Clear();
        for (int m = 0; m < output.Members.Count; m++)
        {
            BlendMember member = output.Members[m];
            Span<double> modelled = rented.AsSpan(m * count, count);
            member.Evaluate(
                points,
                modelled,
                wanted == Wanted.Gradients ? own : default,
                wanted == Wanted.Deviations ? own : default
            );
            for (int k = 0; k < count; k++)
            {
                if (wanted == Wanted.Gradients)
                {
                    double slope = member.Scale.Slope(modelled[k]);
                    Vectors.AddTo(extras.Slice(k * d, d), member.Weight * slope, own.Slice(k * d, d));
                }
                else if (wanted == Wanted.Deviations)
                {
                    // The root of the sum of squares is kept, as the squares of an output may overflow.
                    double variance = own[k] + (member.Deviation * member.Deviation);
                    double deviation = member.Scale.Slope(modelled[k]) * Math.Sqrt(member.Weight * variance);
                    extras[k] = double.Hypot(extras[k], deviation);
                }

                modelled[k] = member.Scale.ToOutput(modelled[k]);
                values[k] += member.Weight * modelled[k];
            }
        }

        for (int k = 0; wanted == Wanted.Deviations && k < count; k++)
        {
            for (int m = 0; m < output.Members.Count; m++)
            {
                double disagreement = rented[(m * count) + k] - values[k];
                extras[k] = double.Hypot(extras[k], Math.Sqrt(output.Members[m].Weight) * disagreement);
            }

            extras[k] *= output.Spread;
        }

        ArrayPool<double>.Shared.Return(rented);
    }
}
