using System.Buffers;
using PluginSparse.Algebra;

namespace PluginSparse.Surrogates.Kriging;

/// <summary>
/// A Gaussian process with fixed hyperparameters, conditioned on the runs. Its constant mean is integrated out
/// (restricted likelihood), and its variance is the likeliest one unless the size of the noise fixes it.
/// </summary>
internal sealed class Process
{
    private Process(Hypothesis hypothesis, double[] settings, Observations runs, KernelPoints points, Cholesky factor)
    {
        Hypothesis = hypothesis;
        Settings = settings;
        Runs = runs;
        Points = points;
        Factor = factor;
        Values = new BentValues(runs, Warps.Effective(settings[hypothesis.Bend]));

        WhitenedOnes = factor.SolveLower([.. Enumerable.Repeat(1.0, runs.Count)]);
        MeanPrecision = Vectors.Dot(WhitenedOnes, WhitenedOnes);
        WhitenedResiduals = factor.SolveLower(Values.Means);
        Mean = Vectors.Dot(WhitenedOnes, WhitenedResiduals) / MeanPrecision;
        Vectors.AddTo(WhitenedResiduals, -Mean, WhitenedOnes);
        Coefficients = factor.SolveUpper(WhitenedResiduals);

        const double LeastVariance = 1e-30;
        Misfit = Vectors.Dot(WhitenedResiduals, WhitenedResiduals) + (Values.Scatter / Nugget);
        Variance = runs.Noise is double noise and > 0
            ? noise * noise / Nugget
            : Math.Max(Misfit / Freedom, LeastVariance);

        double logDeterminant = factor.LogDeterminant() + (Values.Repeats * Math.Log(Nugget)) + Math.Log(MeanPrecision);
        double deviance = (Freedom * Math.Log(Variance)) + (Misfit / Variance) + logDeterminant;
        Score = (deviance / 2) - Values.LogJacobian + hypothesis.Penalty(settings);
    }

    public Hypothesis Hypothesis { get; }

    public double[] Settings { get; }

    public Observations Runs { get; }

    public KernelPoints Points { get; }

    /// <summary>The factor L of K, the correlations of the sites with their nuggets.</summary>
    public Cholesky Factor { get; }

    public BentValues Values { get; }

    /// <summary>L⁻¹ 1.</summary>
    public double[] WhitenedOnes { get; }

    /// <summary>1ᵀ K⁻¹ 1.</summary>
    public double MeanPrecision { get; }

    /// <summary>L⁻¹ (values - mean).</summary>
    public double[] WhitenedResiduals { get; }

    /// <summary>K⁻¹ (values - mean).</summary>
    public double[] Coefficients { get; }

    public double Mean { get; }

    /// <summary>The squared Mahalanobis length of all runs, for a variance of 1.</summary>
    public double Misfit { get; }

    public double Variance { get; }

    /// <summary>The negative logarithm of the posterior of the hyperparameters, but for a constant. Lower is better.</summary>
    public double Score { get; }

    /// <summary>The variance of one run's noise, as a share of <see cref="Variance"/>.</summary>
    public double Nugget => Math.Exp(Settings[Hypothesis.Nugget]);

    /// <summary>The number of runs, less one for the mean.</summary>
    public int Freedom => Math.Max(Runs.Count + Values.Repeats - 1, 1);

    public OutputScale Scale => Runs.ScaleFor(Values.Bend);

    /// <summary>The process; null if rounding keeps its correlations from being factored.</summary>
    public static Process? Try(Hypothesis hypothesis, double[] settings, Observations runs)
    {
        int n = runs.Count;
        var points = new KernelPoints(hypothesis.CorrelationAt(settings), runs.FlatPoints());
        double[] matrix = ArrayPool<double>.Shared.Rent(n * n);
        points.CorrelateAll(matrix);
        double nugget = Math.Exp(settings[hypothesis.Nugget]);
        for (int i = 0; i < n; i++)
        {
            matrix[i * (n + 1)] += nugget / runs.Sites[i].Values.Length;
        }

        Cholesky? factor = Cholesky.Of(matrix.AsSpan(0, n * n));
        ArrayPool<double>.Shared.Return(matrix);
        return factor is null ? null : new Process(hypothesis, settings, runs, points, factor);
    }

    /// <summary>The process, with its nugget raised as far as the factorization needs.</summary>
    public static Process Of(Hypothesis hypothesis, double[] settings, Observations runs)
    {
        double[] raised = hypothesis.Clamp(settings);
        while (raised[hypothesis.Nugget] <= 2 * Math.Log(runs.Count + 100))
        {
            if (Try(hypothesis, raised, runs) is { } process)
            {
                return process;
            }

            raised[hypothesis.Nugget] += 1;
        }

        throw new ArithmeticException("The correlations of the runs cannot be factored. Is each point finite?");
    }

    /// <summary>For each site, the mean and the variance that the others predict for it, on the bent scale (Dubrule, 1983).</summary>
    public (double[] Means, double[] Variances) LeaveOneOut()
    {
        double[] diagonal = Factor.InverseDiagonal();
        double[] solvedOnes = Factor.SolveUpper(WhitenedOnes);
        double[] means = new double[Runs.Count];
        double[] variances = new double[Runs.Count];
        for (int i = 0; i < means.Length; i++)
        {
            double precision = diagonal[i] - (solvedOnes[i] * solvedOnes[i] / MeanPrecision);
            means[i] = Values.Means[i] - (Coefficients[i] / precision);
            variances[i] = Variance / precision;
        }

        return (means, variances);
    }

    public KernelSum ToSum() =>
        new(
            Points.Correlation,
            Array.ConvertAll(Runs.Sites, site => site.Point),
            Coefficients,
            Array.ConvertAll(Runs.Sites, site => Nugget / site.Values.Length),
            Mean,
            Variance
        );
}
