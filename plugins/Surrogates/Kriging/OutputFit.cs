namespace PluginSparse.Surrogates.Kriging;

/// <summary>What has been fitted to one output.</summary>
/// <param name="Output">The members and their weights.</param>
/// <param name="Description">What they are, in a few words.</param>
internal sealed record OutputFit(BlendOutput Output, string Description)
{
    /// <summary>For each row of the table, what is predicted without it; null if that was not worked out.</summary>
    public double[]? LeftOut { get; init; }

    /// <summary>The fit to runs that all gave one value.</summary>
    public static OutputFit Constant(Observations runs, RunTable table, int output)
    {
        var hypothesis = new Hypothesis(new KernelKind(KernelShape.Matern52, IsRadial: true), runs);
        Correlation correlation = hypothesis.CorrelationAt(hypothesis.Start(nugget: 1));

        // One run says nothing of how the output varies, so it is taken to vary by its own size.
        bool isAlone = runs.Count == 1;
        KernelSum sum = isAlone
            ? new KernelSum(correlation, [runs.Sites[0].Point], [0], [0], mean: 0, variance: 1)
            : new KernelSum(correlation, [], [], [], mean: 0, variance: 0);
        var scale = new OutputScale(runs.Lowest, runs.Lowest == 0 ? 1 : Math.Abs(runs.Lowest));
        var constant = new BlendOutput([new BlendMember(sum) { Scale = scale }]) { Noise = runs.Noise ?? 0 };
        return new OutputFit(constant, "a constant")
        {
            LeftOut = Array.ConvertAll(table.Values[output], value => isAlone ? double.NaN : value),
        };
    }

    /// <summary>The fit of one process, without the work of judging it.</summary>
    public static OutputFit Single(Process process) =>
        new(new BlendOutput([Member(process, weight: 1)]) { Noise = NoiseOf(process) }, Describe(process));

    public static BlendMember Member(Process process, double weight) =>
        new(process.ToSum())
        {
            Weight = weight,
            Scale = process.Scale,
            Deviation = Math.Sqrt(UnexplainedVariance(process)),
        };

    /// <summary>The standard deviation of a typical run's noise, in the output's units.</summary>
    public static double NoiseOf(Process process)
    {
        if (process.Runs.Noise is double given and > 0)
        {
            return given * process.Runs.Range;
        }

        // A nugget this small only steadies the factorization.
        const double Steadying = 1e-10;
        bool isExact = process.Values.Repeats == 0 && (process.Runs.Noise == 0 || process.Nugget < Steadying);
        if (isExact)
        {
            return 0;
        }

        OutputScale scale = process.Scale;
        return Math.Sqrt(process.Nugget * process.Variance) * process.Values.Means.Average(scale.Slope);
    }

    public static string Describe(Process process)
    {
        // Below this, the slope of the scale changes by less than a factor of 2 over the output's range.
        const double NotableBend = 0.7;
        string shape = process.Hypothesis.Kind.Shape switch
        {
            KernelShape.Gaussian => "Gaussian",
            KernelShape.Matern52 => "Matérn 5/2",
            KernelShape.Matern32 => "Matérn 3/2",
            _ => "exponential",
        };
        string form = process.Hypothesis.Kind.IsRadial ? "radial" : "product";
        string scale = Math.Abs(process.Values.Bend) > NotableBend ? " on a log scale" : "";
        string detail = process.Hypothesis.Kind.HasDetail ? " with fine detail" : "";
        return $"{shape} {form} kernel{detail}{scale}";
    }

    // Without repeats or the user's word, a nugget may be detail that the runs are too few to resolve, not noise.
    private static double UnexplainedVariance(Process process)
    {
        if (process.Runs.Noise > 0)
        {
            return 0;
        }

        BentValues values = process.Values;
        double confirmed = values.Repeats > 0 ? values.Scatter / values.Repeats : 0;
        return Math.Max((process.Nugget * process.Variance) - confirmed, 0);
    }
}
