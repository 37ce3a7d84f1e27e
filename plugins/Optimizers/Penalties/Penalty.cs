using PluginSparse.Algebra;
using PluginSparse.Optimization;

namespace PluginSparse.Optimizers.Penalties;

/// <summary>
/// Minimizes the objective plus one term per constraint. The objective and the constraints are first scaled to gradients
/// of length 1 at the start, so that the weights of a method mean the same for every problem.
/// </summary>
internal sealed class Penalty
{
    /// <summary>The factor by which a method changes its weight from one problem to the next.</summary>
    public const double WeightFactor = 10;

    /// <summary>Beyond this weight the objective is lost in rounding: the constraints cannot be met.</summary>
    public const double LargestWeight = 1e14;

    // A gradient below this share of the value has vanished.
    private const double Vanished = 1e-8;

    // The inner optimizer may pay for this many gradients by differences.
    private const int MostInnerGradients = 200;

    private readonly IOptimizationRun _run;
    private readonly IOptimizer _inner;
    private readonly double _objectiveScale;
    private readonly double[] _scales;

    private Penalty(IOptimizationRun run, IOptimizer inner, Sample start)
    {
        // Where the gradient vanishes, as at the centre of a ball, the value gives the scale.
        static double Scale(double[] gradient, double value) =>
            Math.Max(Vectors.Norm(gradient), Math.Abs(value)) is > 0 and double size ? 1 / size : 1;
        _run = run;
        _inner = inner;
        Here = start;
        bool hasSlope = Vectors.Norm(start.Gradient) > Vanished * Math.Abs(start.Value);
        _objectiveScale = Scale(start.Gradient, hasSlope ? 0 : start.Value);
        _scales =
        [
            .. start
                .InequalityGradients.Concat(start.EqualityGradients)
                .Zip(start.Inequalities.Concat(start.Equalities), Scale),
        ];
    }

    /// <summary>The latest minimum.</summary>
    public Sample Here { get; private set; }

    /// <summary>The scaled inequalities and then equalities there.</summary>
    public double[] Constraints => Scaled(Here);

    /// <summary>The traits of a method that takes both kinds of constraint off an inner optimizer.</summary>
    public static OptimizerTraits TraitsRound(IOptimizer inner) =>
        new()
        {
            Needs = inner.Traits.Needs,
            HandlesInequalities = true,
            HandlesEqualities = true,
        };

    /// <summary>Starts at a point.</summary>
    public static async ValueTask<Penalty> StartAsync(IOptimizationRun run, IOptimizer inner, double[] start) =>
        new(run, inner, await run.EvaluateAsync(start, Derivatives.Gradient));

    /// <summary>Moves <see cref="Here"/> to the minimum of the penalized objective, and says how far that was.</summary>
    /// <param name="term">From a constraint's number and scaled value, what it adds and the derivative of that.</param>
    /// <param name="step">A good length for the first steps.</param>
    /// <param name="reduction">Stop when the gradient has fallen to this share of its first length.</param>
    public async ValueTask<double> MinimizeAsync(
        Func<int, double, (double Value, double Slope)> term,
        double step,
        double reduction
    )
    {
        Sample from = Here;
        Sample latest = Here;
        double least = Penalized(from, term).Value;
        double goal = double.NaN;
        async ValueTask<Sample[]> EvaluateAsync(IReadOnlyList<double[]> points, Derivatives derivatives)
        {
            // The inner optimizer asks for the gradient where it has just had the value, which is not paid for again.
            Sample? known =
                points.Count == 1
                    ? Array.Find([Here, latest], sample => sample.Point.AsSpan().SequenceEqual(points[0]))
                    : null;
            Sample[] samples = known is null ? await _run.EvaluateAsync(points) : [known];
            for (int k = 0; k < samples.Length; k++)
            {
                latest = await _run.DifferentiateAsync(samples[k], derivatives);
                samples[k] = Penalized(latest, term);
                if (samples[k].Value <= least)
                {
                    Here = latest;
                    least = samples[k].Value;
                }
            }

            return samples;
        }

        bool IsFlat(Sample sample)
        {
            double slope = sample.Gradient.Length > 0 ? Vectors.Norm(LineSearch.FreeGradient(sample)) : double.NaN;
            goal = double.IsNaN(goal) ? reduction * slope : goal;
            return slope <= goal;
        }

        var problem = new Problem(from.Point, EvaluateAsync)
        {
            Offers = Derivatives.Gradient,
            InitialStep = step,
            Stop = IsFlat,
        };
        await Minimizer.RunAsync(_inner, problem, MostInnerGradients * (from.Point.Length + 1), _run.Random);
        return Vectors.Distance(from.Point, Here.Point);
    }

    private double[] Scaled(Sample sample) =>
        [.. sample.Inequalities.Concat(sample.Equalities).Zip(_scales, (value, scale) => value * scale)];

    private Sample Penalized(Sample sample, Func<int, double, (double Value, double Slope)> term)
    {
        double value = _objectiveScale * sample.Value;
        double[] gradient = Vectors.Scale(_objectiveScale, sample.Gradient);
        double[] constraints = sample.Failed ? [] : Scaled(sample);
        double[][] normals = [.. sample.InequalityGradients, .. sample.EqualityGradients];
        for (int k = 0; k < constraints.Length; k++)
        {
            (double added, double slope) = term(k, constraints[k]);
            value += added;
            Vectors.AddTo(gradient, slope * _scales[k], gradient.Length > 0 ? normals[k] : []);
        }

        return new Sample(sample.Point, double.IsFinite(value) ? value : double.PositiveInfinity)
        {
            Gradient = gradient,
        };
    }
}
